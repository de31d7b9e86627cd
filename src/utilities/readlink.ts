import type { Call } from "./call.js";
import { parseOptions } from "./support/options.js";

const LONG = { canonicalize: "f", "canonicalize-existing": "e", "canonicalize-missing": "m", "no-newline": "n" };

/** Also `realpath`. */
export function run(call: Call): number {
  const options = parseOptions(call.args, { short: "femnq", long: LONG });
  const resolves = call.name === "realpath" || options.has("f", "e", "m");
  let status = options.operands.length > 0 ? 0 : 1;
  for (const operand of options.operands) {
    const { path, parent, node } = call.files.locate(operand, resolves);
    const exists = node !== undefined || options.has("m") || (parent !== undefined && !options.has("e"));
    const result = resolves ? exists && path : node?.type === "symlink" && node.target;
    if (result) call.print(options.has("n") ? result : `${result}\n`);
    else status = 1;
  }
  return status;
}
