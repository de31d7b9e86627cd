import type { Origin } from "../core/archive.js";
import { type ByteString, lineEnd, NEWLINE, toByteString, toBytes } from "../core/bytes.js";

/** Some records of a VMS file, each followed by a line feed that is not part of it. */
export interface Piece {
  readonly bytes: Buffer;
  /** The offset of each closing line feed. It is needed only where a record may hold line feeds of its own. */
  readonly ends?: Uint32Array | undefined;
  /** Where the bytes stand in the script, if they are a slice of it. */
  readonly origin?: Origin | undefined;
}

export type Records = readonly Piece[];

/** How records become a stream of bytes: closed by line feeds, back to back, or each after its length. */
export type Layout = "text" | "fixed" | "variable";

export const LONGEST_RECORD = 0xffff;

export function recordOf(text: ByteString): Piece {
  return { bytes: toBytes(`${text}\n`), ends: text.includes("\n") ? Uint32Array.of(text.length) : undefined };
}

export function sizeOf(records: Records): number {
  return records.reduce((sum, piece) => sum + piece.bytes.length, 0);
}

export function textOf(records: Records): ByteString {
  return records.map((piece) => toByteString(piece.bytes)).join("");
}

export function eachRecord(records: Records, visit: (piece: Piece, start: number, end: number) => void): void {
  for (const piece of records) {
    for (let start = 0, index = 0; start < piece.bytes.length; index++) {
      const end = piece.ends?.[index] ?? lineEnd(piece.bytes, start);
      visit(piece, start, end);
      start = end + 1;
    }
  }
}

/** What the VMS command CHECKSUM gives: whole longwords of each record are XORed in, and the bytes left are added. */
export function checksumOf(records: Records): number {
  let sum = 0;
  let viewed: Buffer | undefined;
  let view: DataView;
  eachRecord(records, ({ bytes }, start, end) => {
    if (viewed !== bytes) view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    viewed = bytes;
    let value = sum;
    let at = start;
    for (; at + 4 <= end; at += 4) value ^= view.getInt32(at, true);
    for (; at < end; at++) value = (value + (bytes[at] as number)) | 0;
    sum = value;
  });
  return sum >>> 0;
}

export function layOut(records: Records, layout: Layout): Buffer {
  if (layout === "text") return records.length === 1 ? (records[0] as Piece).bytes : join(records);
  let size = 0;
  eachRecord(records, (_, start, end) => {
    size += layout === "fixed" ? end - start : 2 + end - start + ((end - start) & 1);
  });
  const output = Buffer.alloc(size);
  let at = 0;
  eachRecord(records, ({ bytes }, start, end) => {
    if (layout === "variable") at = output.writeUInt16LE(Math.min(end - start, LONGEST_RECORD), at);
    at += bytes.copy(output, at, start, end);
    if (layout === "variable") at += at & 1;
  });
  return output;
}

/** The lines of a script from `origin` to `end`, without a copy unless the last lacks its line feed. */
export function sliceOf(origin: Origin, end: number): Piece {
  const bytes = origin.part.bytes.subarray(origin.offset, end);
  return { bytes: bytes.at(-1) === NEWLINE ? bytes : Buffer.concat([bytes, Buffer.of(NEWLINE)]), origin };
}

function join(records: Records): Buffer {
  return Buffer.concat(records.map((piece) => piece.bytes));
}
