import { Content, type Store } from "../../core/content.js";
import type { Budget } from "../../core/limits.js";
import { Input } from "../input.js";
import type { Extensions } from "./extensions.js";
import { BLOCK, numberAt } from "./header.js";

/** A sparse file: its size, where each stretch of data belongs and how long it is, and those stretches. */
export interface Sparse {
  readonly size: number;
  readonly map: readonly number[];
  readonly data: Content;
  /** Whether the map is stated as the programs that write one state it. */
  readonly isUsual: boolean;
}

/** The keys of the pax forms 0.0 and 0.1 in the order that GNU tar needs, and those of 1.0 in any. */
const USUAL_KEYS = /^(?:size numblocks (?:name )?map|(?:(?:major|minor|name|realsize) ?){4})$/;

const USUAL_NUMBERS = /^(?:[0-7]{11}[ \0]|\x80.{11})*$/s;

const HOLE: Store = { read: (start, end) => Buffer.alloc(end - start) };

/** GNU's own form has four places in the header, and goes on in blocks that the size does not count. */
export function readOldMap(header: Buffer, input: Input, budget: Budget): Omit<Sparse, "data"> {
  const map: number[] = [];
  let isUsual = USUAL_NUMBERS.test(header.toString("latin1", 483, 495));
  for (let fields = header.subarray(386, 483); ; fields = input.next(BLOCK).subarray(0, 505)) {
    budget.step(4);
    let at = 0;
    for (; at + 24 < fields.length && fields[at + 12] !== 0; at += 24) {
      map.push(numberAt(fields, at, 12) ?? Number.NaN, numberAt(fields, at + 12, 12) ?? Number.NaN);
    }
    const isFull = at === fields.length - 1;
    isUsual &&= USUAL_NUMBERS.test(fields.toString("latin1", 0, at)) && (isFull || !fields.subarray(at).some(Boolean));
    if (!fields.at(-1)) return { size: numberAt(header, 483, 12) ?? Number.NaN, map, isUsual };
  }
}

/** The pax forms have the map in a record, or since 1.0 in lines before the data. */
export function readPaxMap(extensions: Extensions, stored: Content, budget: Budget): Sparse | undefined {
  const keys = extensions.keys().flatMap((key) => (key.startsWith("GNU.sparse.") ? key.slice(11) : []));
  if (keys.length === 0) return undefined;
  const size = Number(extensions.get("GNU.sparse.realsize") ?? extensions.get("GNU.sparse.size"));
  const hasUsualKeys = USUAL_KEYS.test(keys.join(" "));
  if (!Number(extensions.get("GNU.sparse.major"))) {
    const list = extensions.get("GNU.sparse.map");
    budget.step((list?.length ?? 0) / 16);
    const map = list?.split(",").map((text) => Number.parseInt(text, 10)) ?? [];
    const isCounted = map.length === 2 * Number(extensions.get("GNU.sparse.numblocks"));
    return { size, map, data: stored, isUsual: hasUsualKeys && isCounted };
  }
  const input = new Input(stored);
  const nextNumber = (): number => {
    budget.step(1 / 2);
    const line = /^\d+\n/.exec(input.peek(21).toString("latin1"))?.[0];
    input.skip(line?.length ?? 0);
    return Number(line);
  };
  const count = nextNumber();
  const map = Number.isNaN(count) ? [count] : [];
  while (map.length < 2 * count && !Number.isNaN(map.at(-1))) map.push(nextNumber());
  const isUsual =
    hasUsualKeys && extensions.get("GNU.sparse.major") === "1" && extensions.get("GNU.sparse.minor") === "0";
  return { size, map, data: stored.slice(Math.ceil(input.position / BLOCK) * BLOCK), isUsual };
}

/** GNU tar reads each stretch from a new block, ends the file with the last one, and trusts the map for the data's size. */
export function isReadAlike({ size, map, data, isUsual }: Sparse): boolean {
  const counts = map.filter((_, index) => index % 2 === 1);
  const isAligned = counts
    .filter(Boolean)
    .every((count, index, all) => count % BLOCK === 0 || index === all.length - 1);
  const reachesEnd = map.length > 0 && (map.at(-2) ?? 0) + (map.at(-1) ?? 0) === size;
  return isUsual && isAligned && reachesEnd && counts.reduce((sum, count) => sum + count, 0) === data.length;
}

/** The holes take no memory, but count as output. `isWhole` is false if the map is bad or the data runs out. */
export function fillHoles({ size, map, data }: Sparse, budget: Budget): { content: Content; isWhole: boolean } {
  const runs: Content[] = [];
  const stops = [...map, size, 0];
  let [length, used] = [0, 0];
  for (let index = 0; index < stops.length; index += 2) {
    const [offset = Number.NaN, count = Number.NaN] = stops.slice(index, index + 2);
    const fits = [offset, count].every(Number.isSafeInteger) && offset >= length && count >= 0;
    if (!fits || offset + count > size) return { content: Content.join(runs), isWhole: false };
    budget.produce(offset - length);
    runs.push(Content.inStore(HOLE, 0, offset - length), data.slice(used, used + count));
    length = offset + count;
    used += count;
    if (used > data.length) break;
  }
  return { content: Content.join(runs), isWhole: used <= data.length };
}
