import { type ByteString, toByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { CUT_SHORT, type DecodedFile, failed, hex, valuesOf } from "./decoded.js";

// BinHex 4.0 (RFC 1741): a header, the data fork and the resource fork, each with a CRC, in run-length code, as text
// between two colons.

const VALUES = valuesOf("!\"#$%&'()*+,-012345689@ABCDEFGHIJKLMNPQRSTUVXYZ[`abcdefhijklmpqr");
const COLON = 0x3a;
const REPEAT = 0x90;
/** After the name: a zero, the type, the creator, the flags and the lengths of the two forks. */
const AFTER_NAME = 19;
const LONGEST_NAME = 63;
const CRC_LENGTH = 2;

interface Header {
  readonly name: ByteString;
  readonly forkLengths: readonly [number, number];
  readonly end: number;
  readonly isSound: boolean;
}

/** Gives the data fork, and the resource fork as `NAME.rsrc` if there is one. */
export function fromBinHex(text: Buffer, budget: Budget): DecodedFile[] {
  const start = text[0] === COLON ? 0 : text.indexOf("\n:") + 1;
  const { bytes, isClosed } = unpack(text.subarray(start + 1), budget);
  const header = readHeader(bytes);
  if (!header) return [];
  budget.scan(bytes.length * 4);
  const files: DecodedFile[] = [];
  let at = header.end;
  for (const [index, length] of header.forkLengths.entries()) {
    const name = index === 0 ? header.name : `${header.name}.rsrc`;
    const data = bytes.subarray(at, at + length);
    at += length + CRC_LENGTH;
    if (index > 0 && length === 0) break;
    if (at > bytes.length) files.push({ name, data, fault: isClosed ? failed("has lost characters") : CUT_SHORT });
    else {
      const declared = hex(bytes.readUInt16BE(at - CRC_LENGTH), 4);
      const fault = header.isSound ? undefined : failed("fails the CRC of its header");
      files.push({ name, data, fault, check: { kind: "crc16", declared, actual: hex(crc16(data), 4) } });
    }
  }
  return files;
}

/** The name in the first lines of a file, from the colon on, if its header is there and passes its CRC. */
export function binHexName(opening: Buffer, budget: Budget): ByteString | undefined {
  const header = readHeader(unpack(opening.subarray(1), budget).bytes);
  return header?.isSound ? header.name : undefined;
}

function readHeader(bytes: Buffer): Header | undefined {
  const nameLength = bytes[0] ?? 0;
  const sum = 1 + nameLength + AFTER_NAME;
  if (nameLength === 0 || nameLength > LONGEST_NAME || bytes.length < sum + CRC_LENGTH) return undefined;
  return {
    // On a Macintosh a slash is a character like any other.
    name: toByteString(bytes, 1, 1 + nameLength).replace(/[/\0]/g, "_"),
    forkLengths: [bytes.readUInt32BE(sum - 8), bytes.readUInt32BE(sum - 4)],
    end: sum + CRC_LENGTH,
    isSound: bytes.readUInt16BE(sum) === crc16(bytes.subarray(0, sum)),
  };
}

/** A character outside the alphabet is left out, and the CRC shows whether that lost anything. */
function unpack(text: Buffer, budget: Budget): { bytes: Buffer; isClosed: boolean } {
  const close = text.indexOf(COLON);
  const end = close < 0 ? text.length : close;
  budget.scan(end * 4);
  budget.produce(end);
  const packed = Buffer.allocUnsafe(end);
  let [length, bits, count] = [0, 0, 0];
  for (let at = 0; at < end; at++) {
    const value = VALUES[text[at] as number] as number;
    if (value < 0) continue;
    bits = (bits << 6) | value;
    count += 6;
    if (count < 8) continue;
    count -= 8;
    packed[length++] = bits >> count;
  }
  return { bytes: expandRuns(packed.subarray(0, length), budget), isClosed: close >= 0 };
}

/** The mark and a count repeat the byte before them. With a count of zero, the mark stands for itself. */
function expandRuns(packed: Buffer, budget: Budget): Buffer {
  let size = packed.length;
  for (let at = packed.indexOf(REPEAT); at >= 0; at = packed.indexOf(REPEAT, at + 2)) size += packed[at + 1] ?? 0;
  budget.produce(size);
  const bytes = Buffer.allocUnsafe(size);
  let length = 0;
  for (let at = 0; at < packed.length; at++) {
    const byte = packed[at] as number;
    const count = byte === REPEAT ? packed[++at] : 0;
    if (count === 0) bytes[length++] = byte;
    else for (let left = count ?? 0, last = bytes[length - 1] ?? 0; left > 1; left--) bytes[length++] = last;
  }
  return bytes.subarray(0, length);
}

/** The CRC of XMODEM, with the polynomial 0x1021. */
function crc16(bytes: Buffer): number {
  let crc = 0;
  for (let at = 0; at < bytes.length; at++) {
    let top = (crc >> 8) ^ (bytes[at] as number);
    top ^= top >> 4;
    crc = ((crc << 8) ^ (top << 12) ^ (top << 5) ^ top) & 0xffff;
  }
  return crc;
}
