import type { Utility } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { LineReader } from "./support/text/lines.js";
import { Output } from "./support/text/output.js";
import { upperCase } from "./support/text/strings.js";

export const OPTIONS = declareOptions({
  simulated: [
    "-c --count",
    "-d --repeated",
    "-u --unique",
    "-i --ignore-case",
    "-f= --skip-fields=",
    "-s= --skip-chars=",
    "-w= --check-chars=",
  ],
});

export const run: Utility = (call) => {
  const options = OPTIONS.read(call);
  const [input, target = "-", extra] = options.operands;
  if (extra !== undefined) return call.fail("extra operand");
  const [fields = 0, skipped = 0, width = Infinity] = ["f", "s", "w"].map((key) => options.count(key));
  const field = /[ \t]*[^ \t]*/y;
  const keyOf = (line: string): string => {
    field.lastIndex = 0;
    for (let passed = 0; passed < fields && field.lastIndex < line.length; passed++) field.test(line);
    const key = line.slice(field.lastIndex + skipped, field.lastIndex + skipped + width);
    if (fields > 0 || options.has("i")) call.budget.step(line.length / 64);
    return options.has("i") ? upperCase(key) : key;
  };
  const [counts, dropsSingle, dropsRepeated] = ["c", "d", "u"].map((key) => options.has(key));
  const reader = new LineReader(call.open(input), call.budget);
  const output = Output.named(call, target === "-" ? "/dev/stdout" : target);
  for (let next = reader.next(); next !== undefined; ) {
    const line = next;
    let count = 0;
    for (const key = keyOf(line); next !== undefined && keyOf(next) === key; next = reader.next()) count++;
    if (count === 1 ? dropsSingle : dropsRepeated) continue;
    output.write(counts ? `${String(count).padStart(7)} ${line}\n` : `${line}\n`);
  }
  output.flush();
  return 0;
};
