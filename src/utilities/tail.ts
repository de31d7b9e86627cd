import type { Utility } from "./call.js";
import { printPortions, skipBack, skipForward } from "./support/portions.js";

export const run: Utility = (call) =>
  printPortions(call, (source, amount) => {
    const bytes = source.read();
    if (amount.sign !== "+") return bytes.subarray(skipBack(bytes, amount, call.budget));
    return bytes.subarray(skipForward(bytes, { ...amount, count: Math.max(amount.count - 1, 0) }, call.budget));
  });
