import type { Utility } from "./call.js";
import { parseOptions } from "./support/options.js";
import { Output } from "./support/output.js";
import { LineReader } from "./support/text.js";

export const run: Utility = (call) => {
  const options = parseOptions(call.args, { short: "cdu", long: { count: "c", repeated: "d", unique: "u" } });
  const [input, target = "/dev/stdout"] = options.operands;
  const [counts, dropsSingle, dropsRepeated] = ["c", "d", "u"].map((key) => options.has(key));
  const reader = new LineReader(call.open(input), call.budget);
  const output = Output.named(call, target);
  for (let next = reader.next(); next !== undefined; ) {
    const line = next;
    let count = 0;
    for (; next === line; next = reader.next()) count++;
    if (count === 1 ? dropsSingle : dropsRepeated) continue;
    output.write(counts ? `${String(count).padStart(7)} ${line}\n` : `${line}\n`);
  }
  output.flush();
  return 0;
};
