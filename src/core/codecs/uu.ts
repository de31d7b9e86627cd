import { type ByteString, lineEnd, NEWLINE, toByteString } from "../bytes.js";
import type { Budget } from "../limits.js";
import { decodeBase64 } from "./base64.js";

export interface UuHeader {
  readonly name: ByteString;
  readonly mode: number;
  readonly base64: boolean;
  /** The offset of the `begin` line. */
  readonly start: number;
  /** The offset of the first line of data. */
  readonly body: number;
}

export interface UuBody {
  readonly data: Buffer;
  /** The offset after the closing line. */
  readonly end: number;
  /** `incomplete` if there is no closing line; `failed` if some line was not encoded data. */
  readonly damage: "failed" | "incomplete" | undefined;
}

const HEADER = /^begin(-base64)?(-encoded)? +([0-7]{1,7}) +([^ \r][^\r]*)/;
const LONGEST_HEADER = 8192;
const RETURN = 0x0d;
const BLANK = 0x20;
const BACKQUOTE = 0x60;

/** Finds the next `begin MODE NAME` or `begin-base64 MODE NAME` line. */
export function findUuHeader(bytes: Buffer, from = 0): UuHeader | undefined {
  for (let start = bytes.indexOf("begin", from); start >= 0; ) {
    const end = lineEnd(bytes, start);
    const startsLine = start === from || bytes[start - 1] === NEWLINE;
    const match = startsLine && HEADER.exec(toByteString(bytes, start, Math.min(end, start + LONGEST_HEADER)));
    if (match) {
      const [, base64, encodedName, mode = "", written = ""] = match;
      const name = encodedName ? toByteString(Buffer.from(written, "base64")) : written;
      const body = Math.min(end + 1, bytes.length);
      return { name, mode: Number.parseInt(mode, 8) & 0o7777, base64: Boolean(base64), start, body };
    }
    start = bytes.indexOf("begin", end);
  }
  return undefined;
}

/** Decodes the data that follows a header. The output is charged to `budget` before it is allocated. */
export function decodeUu(bytes: Buffer, header: UuHeader, budget: Budget): UuBody {
  return header.base64 ? decodeBase64Body(bytes, header.body, budget) : decodeClassicBody(bytes, header.body, budget);
}

function decodeBase64Body(bytes: Buffer, body: number, budget: Budget): UuBody {
  const close = bytes.indexOf("\n====", body - 1);
  const { data, foreign, cut } = decodeBase64(bytes.subarray(body, close < 0 ? bytes.length : close + 1), budget);
  if (close < 0) return { data, end: bytes.length, damage: "incomplete" };
  const end = Math.min(lineEnd(bytes, close + 1) + 1, bytes.length);
  return { data, end, damage: foreign || cut ? "failed" : undefined };
}

function decodeClassicBody(bytes: Buffer, body: number, budget: Budget): UuBody {
  const { stop, size } = survey(bytes, body);
  budget.scan(stop - body);
  budget.produce(size);
  // A line's last group may write two bytes beyond its count.
  const data = Buffer.allocUnsafe(size + 2);
  let length = 0;
  let damaged = false;
  let shortLines = false;
  for (let start = body, next = body; start < stop; start = next) {
    next = endOfLine(bytes, start) + 1;
    const end = bytes[next - 2] === RETURN ? next - 2 : next - 1;
    if (end <= start) continue;
    const count = declaredCount(bytes[start] as number);
    if (count < 0 || !decodeLine(bytes, start + 1, end, data, length, count)) damaged = true;
    else {
      length += count;
      shortLines ||= (end - start - 1) * 3 < count * 4;
    }
  }
  // Mail strips trailing blanks, which stand for zeros. An encoder that writes backquotes left none to strip.
  if (shortLines && usesBackquotes(bytes.subarray(body, stop))) damaged = true;
  const damage = stop === bytes.length ? "incomplete" : damaged ? "failed" : undefined;
  return { data: data.subarray(0, length), end: Math.min(lineEnd(bytes, stop) + 1, bytes.length), damage };
}

/** Finds the `end` line, and the most bytes that the lines before it can give. */
function survey(bytes: Buffer, body: number): { stop: number; size: number } {
  let size = 0;
  for (let start = body; start < bytes.length; start = endOfLine(bytes, start) + 1) {
    const count = declaredCount(bytes[start] as number);
    if (count >= 0) size += count;
    else if (bytes[start] === 0x65 && /^end(\s|$)/.test(toByteString(bytes, start, start + 4))) {
      return { stop: start, size };
    }
  }
  return { stop: bytes.length, size };
}

/** Lines are short, so a loop beats a call into `Buffer.indexOf`. */
function endOfLine(bytes: Buffer, start: number): number {
  let end = start;
  while (end < bytes.length && bytes[end] !== NEWLINE) end++;
  return end;
}

function declaredCount(char: number): number {
  return char < BLANK || char > BACKQUOTE ? -1 : (char - BLANK) & 63;
}

/** Gives false if the line holds a character that no encoder writes. Characters beyond `count` are ignored. */
function decodeLine(bytes: Buffer, start: number, end: number, data: Buffer, offset: number, count: number): boolean {
  const needed = Math.min(end, start + Math.ceil((count * 4) / 3));
  let outOfRange = 0;
  for (let at = start, to = offset; to < offset + count; to += 3) {
    let group = 0;
    for (const groupEnd = at + 4; at < groupEnd; at++) {
      const value = at < needed ? (bytes[at] as number) - BLANK : 0;
      outOfRange |= value | (64 - value);
      group = (group << 6) | (value & 63);
    }
    data[to] = group >> 16;
    data[to + 1] = group >> 8;
    data[to + 2] = group;
  }
  return outOfRange >= 0;
}

function usesBackquotes(lines: Buffer): boolean {
  const first = lines.indexOf(BACKQUOTE);
  return first > 0 && lines[first - 1] !== NEWLINE && !lines.includes(BLANK);
}
