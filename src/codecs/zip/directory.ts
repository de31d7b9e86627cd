import { toByteString } from "../../core/bytes.js";
import { type Content, PIECE } from "../../core/content.js";
import type { Budget } from "../../core/limits.js";
import { Fault } from "../fault.js";
import { Input } from "../input.js";
import { CENTRAL, type Header, LOCAL, readHeader } from "./header.js";

const END = { signature: "PK\x05\x06", length: 22 };
const END64 = { signature: "PK\x06\x06", length: 56 };
const LOCATOR = { signature: "PK\x06\x07", length: 20 };
/** unzip looks for the end record in about this many bytes at the end. */
const UNZIP_SEARCH = 2 ** 17;

export interface Directory {
  readonly headers: readonly Header[];
  /**
   * The position that the directory's offsets count from. It is negative if they were adjusted for a script that has
   * since been cut off.
   */
  readonly base: number;
  readonly start: number;
  readonly end: number;
  /** Whether the archive has other volumes. */
  readonly isSplit: boolean;
  /** Where the directory itself begins. */
  readonly at: number;
  /** Why another program may find another directory, or none. */
  readonly ambiguity: string | undefined;
}

/**
 * Finds a whole zip in `content`, which may have other data before and after it, without decoding anything.
 * Where `content` begins with a zip that others follow, `which` chooses.
 */
export function findZip(content: Content, budget: Budget, which: "first" | "last" = "last"): Directory | undefined {
  const beginsWithZip = toByteString(content.read(0, 4)) === LOCAL;
  let last: Directory | undefined;
  let hasLater = false;
  for (const record of endRecords(content, budget)) {
    const directory = readDirectory(content, record, budget);
    // unzip trusts the last end record that it sees, and makes what it can of a directory that is not whole.
    last ??= directory && hasLater ? { ...directory, ambiguity: "a second end record" } : directory;
    hasLater ||= record + END.length <= content.length && content.length - record < UNZIP_SEARCH;
    // If a zip is cut short, the last directory in it may be that of a zip which it stores.
    if (directory && (!beginsWithZip || directory.start === 0)) return which === "first" ? directory : last;
  }
  return undefined;
}

/** From the last to the first. */
function* endRecords(content: Content, budget: Budget): Generator<number> {
  for (let end = content.length, size = 2 ** 12; end > 0; end -= size, size = PIECE) {
    const start = Math.max(end - size, 0);
    const bytes = content.read(start, end + END.signature.length - 1);
    budget.scan(bytes.length);
    for (let at = bytes.length; at > 0; ) {
      at = bytes.lastIndexOf(END.signature, at - 1, "latin1");
      if (at >= 0) yield start + at;
    }
  }
}

function readDirectory(content: Content, record: number, budget: Budget): Directory | undefined {
  budget.step(4);
  const narrow = content.read(record, record + END.length);
  if (narrow.length < END.length) return undefined;
  const wideAt = record - LOCATOR.length - END64.length;
  const wide = content.read(wideAt, record);
  const isWide =
    wideAt >= 0 &&
    toByteString(wide, 0, 4) === END64.signature &&
    toByteString(wide, END64.length, END64.length + 4) === LOCATOR.signature;
  const size = isWide ? Number(wide.readBigUInt64LE(40)) : narrow.readUInt32LE(12);
  const offset = isWide ? Number(wide.readBigUInt64LE(48)) : narrow.readUInt32LE(16);
  const at = (isWide ? wideAt : record) - size;
  const end = Math.min(record + END.length + narrow.readUInt16LE(20), content.length);
  const headers = at >= 0 ? readHeaders(content.slice(at, at + size), budget) : undefined;
  // Some programs let the count wrap round instead of using zip64.
  const count = isWide ? wide.readUInt16LE(32) : narrow.readUInt16LE(10);
  if (!headers || (headers.length % 2 ** 16 !== count && count !== 0xffff)) return undefined;
  const base = at - offset;
  const isSplit = (isWide ? wide.readUInt32LE(16) : narrow.readUInt16LE(4)) !== 0;
  const start = isSplit ? 0 : headers.reduce((least, header) => Math.min(least, base + header.offset), at);
  // Zeros after the signature are an empty zip only if nothing follows them.
  if (headers.length === 0 && end < content.length) return undefined;
  const isUsual = isWide ? agreesWithWide(narrow, wide, wideAt - base) : isOneVolume(narrow, headers.length);
  const ambiguity = isUsual ? undefined : "an end record whose numbers disagree";
  return { headers, base, start: Math.max(start, 0), end, isSplit, at, ambiguity };
}

function isOneVolume(record: Buffer, count: number): boolean {
  return (
    record.readUInt16LE(6) === 0 && [8, 10].every((at) => [count % 2 ** 16, 0xffff].includes(record.readUInt16LE(at)))
  );
}

/** unzip ignores a zip64 record that says anything else than the plain one. `offset` is where the locator should point. */
function agreesWithWide(narrow: Buffer, wide: Buffer, offset: number): boolean {
  const long = (at: number): number => Number(wide.readBigUInt64LE(at));
  const agrees = (at: number, width: number, value: number): boolean =>
    [value, 256 ** width - 1].includes(narrow.readUIntLE(at, width));
  const [here, count] = [long(24), long(32)];
  const isOnFirstDisk =
    [20, END64.length + 4].every((at) => wide.readUInt32LE(at) === 0) && agrees(4, 2, 0) && agrees(6, 2, 0);
  const isLocated =
    long(4) === END64.length - 12 && long(END64.length + 8) === offset && wide.readUInt32LE(END64.length + 16) === 1;
  const isCounted = here === count && agrees(8, 2, count) && agrees(10, 2, count);
  return isOnFirstDisk && isLocated && isCounted && agrees(12, 4, long(40)) && agrees(16, 4, long(48));
}

function readHeaders(directory: Content, budget: Budget): Header[] | undefined {
  const input = new Input(directory);
  const headers: Header[] = [];
  try {
    while (input.left > 0) {
      const { position } = input;
      budget.check("files", headers.push(readHeader(input, CENTRAL)));
      budget.step(2 + (input.position - position) / 64);
    }
    return headers;
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
}
