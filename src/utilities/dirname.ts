import type { Utility } from "./call.js";
import { forEachOperand } from "./support/operands.js";
import { parseOptions } from "./support/options.js";
import { folderName } from "./support/paths.js";

export const run: Utility = (call) =>
  forEachOperand(call, parseOptions(call.args, { short: "" }).operands, (path) => call.print(`${folderName(path)}\n`));
