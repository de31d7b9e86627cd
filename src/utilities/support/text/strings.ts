import { type ByteString, toByteString } from "../../../core/bytes.js";
import type { Budget } from "../../../core/limits.js";

/** Half of what V8 allows, so that two strings can always be joined. */
const LONGEST_TEXT = 2 ** 28 - 64;
/** The work of making one short string, in steps. */
export const LINE_COST = 0.05;

/** Call before building a string whose length the archive controls. */
export function checkLength(budget: Budget, length: number): void {
  if (length > Math.min(LONGEST_TEXT, budget.max.outputBytes)) throw budget.exceeded("outputBytes");
}

export function textOf(bytes: Buffer, budget: Budget): ByteString {
  checkLength(budget, bytes.length);
  budget.scan(bytes.length);
  return toByteString(bytes);
}

/** The lines of some bytes, without their line feeds. */
export function linesOf(bytes: Buffer, budget: Budget): ByteString[] {
  return splitText(textOf(bytes, budget), "\n", budget, true);
}

/** As `split`, but charged piece by piece. With `terminated`, a separator at the end starts no further piece. */
export function splitText(text: ByteString, separator: ByteString, budget: Budget, terminated = false): ByteString[] {
  const pieces: ByteString[] = [];
  let start = 0;
  for (let end = text.indexOf(separator); end >= 0; end = text.indexOf(separator, start)) {
    keepItem(budget);
    pieces.push(text.slice(start, end));
    start = end + separator.length;
  }
  if (!terminated || start < text.length) pieces.push(text.slice(start));
  return pieces;
}

/** Charges one more entry of a list in memory, which costs far more than its bytes. */
export function keepItem(budget: Budget): void {
  budget.step(LINE_COST * 2);
}

/** Unlike `String.trimEnd`, this leaves byte A0 alone; unlike a pattern, it takes linear time. */
export function trimEnd(text: ByteString, characters: string): ByteString {
  let end = text.length;
  while (end > 0 && characters.includes(text[end - 1] as string)) end--;
  return text.slice(0, end);
}

/** Only ASCII letters have a case in the C locale. */
export function upperCase(text: ByteString): ByteString {
  return text.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
}

export function lowerCase(text: ByteString): ByteString {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}
