import type { Utility } from "./call.js";
import { parseOptions } from "./support/options.js";

export const run: Utility = (call) => {
  parseOptions(call.args, { short: "LP" });
  call.print(`${call.files.cwd}\n`);
  return 0;
};
