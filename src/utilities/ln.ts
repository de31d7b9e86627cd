import type { Utility } from "./call.js";
import { type OptionSpec, parseOptions } from "./support/options.js";
import { forEachTransfer } from "./support/paths.js";

const SPEC: OptionSpec = {
  short: "sfnhvt:T",
  long: { symbolic: "s", force: "f", "no-dereference": "n", verbose: "v", "target-directory=": "t" },
};

export const run: Utility = (call) => {
  const { files } = call;
  const options = parseOptions(call.args, SPEC);
  const symbolic = options.has("s");
  if (options.operands.length === 1 && !options.has("t")) options.operands.push(".");
  const link = (from: string, to: string): number => {
    const existing = options.has("f") ? files.stat(to, false) : undefined;
    if (existing && !symbolic && files.locate(from, false).path === files.locate(to, false).path) {
      return call.fail(`'${from}' and '${to}' are the same file`);
    }
    if (existing && (symbolic || files.stat(from, false))) files.remove(to);
    if (symbolic) files.symlink(from, to);
    else files.link(from, to);
    return 0;
  };
  return forEachTransfer(call, options, link, !options.has("n", "h"));
};
