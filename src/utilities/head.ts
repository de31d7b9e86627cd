import type { Utility } from "./call.js";
import { stopReading } from "./support/text/lines.js";
import { printPortions, skipBack, skipForward } from "./support/text/portions.js";

export const run: Utility = (call) =>
  printPortions(call, (source, amount) => {
    const fromEnd = amount.sign === "-";
    // The next command may go on reading the same input.
    const taken = source.take((fromEnd ? skipBack : skipForward)(source.peek(), amount, call.budget));
    if (fromEnd || (amount.unit === "lines" && amount.count > 0)) stopReading(call, source);
    return taken;
  });
