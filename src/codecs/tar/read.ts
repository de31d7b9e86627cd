import { type ByteString, quote } from "../../core/bytes.js";
import type { Content } from "../../core/content.js";
import type { Budget } from "../../core/limits.js";
import { type Entry, type Listing, textAt, usableTime } from "../entries.js";
import { CORRUPT, CUT, type Fault } from "../fault.js";
import { Input } from "../input.js";
import { ambiguityOfHeader, ambiguityOfSize, ambiguityOfStart } from "./ambiguity.js";
import { Extensions } from "./extensions.js";
import { BLOCK, FIELDS, type Field, flagOf, isTar, isUstar, numberAt } from "./header.js";
import { fillHoles, isReadAlike, readOldMap, readPaxMap } from "./sparse.js";

/** With what only the long listing shows. */
export interface TarEntry extends Entry {
  readonly flag: string;
  readonly user: Owner;
  readonly group: Owner;
  /** The major and minor numbers. */
  readonly device: string;
}

export interface Owner {
  readonly name: ByteString;
  readonly id: string;
}

const RECORD = 20 * BLOCK;
const ZEROS = new Uint8Array(2 * BLOCK);

const TYPES: ReadonlyMap<string, Entry["type"]> = new Map([
  ["1", "link"],
  ["2", "symlink"],
  ["3", "special"],
  ["4", "special"],
  ["5", "directory"],
  ["6", "special"],
  ["D", "directory"],
]);

/**
 * Reads V7, ustar, GNU and pax archives as GNU tar extracts them. Contents are slices of `content`.
 * After a bad header it finds the next. With `ignoresZeros` it reads on past each end mark, as `tar -i` does.
 */
export function readTar(content: Content, budget: Budget, ignoresZeros = false): Listing<TarEntry> {
  const input = new Input(content);
  const extensions = new Extensions(budget);
  const entries: TarEntry[] = [];
  let fault: Fault | undefined;
  let inStep = true;
  let isDoubtful = false;
  let ambiguity = isTar(content) ? ambiguityOfStart(input.peek(BLOCK)) : undefined;
  const listingTo = (end: number): Listing<TarEntry> => {
    ambiguity ??= extensions.isPending ? "an extended header for no entry" : extensions.ambiguity;
    return { format: "tar", entries, start: 0, end, fault, ambiguity };
  };
  while (input.left >= BLOCK) {
    budget.step();
    // One zero block may be a header that was wiped, and what follows it would then be lost unnoticed.
    if (inStep && isZero(input.peek(2 * BLOCK))) {
      const end = afterPadding(content, input, budget);
      if (!ignoresZeros || !skipToHeader(input, budget)) return listingTo(end);
    }
    const header = input.take(BLOCK);
    const flag = flagOf(header);
    const holdsData = Extensions.isHeader(flag) || hasData(header, extensions);
    const size = isTar(header) ? sizeOf(header, extensions, holdsData) : undefined;
    if (size === undefined) {
      if (inStep) suspectLast(entries);
      [fault, inStep] = [CORRUPT, false];
      extensions.endEntry();
      continue;
    }
    inStep = true;
    ambiguity ??= ambiguityOfHeader(header);
    if (!holdsData || flag === "V") ambiguity ??= ambiguityOfSize(header, extensions, input.peek(BLOCK));
    const oldMap = flag === "S" ? readOldMap(header, input, budget) : undefined;
    const stored = input.slice(Math.ceil(size / BLOCK) * BLOCK).slice(0, size);
    if (Extensions.isHeader(flag)) {
      if (stored.length === size && !extensions.read(flag, stored)) [fault, isDoubtful] = [CORRUPT, true];
      continue;
    }
    const paxMap = readPaxMap(extensions, stored, budget);
    const sparse = oldMap ? { ...oldMap, data: stored } : paxMap;
    if (sparse && stored.length === size && !(isReadAlike(sparse) && (!paxMap || isPlainUstarFile(header, extensions))))
      ambiguity ??= `the sparse file ${quote(nameOf(header, extensions))}, whose map is unusual`;
    if (flag === "V" && extensions.isPending) ambiguity ??= "an extended header for a volume's label";
    const filled = sparse ? fillHoles(sparse, budget) : { content: stored, isWhole: true };
    const damage = stored.length < size ? "incomplete" : isDoubtful || !filled.isWhole ? "failed" : undefined;
    // A volume's label is no file.
    if (flag !== "V") budget.check("files", entries.push(entryOf(header, extensions, filled.content, damage)));
    extensions.endEntry();
    isDoubtful = false;
  }
  fault ??= CUT;
  return listingTo(content.length);
}

