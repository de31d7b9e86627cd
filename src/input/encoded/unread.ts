import { lineEnd, toByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";

/** Lines that are plainly some encoding, though none that is read here. */
export interface UnreadBlock {
  readonly offset: number;
  readonly lines: number;
  /** True if it is OpenPGP's or a certificate's: a key, a signature or a secret, and no file of the posting. */
  readonly isArmour: boolean;
}

const FEWEST_LINES = 6;
const NARROWEST = 40;
const WIDEST = 1024;
/** A rule or a drawing uses few characters. Hexadecimal has sixteen. */
const FEWEST_CHARACTERS = 12;
const ARMOUR = /-----BEGIN [^\n]*\n(?:[^\n]*: [^\n]*\n|\s*\n)*$/;

/** Finds long runs of lines that have one width and no blanks, which only encoders write. */
export function findUnread(bytes: Buffer, from: number, to: number, budget: Budget): UnreadBlock[] {
  const blocks: UnreadBlock[] = [];
  budget.scan((to - from) * 4);
  for (let at = from; at < to; ) {
    const width = lineEnd(bytes, at) - at;
    let end = at + width + 1;
    if (width >= NARROWEST && width <= WIDEST && isSolid(bytes, at, width)) {
      while (end < to && lineEnd(bytes, end) === end + width && isSolid(bytes, end, width)) end += width + 1;
    }
    const lines = (end - at) / (width + 1);
    if (lines >= FEWEST_LINES && new Set(bytes.subarray(at, Math.min(end, at + WIDEST))).size > FEWEST_CHARACTERS) {
      blocks.push({ offset: at, lines, isArmour: ARMOUR.test(toByteString(bytes, Math.max(at - 512, 0), at)) });
    }
    at = end;
  }
  return blocks;
}

function isSolid(bytes: Buffer, start: number, width: number): boolean {
  for (let at = start; at < start + width - 1; at++) if ((bytes[at] as number) <= 0x20) return false;
  return true;
}
