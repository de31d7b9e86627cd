import { toByteString, toBytes } from "../core/bytes.js";
import { type Call, Unsupported } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { mapLines } from "./support/text/lines.js";

export const OPTIONS = declareOptions({});

export function run(call: Call): number {
  const { inputs, operands } = OPTIONS.read(call);
  if (operands.includes("-")) throw new Unsupported("the operand '-'");
  return mapLines(call, inputs, (line, terminated) => {
    call.budget.step(0.1);
    // It reverses characters, which the locale decides.
    if (/[\0\x80-\xff]/.test(line)) throw new Unsupported("reversing text that is not ASCII");
    return toByteString(toBytes(line).reverse()) + (terminated ? "\n" : "");
  });
}
