import type { ByteString } from "../core/bytes.js";
import { type Call, Unsupported } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { mapLines } from "./support/text/lines.js";

/** From the first position up to but not including the second, counted from 0. */
type Range = [number, number];

export const OPTIONS = declareOptions({
  simulated: [
    "-b= -c= --bytes= --characters=",
    "-f= --fields=",
    "-d= --delimiter=",
    "-s --only-delimited",
    "--complement",
    "--output-delimiter=",
  ],
  noEffect: { "-n": "Every character is one byte." },
});

export function run(call: Call): number {
  const options = OPTIONS.read(call);
  const [list = "", second] = [...options.values("f"), ...options.values("b")];
  const listed = second === undefined ? parseList(list) : undefined;
  const delimiter = options.value("d") ?? "\t";
  const byFields = options.has("f");
  if (!listed || delimiter.length > 1 || (!byFields && options.has("d", "s"))) {
    return call.fail("invalid list or delimiter");
  }
  if (delimiter === "" || delimiter === "\n" || options.value("output-delimiter") === "") {
    throw new Unsupported("a delimiter that is empty or a line feed");
  }
  const ranges = options.has("complement") ? gapsBetween(listed) : listed;
  const joiner = options.value("output-delimiter") ?? (byFields ? delimiter : "");
  return mapLines(call, options.inputs, (line) => {
    call.budget.step((ranges.length + 1) / 16 + line.length / 256);
    const fields = byFields ? line.split(delimiter) : undefined;
    if (fields?.length === 1) return options.has("s") ? "" : `${line}\n`;
    const kept = ranges.flatMap((range) => (fields ? fields.slice(...range) : line.slice(...range) || []));
    call.budget.produce(kept.length * joiner.length);
    return `${kept.join(joiner)}\n`;
  });
}

function gapsBetween(ranges: readonly Range[]): Range[] {
  return [[0, 0] as Range, ...ranges].map(([, end], index) => [end, ranges[index]?.[0] ?? Infinity]);
}

/** Sorted and joined, since cut keeps the order of the input and prints nothing twice. */
function parseList(list: ByteString): Range[] | undefined {
  const ranges: Range[] = [];
  for (const item of list.split(/[, ]/)) {
    const match = /^(?=.*\d)(\d*)(?:(-)(\d*))?$/.exec(item);
    if (!match) return undefined;
    const first = Number(match[1] || 1);
    const last = match[2] ? Number(match[3] || Infinity) : first;
    if (first < 1 || last < first) return undefined;
    ranges.push([first - 1, last]);
  }
  const joined: Range[] = [];
  for (const range of ranges.sort((a, b) => a[0] - b[0])) {
    const previous = joined.at(-1);
    if (previous && range[0] < previous[1]) previous[1] = Math.max(previous[1], range[1]);
    else joined.push(range);
  }
  return joined;
}
