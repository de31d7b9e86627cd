import { type ByteString, toByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import type { Source } from "../../sandbox/streams.js";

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

/** Reads a source line by line, and takes no more of it than has been asked for. */
export class LineReader {
  private readonly bytes: Buffer;
  private readonly base: number;
  private at = 0;
  /** Whether the last line read had its separator. */
  terminated = true;

  constructor(
    private readonly source: Source,
    private readonly budget: Budget,
  ) {
    this.base = source.position;
    this.bytes = source.read();
    source.position = this.base;
  }

  get ended(): boolean {
    return this.at >= this.bytes.length;
  }

  next(separator = 0x0a): ByteString | undefined {
    if (this.ended) return undefined;
    const start = this.at;
    const found = this.bytes.indexOf(separator, start);
    const end = found < 0 ? this.bytes.length : found;
    this.terminated = found >= 0;
    this.moveTo(end + 1);
    checkLength(this.budget, end - start);
    this.budget.step(LINE_COST + (end - start) / 1024);
    return toByteString(this.bytes, start, end);
  }

  /** All that is left, without a copy. */
  rest(): Buffer {
    const rest = this.at === 0 ? this.bytes : this.bytes.subarray(this.at);
    this.moveTo(this.bytes.length);
    return rest;
  }

  private moveTo(offset: number): void {
    this.at = Math.min(offset, this.bytes.length);
    this.source.position = this.base + this.at;
  }
}
