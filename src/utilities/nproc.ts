import type { Call } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { answer } from "./support/host/answer.js";

export const OPTIONS = declareOptions({ noEffect: { "--all --ignore=": "The fake host has one processor." } });

export function run(call: Call): number {
  return OPTIONS.read(call).operands.length > 0 ? call.fail("extra operand") : answer(call, "1");
}
