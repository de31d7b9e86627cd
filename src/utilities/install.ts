import type { Utility } from "./call.js";
import { copyFile } from "./support/copy.js";
import { parseMode } from "./support/modes.js";
import { forEachOperand } from "./support/operands.js";
import { type OptionSpec, parseOptions } from "./support/options.js";
import { folderName, forEachTransfer } from "./support/paths.js";

const SPEC: OptionSpec = {
  short: "cdDpvm:o:g:t:T",
  long: { directory: "d", "mode=": "m", "owner=": "o", "group=": "g", "target-directory=": "t" },
};

export const run: Utility = (call) => {
  const { files } = call;
  const options = parseOptions(call.args, SPEC);
  const text = options.value("m") ?? "755";
  const mode = parseMode(text, 0)?.({ mode: 0, type: options.has("d") ? "directory" : "file" });
  if (mode === undefined) return call.fail(`invalid mode '${text}'`);
  if (options.has("o", "g")) call.sandbox.journal.note("owner-ignored", "The owner given to install was not set.");
  if (options.has("d")) {
    return forEachOperand(call, options.operands, (path) => {
      files.mkdir(path, true);
      files.chmod(path, mode);
    });
  }
  if (options.has("D")) files.mkdir(options.value("t") ?? folderName(options.operands.at(-1) ?? ""), true);
  return forEachTransfer(call, options, (from, to) => {
    copyFile(call, from, to, mode, options.has("p") ? files.stat(from)?.mtime : undefined);
  });
};
