import type { Utility } from "./call.js";
import { printPortions, skipBack, skipForward } from "./support/portions.js";

export const run: Utility = (call) =>
  printPortions(call, (source, amount) => {
    const start = source.position;
    const bytes = source.read();
    const end = (amount.sign === "-" ? skipBack : skipForward)(bytes, amount, call.budget);
    // The next command may go on reading the same input.
    source.position = start + end;
    return bytes.subarray(0, end);
  });
