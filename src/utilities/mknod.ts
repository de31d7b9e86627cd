import type { Utility } from "./call.js";
import { forEachOperand } from "./support/operands.js";
import { parseOptions } from "./support/options.js";

/** `mknod` and `mkfifo`. A special file is never written, so its kind and mode do not matter. */
export const run: Utility = (call) => {
  const { operands } = parseOptions(call.args, { short: "m:", long: { "mode=": "m" } });
  const paths = call.name === "mknod" ? operands.slice(0, 1) : operands;
  return forEachOperand(call, paths, (path) => call.files.makeSpecial(path));
};
