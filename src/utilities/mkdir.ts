import type { Utility } from "./call.js";
import { parseMode } from "./support/modes.js";
import { forEachOperand } from "./support/operands.js";
import { type OptionSpec, parseOptions } from "./support/options.js";

const SPEC: OptionSpec = { short: "pm:v", long: { parents: "p", "mode=": "m", verbose: "v" } };

export const run: Utility = (call) => {
  const { files } = call;
  const options = parseOptions(call.args, SPEC);
  const mode = options.value("m");
  const change = mode === undefined ? undefined : parseMode(mode, files.umask);
  if (mode !== undefined && !change) return call.fail(`invalid mode '${mode}'`);
  return forEachOperand(call, options.operands, (path) => {
    const setsMode = change && !files.stat(path);
    files.mkdir(path, options.has("p"));
    if (setsMode) files.chmod(path, change({ mode: 0o777, type: "directory" }));
  });
};
