import type { ByteString } from "../core/bytes.js";
import { measureBytes } from "../core/digests.js";
import type { CheckKind } from "../core/members.js";
import type { Call, Utility } from "./call.js";
import { forEachOperand } from "./support/operands.js";
import { type OptionSpec, parseOptions } from "./support/options.js";

const SPEC: OptionSpec = { short: "lwcm", long: { lines: "l", words: "w", bytes: "c", chars: "m" } };
const COLUMNS: readonly [CheckKind, ...string[]][] = [
  ["lines", "l"],
  ["words", "w"],
  ["size", "c", "m"],
];

export const run: Utility = (call) => {
  const options = parseOptions(call.args, SPEC);
  const chosen = COLUMNS.filter(([, ...keys]) => options.given.length === 0 || options.has(...keys));
  const { inputs, operands } = options;
  // Scripts of today expect a lone count to be bare. Old ones compare tables with `diff -b`, which needs the margin.
  const width = chosen.length === 1 && inputs.length === 1 ? 0 : 7;
  const printRow = (counts: readonly number[], name: ByteString | undefined): void => {
    const cells = counts.map((count) => (width ? ` ${String(count).padStart(width)}` : count));
    call.print(`${cells.join("")}${name === undefined ? "" : ` ${name}`}\n`);
  };
  let totals = chosen.map(() => 0);
  const status = forEachOperand(call, inputs, (path) => {
    const bytes = call.open(path).read();
    const counts = chosen.map(([kind]) => measure(call, kind, bytes));
    totals = totals.map((total, column) => total + (counts[column] ?? 0));
    printRow(counts, operands.length > 0 ? path : undefined);
  });
  if (inputs.length > 1) printRow(totals, "total");
  return status;
};

function measure(call: Call, kind: CheckKind, bytes: Buffer): number {
  if (kind !== "size") call.budget.scan(bytes.length);
  const [value, ...alternatives] = measureBytes(kind, bytes);
  call.measured(bytes, kind, value, alternatives);
  return Number(value);
}
