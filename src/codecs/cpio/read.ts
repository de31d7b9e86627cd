import { toByteString } from "../../core/bytes.js";
import type { Content } from "../../core/content.js";
import type { Budget } from "../../core/limits.js";
import { type Entry, type Listing, textAt, typeOfMode, usableTime } from "../entries.js";
import { CORRUPT, Fault } from "../fault.js";
import { Input } from "../input.js";
import { ambiguityOf, ambiguityOfLinks } from "./ambiguity.js";
import { type Item, readHeader, TRAILER } from "./header.js";

const BLOCK = 512;
const LONGEST_NAME = 2 ** 16;

export interface CpioListing extends Listing {
  /** Where the trailer ends, before any padding. */
  readonly used: number;
}

/** Reads the newc, crc, odc and binary forms. Contents are slices of `content`. */
export function readCpio(content: Content, budget: Budget): CpioListing {
  const input = new Input(content);
  const items: Item[] = [];
  let ambiguity: string | undefined;
  try {
    for (;;) {
      const item = readItem(input, budget);
      ambiguity ??= ambiguityOf(item, items[0] ?? item);
      if (item.entry.name === TRAILER) break;
      budget.check("files", items.push(item));
    }
  } catch (fault) {
    if (!(fault instanceof Fault)) throw fault;
    // Bytes lost or added inside a file show only in that the next header is not where it should be.
    const last = fault === CORRUPT ? items.at(-1) : undefined;
    if (last?.entry.content.length) last.entry = { ...last.entry, damage: "failed" };
    const end = content.length;
    return { format: "cpio", entries: withLinks(items, true), start: 0, end, used: end, fault, ambiguity };
  }
  const used = input.position;
  while (input.left > 0) {
    const padding = input.peek(BLOCK);
    const end = padding.findIndex(Boolean);
    input.skip(end < 0 ? padding.length : end);
    budget.step();
    if (end >= 0) break;
  }
  ambiguity ??= ambiguityOfLinks(items, budget);
  return { format: "cpio", entries: withLinks(items, false), start: 0, end: input.position, used, ambiguity };
}

function readItem(input: Input, budget: Budget): Item {
  budget.step(2);
  const header = readHeader(input);
  const { mode, size, nameLength, alignment } = header;
  if (nameLength > LONGEST_NAME) throw CORRUPT;
  const align = (): unknown => input.next((alignment - (input.position % alignment)) % alignment);
  const stored = input.take(nameLength);
  const name = textAt(stored);
  // Some programs pad a name with NULs to align its data, but bsdtar knows the trailer by its length.
  const isNamePlain = stored.at(-1) === 0 && (name !== TRAILER || nameLength === TRAILER.length + 1);
  align();
  const content = input.slice(name === TRAILER ? 0 : size);
  align();
  const type = typeOfMode(mode);
  const isWrong = (): boolean => type === "file" && header.sum !== undefined && header.sum !== sumOf(content, budget);
  const entry: Entry = {
    name,
    type,
    mode: mode & 0o7777,
    mtime: usableTime(header.mtime),
    content,
    target: type === "symlink" ? toByteString(content.read(0, budget.max.nameLength + 1)) : "",
    damage: content.length < size ? "incomplete" : isWrong() ? "failed" : undefined,
  };
  return { entry, header, isNamePlain };
}

function sumOf(content: Content, budget: Budget): number {
  budget.scan(content.length);
  let sum = 0;
  for (const piece of content.pieces()) for (let at = 0; at < piece.length; at++) sum = (sum + (piece[at] ?? 0)) | 0;
  return sum >>> 0;
}

/**
 * The newer forms store a file's data with only one of its names, mostly the last, so each name is given that data.
 * The older ones repeat it, and their inode numbers are too short to trust.
 */
function withLinks(items: readonly Item[], isCut: boolean): Entry[] {
  const isShared = ({ entry, header }: Item): boolean =>
    entry.type === "file" && header.links > 1 && header.alignment === 4;
  const holders = new Map<string, Entry>();
  for (const item of items) if (isShared(item) && item.header.size > 0) holders.set(item.header.identity, item.entry);
  return items.map((item) => {
    const { entry, header } = item;
    if (!isShared(item) || header.size > 0) return entry;
    const { content, damage } = holders.get(header.identity) ?? { ...entry, damage: isCut ? "incomplete" : undefined };
    return { ...entry, content, damage };
  });
}
