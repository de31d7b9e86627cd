import type { Utility } from "./call.js";
import { forEachOperand } from "./support/operands.js";
import { parseOptions } from "./support/options.js";

export const run: Utility = (call) =>
  forEachOperand(call, parseOptions(call.args, { short: "u" }).inputs, (path) => call.print(call.read(path)));
