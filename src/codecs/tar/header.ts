import { Content } from "../../core/content.js";

export const BLOCK = 512;

export type Field = readonly [start: number, length: number];

/** The numbers of a header. */
export const FIELDS = {
  mode: [100, 8],
  user: [108, 8],
  group: [116, 8],
  size: [124, 12],
  mtime: [136, 12],
  checksum: [148, 8],
  major: [329, 8],
  minor: [337, 8],
} as const satisfies Record<string, Field>;

/** Whether `data` begins with a tar header. Old archives have no signature, so the header's checksum decides. */
export function isTar(data: Buffer | Content): boolean {
  const bytes = data instanceof Content ? data.read(0, BLOCK) : data;
  const declared = bytes.length < BLOCK ? undefined : numberAt(bytes, ...FIELDS.checksum);
  if (!declared || bytes[FIELDS.checksum[0]] === 0x80) return false;
  let unsigned = 0;
  let highBytes = 0;
  for (let at = 0; at < BLOCK; at++) {
    const byte = at >= 148 && at < 156 ? 0x20 : (bytes[at] as number);
    unsigned += byte;
    highBytes += byte >> 7;
  }
  // Some old programs added signed bytes.
  return declared === unsigned || declared === unsigned - 256 * highBytes;
}

/** Octal, or base 256 where the first byte is 0x80. As GNU tar does, it skips one NUL before the digits. */
export function numberAt(header: Buffer, start: number, length: number): number | undefined {
  if (header[start] === 0x80) return header.subarray(start + 1, start + length).reduce((sum, b) => sum * 256 + b, 0);
  const digits = /^\0?[ \t-\r]*([0-7]*)(?:[ \t-\r\0]|$)/.exec(header.toString("latin1", start, start + length))?.[1];
  return digits === undefined ? undefined : Number.parseInt(digits || "0", 8);
}

/** Whether it is POSIX's form, which has a prefix for the name. */
export function isUstar(header: Buffer): boolean {
  return header.toString("latin1", 257, 263) === "ustar\0";
}

export function flagOf(header: Buffer): string {
  return String.fromCharCode(header[156] as number);
}
