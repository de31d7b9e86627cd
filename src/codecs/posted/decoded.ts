import type { ByteString } from "../../core/bytes.js";
import type { Content } from "../../core/content.js";
import type { Check } from "../../core/members.js";

/** A file that was posted as lines of text. */
export interface DecodedFile {
  readonly name: ByteString;
  readonly data: Buffer | Content;
  readonly mode?: number | undefined;
  /** The checksum that the encoding holds for it. */
  readonly check?: Omit<Check, "passed"> | undefined;
  /** What is wrong with it, apart from that checksum. */
  readonly fault?: Fault | undefined;
}

export interface Fault {
  readonly damage: "failed" | "incomplete";
  /** Completes the sentence "The encoded text ...". */
  readonly reason: string;
}

export const CUT_SHORT: Fault = { damage: "incomplete", reason: "is cut short" };

export function failed(reason: string): Fault {
  return { damage: "failed", reason };
}

export function hex(value: number, digits: number): string {
  return (value >>> 0).toString(16).padStart(digits, "0");
}

/** For each byte, its place in an alphabet, or -1. */
export function valuesOf(alphabet: string): Int8Array {
  const values = new Int8Array(256).fill(-1);
  for (let index = 0; index < alphabet.length; index++) values[alphabet.charCodeAt(index)] = index;
  return values;
}
