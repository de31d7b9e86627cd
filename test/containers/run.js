// Compares the built library with the real archivers: npm run containers -- [--from SEED] [--count N] [--show VERDICT]
import { parseArgs } from "node:util";
import { compare } from "./compare.js";
import { caseOf } from "./generate.js";

const BATCH = 1000;
const MOST_SHOWN = 60;
const option = (value) => ({ type: "string", default: value });
const { values } = parseArgs({
  options: { from: option("0"), count: option("50000"), show: option("silent"), library: option("safeshar") },
});
const library = await import(values.library);

/** The records that the mutations changed, and the members on which the tools differ from us. */
function describe({ seed, use, model, simulated, differing }) {
  const recordsOf = (one) => (Array.isArray(one) ? one : [...one.entries, { ...one, entries: undefined }]);
  const text = (record) =>
    JSON.stringify(record, (_, value) => {
      if (typeof value === "function") return `${value(1000)} for 1000`;
      if (value?.constructor === Object && Object.keys(value).length === 0) return undefined;
      return typeof value === "string" ? value.replace(/\0{4,}/g, "...").slice(0, 60) : value;
    });
  const sound = recordsOf(caseOf(seed, () => false).model).map(text);
  const changed = recordsOf(model).flatMap((record, at) =>
    sound.includes(text(record)) ? [] : `${at} ${text(record)}`,
  );
  const only = (these, those) => JSON.stringify(these.filter((one) => !those.includes(one))).replace(/\w{28}"/g, '"');
  const differences = differing.map(
    ({ command, members }) =>
      `${command}: ${only(members, simulated.members)}, ours ${only(simulated.members, members)}`,
  );
  const alarm = simulated.findings.find(({ severity }) => severity !== "info")?.message ?? [];
  return [`## seed ${seed}: ${use}`, ...changed, ...differences].concat(alarm).join("\n  ");
}

const counts = { same: 0, reported: 0, silent: 0 };
const end = Number(values.from) + Number(values.count);
for (let first = Number(values.from); first < end; first += BATCH) {
  const cases = Array.from({ length: Math.min(BATCH, end - first) }, (_, index) => caseOf(first + index));
  for (const result of await compare(library, cases, values.show === "needless")) {
    counts[result.verdict] = (counts[result.verdict] ?? 0) + 1;
    if (result.verdict === values.show && counts[result.verdict] <= MOST_SHOWN) console.log(describe(result));
  }
  console.error(`${first + cases.length}: ${JSON.stringify(counts)}`);
}
process.exitCode = counts.silent > 0 ? 1 : 0;
