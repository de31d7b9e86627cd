import { type Call, Unsupported } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { noteCollation } from "./support/host/environment.js";
import { Output } from "./support/text/output.js";
import { linesOf } from "./support/text/strings.js";

export const OPTIONS = declareOptions({ simulated: ["-1", "-2", "-3"] });

export function run(call: Call): number {
  const options = OPTIONS.read(call);
  if (options.operands.length !== 2) return call.fail("two files are needed");
  if (options.operands.every((path) => path === "-")) throw new Unsupported("comparing standard input with itself");
  noteCollation(call);
  const [left = [], right = []] = options.operands.map((path) => linesOf(call.read(path), call.budget));
  if ([left, right].some((lines) => lines.some((line, index) => line < (lines[index - 1] ?? "")))) {
    throw new Unsupported("input that is not sorted");
  }
  const shown = ["1", "2", "3"].filter((column) => !options.has(column));
  const output = Output.standard(call);
  for (let [first, second] = [0, 0]; first < left.length || second < right.length; ) {
    const [a, b] = [left[first], right[second]];
    const column = a === b ? "3" : b === undefined || (a !== undefined && a < b) ? "1" : "2";
    if (shown.includes(column)) output.write(`${"\t".repeat(shown.indexOf(column))}${column === "2" ? b : a}\n`);
    if (column !== "2") first++;
    if (column !== "1") second++;
  }
  output.flush();
  return 0;
}
