import type { Content } from "../core/content.js";
import { Unsupported, type Utility } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { readPair } from "./support/files/comparison.js";
import { measureContent } from "./support/files/measure.js";

export const OPTIONS = declareOptions({ simulated: ["-s --silent --quiet", "-n= --bytes="] });

export const run: Utility = (call) => {
  const options = OPTIONS.read(call);
  const [first, second = "-", skip] = options.operands;
  if (first === undefined) return call.fail("missing operand", 2);
  if (skip !== undefined || options.values("n").length > 1) throw new Unsupported("an offset or a second limit");
  const [left, right] = readPair(call, [first, second])?.map((side) => side.slice(0, options.count("n"))) ?? [];
  if (!left || !right) return 2;
  if (left.equals(right)) return 0;
  if (options.has("s")) return 1;
  const at = firstDifference(left, right);
  if (at === left.length || at === right.length) return call.fail(`EOF on ${at === left.length ? first : second}`);
  const line = Number(measureContent(call, "lines", left.slice(0, at))[0]) + 1;
  call.showsArguments();
  call.print(`${first} ${second} differ: char ${at + 1}, line ${line}\n`);
  return 1;
};

function firstDifference(left: Content, right: Content): number {
  let passed = 0;
  for (const piece of left.pieces()) {
    const other = right.read(passed, passed + piece.length);
    if (!piece.equals(other)) return passed + piece.findIndex((byte, at) => byte !== other[at]);
    passed += piece.length;
  }
  return passed;
}
