import { decodeText, NEWLINE, toByteString } from "./bytes.js";
import type { Origin, Part } from "./part.js";

export interface Place {
  readonly input: string;
  readonly line: number;
  readonly source: string;
}

const LONGEST_SOURCE = 200;

/** Line starts, found only as far as some finding has needed them. */
const lineStarts = new WeakMap<Part, { starts: number[]; done: boolean }>();

/** Kept beside the effects, which stay plain data. A copy of an effect has none. */
const origins = new WeakMap<object, Origin>();

/** Remembers where an effect's command stands. Its line cannot say: base64 has no lines, and a script can be overwritten. */
export function withOrigin<Item extends object>(item: Item, origin: Origin | undefined): Item {
  if (origin) origins.set(item, origin);
  return item;
}

export function originOf(item: object): Origin | undefined {
  return origins.get(item);
}

export function placeOf({ part, offset }: Origin): Place {
  const starts = startsThrough(part, offset);
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((starts[middle] as number) <= offset) low = middle;
    else high = middle - 1;
  }
  const start = starts[low] as number;
  const text = toByteString(part.bytes, start, start + LONGEST_SOURCE).split("\n", 1)[0] ?? "";
  return { input: part.input, line: part.userLine(low + 1), source: decodeText(text) };
}

function startsThrough(part: Part, offset: number): readonly number[] {
  let known = lineStarts.get(part);
  if (!known) {
    known = { starts: [0], done: false };
    lineStarts.set(part, known);
  }
  for (let last = known.starts.at(-1) as number; !known.done && last <= offset; ) {
    last = part.bytes.indexOf(NEWLINE, last) + 1;
    if (last === 0 || last === part.bytes.length) known.done = true;
    else known.starts.push(last);
  }
  return known.starts;
}
