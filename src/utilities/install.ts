import { FileError } from "../sandbox/nodes.js";
import { Unsupported, type Utility } from "./call.js";
import { forEachOperand } from "./support/command-line/operands.js";
import { declareOptions } from "./support/command-line/options.js";
import { copyFile } from "./support/files/copy.js";
import { parseMode } from "./support/files/modes.js";
import { folderName, forEachTransfer } from "./support/files/paths.js";

export const OPTIONS = declareOptions({
  simulated: [
    "-d --directory",
    "-D",
    "-p --preserve-timestamps",
    "-m= --mode=",
    "-o= --owner=",
    "-g= --group=",
    "-t= --target-directory=",
    "-T --no-target-directory",
  ],
  noEffect: { "-c": "Copying is the default." },
  outputUnknown: ["-v --verbose"],
});

export const run: Utility = (call) => {
  const { files } = call;
  const options = OPTIONS.read(call);
  const text = options.value("m") ?? "755";
  const mode = parseMode(text, 0)?.({ mode: 0, type: options.has("d") ? "directory" : "file" });
  if (mode === undefined) return call.fail(`invalid mode '${text}'`);
  if (options.has("o", "g")) call.sandbox.journal.note("owner-ignored", "The owner given to install was not set.");
  if (options.has("d")) {
    if (options.has("t", "T")) throw new Unsupported("a target with -d");
    return forEachOperand(call, options.operands, (path) => {
      if (files.stat(path, false) && !files.stat(path)) throw new FileError("EEXIST", path);
      if (files.stat(path) && /\D/.test(text)) throw new Unsupported("a symbolic mode for a folder that exists");
      files.mkdir(path, true);
      files.chmod(path, mode);
    });
  }
  if (options.has("D")) files.mkdir(options.value("t") ?? folderName(options.operands.at(-1) ?? ""), true);
  return forEachTransfer(call, options, (from, to) => {
    const [source, target] = [files.stat(from), files.stat(to, false)];
    if (source?.type === "file" && source === target) return call.fail(`'${from}' and '${to}' are the same file`);
    // It makes a new file, so neither a symbolic nor a hard link to the old one is written through.
    if (source && source.type !== "directory" && target?.origin && target.type !== "directory") files.remove(to);
    copyFile(call, from, to, mode, options.has("p") ? files.stat(from)?.mtime : undefined);
    return 0;
  });
};
