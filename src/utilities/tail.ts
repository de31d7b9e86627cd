import type { Utility } from "./call.js";
import { printPortions, skipBack, skipForward } from "./support/text/portions.js";

export const run: Utility = (call) =>
  printPortions(call, (source, amount) => {
    const content = source.take();
    if (amount.sign !== "+") return content.slice(skipBack(content, amount, call.budget));
    return content.slice(skipForward(content, { ...amount, count: Math.max(amount.count - 1, 0) }, call.budget));
  });
