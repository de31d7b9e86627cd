// npm run fuzz [-- CASES [FIRST-SEED]]
import * as library from "../../dist/lib/index.js";
import { runCase } from "./fuzz.js";

const [cases = 50_000, first = 1] = process.argv.slice(2).map(Number);
const outcomes = {};
let slowest = { seed: first, milliseconds: 0 };

for (let seed = first; seed < first + cases; seed++) {
  const start = performance.now();
  const outcome = await runCase(seed, library).catch((error) => {
    console.error(error.message, error.cause?.stack?.split("\n").slice(1, 4) ?? error.cause);
    process.exitCode = 1;
    return "FAILED";
  });
  outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
  const milliseconds = Math.round(performance.now() - start);
  if (milliseconds > slowest.milliseconds) slowest = { seed, milliseconds };
}
console.log({ outcomes, slowest });
