import type { Utility } from "./call.js";
import { forEachOperand } from "./support/command-line/operands.js";
import { declareOptions } from "./support/command-line/options.js";

export const OPTIONS = declareOptions({ noEffect: { "-m= --mode=": "A special file is never written." } });

/** `mknod` and `mkfifo`. A special file is never written, so its kind does not matter. */
export const run: Utility = (call) => {
  const { operands } = OPTIONS.read(call);
  const paths = call.name === "mknod" ? operands.slice(0, 1) : operands;
  return forEachOperand(call, paths, (path) => call.files.makeSpecial(path));
};
