import { NEWLINE } from "./bytes.js";
import { Content } from "./content.js";
import type { CheckKind, FormatCheckKind } from "./members.js";
import { createHash, type HashKind } from "./platform.js";
import { posixCrc } from "./posix-crc.js";

/**
 * Measures some bytes. The first value is what today's program prints, in decimal or lower-case hex.
 * Any others are what the same program prints on other systems: for `sum`, BSD comes first and System V second.
 */
export function measureBytes(kind: CheckKind, data: Buffer | Content): [string, ...string[]] {
  const content = Content.of(data);
  switch (kind) {
    case "size":
      return [String(content.length)];
    case "lines":
      return [String(fold(content, countLines))];
    case "words":
      return countWords(content);
    case "sum":
      return [String(fold(content, bsdSum)), String(foldTo16Bits(fold(content, addBytes)))];
    case "cksum":
      return [String(posixCrc(content))];
    default:
      if (isFormatCheck(kind)) throw new TypeError(`a ${kind} check is taken by the reader of its format`);
      return [digestOf(kind, content)];
  }
}

export function isFormatCheck(kind: CheckKind): kind is FormatCheckKind {
  return kind === "vms-checksum" || kind === "crc32" || kind === "crc16" || kind === "btoa";
}

/** In lower-case hex. */
export function digestOf(kind: HashKind, data: Buffer | Content): string {
  const hash = createHash(kind);
  for (const piece of Content.of(data).pieces()) hash.update(piece);
  return hash.digest().toString("hex");
}

function fold(content: Content, add: (total: number, bytes: Buffer) => number): number {
  let total = 0;
  for (const piece of content.pieces()) total = add(total, piece);
  return total;
}

function countLines(before: number, bytes: Buffer): number {
  let lines = 0;
  for (let at = 0; at < bytes.length; at++) if (bytes[at] === NEWLINE) lines++;
  return before + lines;
}

/** By POSIX; by GNU, where only a printing character starts a word; and by V7, where form feeds do not end one. */
function countWords(content: Content): [string, string, string] {
  let [posix, gnu, v7] = [0, 0, 0];
  let [inPosix, inGnu, inV7] = [false, false, false];
  for (const bytes of content.pieces()) {
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at] as number;
      if (byte === 32 || (byte >= 9 && byte <= 13)) {
        inPosix = inGnu = false;
        if (byte === 32 || byte <= NEWLINE) inV7 = false;
        continue;
      }
      if (!inPosix) posix++;
      inPosix = true;
      if (byte < 32 || byte > 126) continue;
      if (!inGnu) gnu++;
      if (!inV7) v7++;
      inGnu = inV7 = true;
    }
  }
  return [String(posix), String(gnu), String(v7)];
}

function bsdSum(before: number, bytes: Buffer): number {
  let sum = before;
  for (let at = 0; at < bytes.length; at++) sum = ((sum >> 1) + ((sum & 1) << 15) + (bytes[at] as number)) & 0xffff;
  return sum;
}

function addBytes(before: number, bytes: Buffer): number {
  let total = before;
  for (let at = 0; at < bytes.length; at++) total = (total + (bytes[at] as number)) | 0;
  return total;
}

function foldTo16Bits(total: number): number {
  const folded = (total & 0xffff) + (total >>> 16);
  return (folded & 0xffff) + (folded >>> 16);
}
