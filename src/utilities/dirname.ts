import type { Utility } from "./call.js";
import { forEachOperand } from "./support/command-line/operands.js";
import { declareOptions } from "./support/command-line/options.js";
import { folderName } from "./support/files/paths.js";

export const OPTIONS = declareOptions({});

export const run: Utility = (call) => {
  call.showsArguments();
  return forEachOperand(call, OPTIONS.read(call).operands, (path) => call.print(`${folderName(path)}\n`));
};