/** Gives false if no header is left. */
function skipToHeader(input: Input, budget: Budget): boolean {
  while (input.left > 0 && !isTar(input.peek(BLOCK))) budget.scan(input.next(BLOCK).length);
  return input.left > 0;
}

function nameOf(header: Buffer, extensions: Extensions): ByteString {
  const prefix = isUstar(header) ? textAt(header, 345, 155) : "";
  return (
    extensions.get("GNU.sparse.name") ?? extensions.get("path") ?? (prefix && `${prefix}/`) + textAt(header, 0, 100)
  );
}

/** V7 has no type for a folder, and ends its name with a slash. */
function typeOf(header: Buffer, extensions: Extensions): Entry["type"] {
  const flag = flagOf(header);
  return (
    TYPES.get(flag) ?? ("\x0007".includes(flag) && nameOf(header, extensions).endsWith("/") ? "directory" : "file")
  );
}

/** Where it has none, GNU tar reads the next header at once, whatever size is stated. */
function hasData(header: Buffer, extensions: Extensions): boolean {
  return flagOf(header) === "D" || typeOf(header, extensions) === "file";
}

/** Only there does GNU tar look for a pax map. It takes a header with times in its prefix for star's. */
function isPlainUstarFile(header: Buffer, extensions: Extensions): boolean {
  return isUstar(header) && flagOf(header) === "0" && hasData(header, extensions) && header[476] === 0;
}

/** Gives nothing if the size is no number. */
function sizeOf(header: Buffer, extensions: Extensions, holdsData: boolean): number | undefined {
  const flag = flagOf(header);
  const stated = flag === "1" ? 0 : numberAt(header, ...FIELDS.size);
  if (stated === undefined || !Number.isSafeInteger(stated)) return undefined;
  const size = Number((Extensions.isHeader(flag) ? undefined : extensions.get("size")) ?? stated);
  return !holdsData ? 0 : Number.isSafeInteger(size) && size >= 0 ? size : undefined;
}

/** Bytes lost or added inside a file show only in that the next header is not where it should be. */
function suspectLast(entries: TarEntry[]): void {
  const last = entries.pop();
  if (last) entries.push(last.content.length > 0 ? { ...last, damage: "failed" } : last);
}

function entryOf(header: Buffer, extensions: Extensions, content: Content, damage: Entry["damage"]): TarEntry {
  const flag = flagOf(header);
  const owner = (letter: string, id: Field, nameAt: number): Owner => ({
    name: extensions.get(`${letter}name`) ?? textAt(header, nameAt, 32),
    id: extensions.get(`${letter}id`) ?? `${numberAt(header, ...id) ?? 0}`,
  });
  return {
    name: nameOf(header, extensions),
    type: typeOf(header, extensions),
    mode: (numberAt(header, ...FIELDS.mode) ?? 0o644) & 0o7777,
    mtime: usableTime(Number(extensions.get("mtime") ?? numberAt(header, ...FIELDS.mtime))),
    content,
    target: extensions.get("linkpath") ?? textAt(header, 157, 100),
    damage,
    unreadable: flag === "M" ? "a piece of a file from another volume" : undefined,
    flag,
    user: owner("u", FIELDS.user, 265),
    group: owner("g", FIELDS.group, 297),
    device:
      flag === "3" || flag === "4"
        ? [FIELDS.major, FIELDS.minor].map((one: Field) => numberAt(header, ...one)).join()
        : "",
  };
}

function isZero(bytes: Buffer): boolean {
  return bytes.equals(ZEROS.subarray(0, bytes.length));
}

function afterPadding(content: Content, input: Input, budget: Budget): number {
  while (input.left > 0 && isZero(input.peek(BLOCK))) budget.scan(input.next(BLOCK).length);
  const end = Math.min(Math.ceil(input.position / RECORD) * RECORD, content.length);
  return isStale(content, input.position, end) ? end : input.position;
}

/** Some programs do not clear their buffer, so their last record ends with a copy of earlier blocks, headers and all. */
function isStale(content: Content, start: number, end: number): boolean {
  const rest = content.read(start, end);
  for (let back = BLOCK; back <= Math.min(start, RECORD); back += BLOCK) {
    if (rest.equals(content.read(start - back, end - back))) return true;
  }
  return false;
}
