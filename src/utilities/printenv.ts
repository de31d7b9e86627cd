import { HOST_DEPENDENT } from "../sandbox/marks.js";
import type { Call } from "./call.js";
import { list } from "./env.js";
import { declareOptions } from "./support/command-line/options.js";
import { exported } from "./support/host/environment.js";

export const OPTIONS = declareOptions({ simulated: ["-0 --null"], stopAtOperand: true });

export function run(call: Call): number {
  const options = OPTIONS.parse(call.args);
  const ending = options.has("0") ? "\0" : "\n";
  if (options.operands.length === 0) return list(call, { clear: false, unset: [], set: [] }, ending);
  let status = 0;
  for (const name of options.operands) {
    const value = exported(call, name);
    if (value !== undefined) call.print(value + ending);
    else {
      // A real host might have set it.
      call.addMarks(HOST_DEPENDENT);
      status = 1;
    }
  }
  return status;
}
