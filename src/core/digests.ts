import { NEWLINE } from "./bytes.js";
import type { CheckKind } from "./members.js";

/**
 * Measures some bytes. The first value is what today's program prints, in decimal or lower-case hex.
 * Any others are what the same program prints on other systems: for `sum`, BSD comes first and System V second.
 */
export function measureBytes(kind: CheckKind, bytes: Buffer): [string, ...string[]] {
  switch (kind) {
    case "size":
      return [String(bytes.length)];
    case "lines":
      return [String(countLines(bytes))];
    case "words":
      return countWords(bytes);
    case "sum":
      return [String(bsdSum(bytes)), String(systemVSum(bytes))];
    case "cksum":
      return [String(posixCrc(bytes))];
    case "vms-checksum":
      throw new TypeError("a VMS checksum is taken of records, not of bytes");
    default:
      return [process.getBuiltinModule("node:crypto").createHash(kind).update(bytes).digest("hex")];
  }
}

function countLines(bytes: Buffer): number {
  let lines = 0;
  for (let at = 0; at < bytes.length; at++) if (bytes[at] === NEWLINE) lines++;
  return lines;
}

/** By POSIX; by GNU, where only a printing character starts a word; and by V7, where form feeds do not end one. */
function countWords(bytes: Buffer): [string, string, string] {
  let [posix, gnu, v7] = [0, 0, 0];
  let [inPosix, inGnu, inV7] = [false, false, false];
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
  return [String(posix), String(gnu), String(v7)];
}

function bsdSum(bytes: Buffer): number {
  let sum = 0;
  for (let at = 0; at < bytes.length; at++) sum = ((sum >> 1) + ((sum & 1) << 15) + (bytes[at] as number)) & 0xffff;
  return sum;
}

function systemVSum(bytes: Buffer): number {
  let total = 0;
  for (let at = 0; at < bytes.length; at++) total = (total + (bytes[at] as number)) | 0;
  const folded = (total & 0xffff) + (total >>> 16);
  return (folded & 0xffff) + (folded >>> 16);
}

let crcTables: Int32Array | undefined;

/** Eight tables of 256: table n holds the remainder of each byte followed by n zero bytes. */
function makeCrcTables(): Int32Array {
  const tables = new Int32Array(8 * 256);
  for (let index = 0; index < tables.length; index++) {
    let crc = index < 256 ? index << 24 : (tables[index - 256] as number);
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
    tables[index] = crc;
  }
  return tables;
}

/** The CRC of POSIX `cksum`, which covers the length too. It takes eight bytes a round. */
function posixCrc(bytes: Buffer): number {
  crcTables ??= makeCrcTables();
  const tables = crcTables;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const remainder = (word: number, table: number): number =>
    (tables[table + 768 + (word >>> 24)] as number) ^
    (tables[table + 512 + ((word >>> 16) & 255)] as number) ^
    (tables[table + 256 + ((word >>> 8) & 255)] as number) ^
    (tables[table + (word & 255)] as number);
  const addByte = (crc: number, byte: number): number => (crc << 8) ^ (tables[(crc >>> 24) ^ byte] as number);
  let crc = 0;
  let at = 0;
  for (; at + 8 <= bytes.length; at += 8) {
    crc = remainder(crc ^ view.getInt32(at), 1024) ^ remainder(view.getInt32(at + 4), 0);
  }
  for (; at < bytes.length; at++) crc = addByte(crc, bytes[at] as number);
  for (let length = bytes.length; length > 0; length >>>= 8) crc = addByte(crc, length & 255);
  return ~crc >>> 0;
}
