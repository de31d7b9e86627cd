import { measureBytes } from "../core/digests.js";
import { Unsupported, type Utility } from "./call.js";
import { readPair } from "./support/comparison.js";
import { parseOptions } from "./support/options.js";

export const run: Utility = (call) => {
  const options = parseOptions(call.args, { short: "s", long: { silent: "s", quiet: "s" } });
  const [first, second = "-", skip] = options.operands;
  if (first === undefined) return call.fail("missing operand", 2);
  if (skip !== undefined) throw new Unsupported("with an offset");
  const pair = readPair(call, [first, second]);
  if (!pair) return 2;
  const [left, right] = pair;
  if (left.equals(right)) return 0;
  if (options.has("s")) return 1;
  let at = 0;
  while (left[at] === right[at]) at++;
  if (at === left.length || at === right.length) return call.fail(`EOF on ${at === left.length ? first : second}`);
  const line = Number(measureBytes("lines", left.subarray(0, at))[0]) + 1;
  call.print(`${first} ${second} differ: char ${at + 1}, line ${line}\n`);
  return 1;
};
