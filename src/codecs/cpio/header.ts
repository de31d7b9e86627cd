import { toByteString } from "../../core/bytes.js";
import type { Entry } from "../entries.js";
import { CORRUPT } from "../fault.js";
import type { Input } from "../input.js";

export const TRAILER = "TRAILER!!!";

interface Header {
  /** The first bytes, which tell the form. */
  readonly magic: string;
  /** The device and the inode, which the names of one file share. */
  readonly identity: string;
  readonly mode: number;
  readonly links: number;
  readonly mtime: number;
  readonly nameLength: number;
  readonly size: number;
  /** The name and the data are each padded to a multiple of this. */
  readonly alignment: number;
  /** The sum of the data's bytes, in the one form that has it. */
  readonly sum?: number | undefined;
}

export interface Item {
  entry: Entry;
  readonly header: Header;
  readonly isNamePlain: boolean;
}

export function readHeader(input: Input): Header {
  const magic = input.take(6);
  const text = toByteString(magic);
  if (text === "070701" || text === "070702") {
    const field = readFields(input, /^[0-9a-f]*$/i, 16, Array<number>(13).fill(8));
    return {
      magic: text,
      identity: `${field(7)} ${field(8)} ${field(0)}`,
      ...{ mode: field(1), links: field(4), mtime: field(5), size: field(6), nameLength: field(11) },
      alignment: 4,
      sum: text === "070702" ? field(12) : undefined,
    };
  }
  if (text === "070707") {
    const field = readFields(input, /^[0-7]*$/, 8, [6, 6, 6, 6, 6, 6, 6, 11, 6, 11]);
    return {
      magic: text,
      identity: `${field(0)} ${field(1)}`,
      ...{ mode: field(2), links: field(5), mtime: field(7), nameLength: field(8), size: field(9) },
      alignment: 1,
    };
  }
  const bytes = Buffer.concat([magic, input.take(20)]);
  if (bytes[0] === 0x71) bytes.swap16();
  const word = (index: number): number => bytes.readUInt16LE(2 * index);
  const long = (index: number): number => word(index) * 2 ** 16 + word(index + 1);
  if (word(0) !== 0o70707) throw CORRUPT;
  return {
    magic: text.slice(0, 2),
    identity: `${word(1)} ${word(2)}`,
    ...{ mode: word(3), links: word(6), mtime: long(8), nameLength: word(10), size: long(11) },
    alignment: 2,
  };
}

function readFields(input: Input, digits: RegExp, radix: number, widths: readonly number[]): (index: number) => number {
  const values = widths.map((width) => {
    const text = toByteString(input.take(width));
    if (!digits.test(text)) throw CORRUPT;
    return Number.parseInt(text, radix);
  });
  return (index) => values[index] as number;
}
