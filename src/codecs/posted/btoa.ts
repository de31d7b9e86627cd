import { type ByteString, lineEnd, NEWLINE, toByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { CUT_SHORT, type DecodedFile, failed, hex } from "./decoded.js";

export const BTOA_HEADER = /^xbtoa(?: Begin|5 \d+ ([^ ]+) Begin)\s*$/;
const TRAILER = /^xbtoa End N (\d+) ([\da-f]+) E ([\da-f]+) S ([\da-f]+) R ([\da-f]+)/i;
const FIRST_DIGIT = 0x21;
const BASE = 85;
const FOUR_ZEROS = 0x7a;
const FOUR_BLANKS = 0x79;

/**
 * Decodes the output of `btoa`. The old form has checksums of the data, padded to a multiple of four bytes.
 * Version 5 has checksums of the encoded characters instead, ends each line with a check digit, and names its file.
 * A file with no name gets an empty one.
 */
export function fromBtoa(text: Buffer, budget: Budget): DecodedFile[] {
  const start = text.indexOf("xbtoa");
  const header = start < 0 ? null : BTOA_HEADER.exec(lineAt(text, start));
  if (!header) return [];
  const name = header[1] === "-" ? "" : (header[1] ?? "");
  const body = lineEnd(text, start);
  const close = text.indexOf("\nxbtoa End", body);
  const { data, sums } = decode(text.subarray(body, close < 0 ? undefined : close), header[1] !== undefined, budget);
  const [, length, ...declared] = (close < 0 ? null : TRAILER.exec(lineAt(text, close + 1))) ?? [];
  if (length === undefined) return [{ name, data, fault: CUT_SHORT }];
  const size = Number(length);
  // A 64-bit btoa prints longer sums, with the same low half.
  const [hexSize, ...declaredSums] = declared.map((digits) => Number.parseInt(digits.slice(-8), 16));
  const show = (values: readonly number[]): string => values.map((value) => hex(value, 1)).join("-");
  const check = {
    kind: "btoa",
    declared: show(declaredSums),
    actual: show([sums.xor, sums.total, sums.rotated]),
  } as const;
  const hasItsSize = hexSize === size && Math.ceil(size / 4) * 4 === data.length;
  const fault = hasItsSize ? undefined : failed("does not have the length that it declares");
  return [{ name, data: data.subarray(0, size), check, fault }];
}

function lineAt(bytes: Buffer, start: number): ByteString {
  return toByteString(bytes, start, Math.min(lineEnd(bytes, start), start + 2048));
}

class Checksums {
  xor = 0;
  total = 0;
  rotated = 0;

  add(byte: number): void {
    this.xor ^= byte;
    this.total = (this.total + byte + 1) | 0;
    this.rotated = (((this.rotated << 1) | (this.rotated >>> 31)) + byte) | 0;
  }
}

function decode(text: Buffer, version5: boolean, budget: Budget): { data: Buffer; sums: Checksums } {
  budget.scan(text.length * 4);
  let size = text.length;
  for (let at = 0; at < text.length; at++) if (text[at] === FOUR_ZEROS || text[at] === FOUR_BLANKS) size += 3;
  budget.produce(size);
  const data = Buffer.allocUnsafe(size);
  const sums = new Checksums();
  let [length, word, digits] = [0, 0, 0];
  for (let at = 0; at < text.length; at++) {
    const char = text[at] as number;
    const isCheckDigit = version5 && [NEWLINE, 0x0d, undefined].includes(text[at + 1]);
    if (char < FIRST_DIGIT || isCheckDigit) continue;
    if (version5) sums.add(char);
    if (char === FOUR_ZEROS || char === FOUR_BLANKS) word = char === FOUR_ZEROS ? 0 : 0x20202020;
    else {
      word = word * BASE + char - FIRST_DIGIT;
      if (++digits < 5) continue;
    }
    length = data.writeUInt32BE(word >>> 0, length);
    word = digits = 0;
  }
  if (!version5) for (let at = 0; at < length; at++) sums.add(data[at] as number);
  return { data: data.subarray(0, length), sums };
}
