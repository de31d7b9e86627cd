import type { Utility } from "./call.js";
import { type OptionSpec, parseOptions } from "./support/options.js";
import { forEachTransfer } from "./support/paths.js";

const SPEC: OptionSpec = {
  short: "fnvt:T",
  long: { force: "f", "no-clobber": "n", verbose: "v", "target-directory=": "t" },
};

export const run: Utility = (call) => {
  const options = parseOptions(call.args, SPEC);
  return forEachTransfer(call, options, (from, to) => {
    if (!options.has("n") || !call.files.stat(to, false)) call.files.rename(from, to);
  });
};
