import type { ByteString } from "../core/bytes.js";
import type { Content } from "../core/content.js";
import type { CheckKind } from "../core/members.js";
import { type Call, Unsupported, type Utility } from "./call.js";
import { forEachOperand, refuseFolders } from "./support/command-line/operands.js";
import { declareOptions } from "./support/command-line/options.js";
import { measureContent } from "./support/files/measure.js";
import { asksForUtf8, requireSingleBytes } from "./support/host/environment.js";
import { textOf } from "./support/text/strings.js";

export const OPTIONS = declareOptions({ simulated: ["-l --lines", "-w --words", "-m --chars", "-c --bytes"] });
const COLUMNS: readonly [string, CheckKind][] = [
  ["l", "lines"],
  ["w", "words"],
  ["m", "size"],
  ["c", "size"],
];

export const run: Utility = (call) => {
  const options = OPTIONS.read(call);
  const chosen = COLUMNS.filter(([key]) => (options.given.length === 0 ? key !== "m" : options.has(key)));
  const { inputs, operands } = options;
  const { bash } = call.caller;
  if (inputs.indexOf("-") !== inputs.lastIndexOf("-")) throw new Unsupported("reading standard input twice");
  // Scripts of today expect a lone count to be bare. Old ones compare tables with `diff -b`, which needs the margin.
  const width = chosen.length === 1 && inputs.length === 1 ? 0 : bash ? gnuWidth(call, inputs) : 7;
  const printRow = (counts: readonly number[], name: ByteString | undefined): void => {
    const cells = counts.map((count) => String(count).padStart(width)).join(" ");
    call.print(`${width && !bash ? " " : ""}${cells}${name === undefined ? "" : ` ${name}`}\n`);
  };
  let totals = chosen.map(() => 0);
  const status = forEachOperand(call, inputs, (path) => {
    if (bash) refuseFolders(call, [path]);
    if (path.includes("\n")) throw new Unsupported("a name with a line feed");
    const content = call.content(path);
    if (options.has("m") && asksForUtf8(call)) requireSingleBytes(call, textOf(content.bytes(), call.budget));
    const counts = chosen.map(([, kind]) => count(call, kind, content));
    totals = totals.map((total, column) => total + (counts[column] ?? 0));
    if (operands.length > 0) call.showsArguments(path);
    printRow(counts, operands.length > 0 ? path : undefined);
  });
  if (inputs.length > 1) printRow(totals, "total");
  return status;
};

function count(call: Call, kind: CheckKind, content: Content): number {
  const [posix, ...others] = measureContent(call, kind, content);
  const value = (call.caller.bash && others[0]) || posix;
  call.measured(content, kind, value, others.length > 0 ? [posix, ...others] : others);
  return Number(value);
}

/** Wide enough for the sum of the sizes, and at least 7 if one of them cannot be known beforehand. */
function gnuWidth({ files, streams }: Call, inputs: readonly ByteString[]): number {
  let [total, least] = [0, 1];
  for (const path of inputs) {
    const node = path === "-" ? undefined : files.stat(path);
    if (path === "-" && streams.stdin.isFile) total += streams.stdin.position + streams.stdin.peek().length;
    else if (node?.type === "file") total += node.data.length;
    else if (node || path === "-") least = 7;
  }
  return Math.max(String(total).length, least);
}
