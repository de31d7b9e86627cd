// Holds the audit against real shells: npm run oracle -- [--from SEED] [--count N] [--show VERDICT]
import { parseArgs } from "node:util";
import { compare } from "./compare.js";
import { caseOf } from "./generate.js";

const BATCH = 500;
const MOST_SHOWN = 12;
const option = (value) => ({ type: "string", default: value });
const { values } = parseArgs({
  options: { from: option("0"), count: option("20000"), show: option("silent|false"), library: option("safeshar") },
});
const library = await import(values.library);

const counts = { listed: 0, vague: 0, "not followed": 0, "not observed": 0, silent: 0, false: 0 };
const shown = [];
const end = Number(values.from) + Number(values.count);
for (let first = Number(values.from); first < end; first += BATCH) {
  const batch = Array.from({ length: Math.min(BATCH, end - first) }, (_, index) => caseOf(first + index));
  for (const result of await compare(library, batch)) {
    counts[result.verdict]++;
    if (new RegExp(`^(?:${values.show})$`).test(result.verdict)) shown.push(result);
  }
}
// The shortest are the easiest to understand.
for (const { seed, verdict, text, twin } of shown.sort((a, b) => a.text.length - b.text.length).slice(0, MOST_SHOWN))
  console.log(`## seed ${seed}: ${verdict}\n${verdict === "false" ? twin : text}`);
console.log(JSON.stringify(counts));
process.exitCode = counts.silent + counts.false > 0 ? 1 : 0;
