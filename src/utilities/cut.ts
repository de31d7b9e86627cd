import { type ByteString, lineEnd, toByteString } from "../core/bytes.js";
import { type Call, Unsupported } from "./call.js";
import { parseOptions } from "./support/options.js";

/** From the first position up to but not including the second, counted from 0. */
type Range = [number, number];

const LONG = { "bytes=": "b", "characters=": "c", "fields=": "f", "delimiter=": "d", "only-delimited": "s" };

export function run(call: Call): number {
  const options = parseOptions(call.args, { short: "b:c:f:d:sn", long: LONG });
  const ranges = parseList(options.value("f") ?? options.value("b") ?? options.value("c") ?? "");
  const delimiter = options.value("d") ?? "\t";
  if (!ranges || delimiter.length > 1) return call.fail("invalid list or delimiter");
  if (delimiter === "") throw new Unsupported("-d ''");
  const cutLine = (line: ByteString): ByteString => {
    if (!options.has("f")) return `${ranges.map((range) => line.slice(...range)).join("")}\n`;
    const fields = line.split(delimiter);
    if (fields.length === 1) return options.has("s") ? "" : `${line}\n`;
    return `${ranges.flatMap((range) => fields.slice(...range)).join(delimiter)}\n`;
  };
  for (const path of options.inputs) {
    const bytes = call.read(path);
    let output = "";
    for (let start = 0; start < bytes.length; ) {
      const end = lineEnd(bytes, start);
      call.budget.step((ranges.length + 1) / 16 + (end - start) / 256);
      output += cutLine(toByteString(bytes, start, end));
      start = end + 1;
      if (output.length < 2 ** 16) continue;
      call.print(output);
      output = "";
    }
    call.print(output);
  }
  return 0;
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
    if (previous && range[0] <= previous[1]) previous[1] = Math.max(previous[1], range[1]);
    else joined.push(range);
  }
  return joined;
}
