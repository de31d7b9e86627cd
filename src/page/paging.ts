// Long texts are shown a page at a time. Every page finds its own two ends by one rule, so none loses or repeats a byte.

export const PAGE_BYTES = { Text: 2 ** 17, Hex: 2 ** 14, Script: 2 ** 16 };

/** How far the end of a page may move on, to reach the end of a line. */
export const SLACK = 2 ** 12;

const NEWLINE = 0x0a;
const LONGEST_CHARACTER = 4;

/** Where to cut at or soon after `at`: after a line if one ends near, and never inside a character of UTF-8. */
export function cutNear(bytes: Uint8Array, at: number): number {
  if (at >= bytes.length) return bytes.length;
  const lineEnd = bytes.subarray(at, at + SLACK).indexOf(NEWLINE);
  if (lineEnd >= 0) return at + lineEnd + 1;
  let cut = at;
  while (cut < at + LONGEST_CHARACTER - 1 && ((bytes[cut] ?? 0) & 0xc0) === 0x80) cut++;
  return cut;
}

/** UTF-8 where it is valid, and otherwise Latin-1. */
export function readable(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  }
}
