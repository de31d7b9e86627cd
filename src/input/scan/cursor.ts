import { type ByteString, lineEnd, NEWLINE, toByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { LONGEST_LOOK } from "./line-kinds.js";

export interface HereDocument {
  readonly delimiter: ByteString;
  readonly stripsTabs: boolean;
}

const STEPS_PER_LINE = 0.2;

/** Walks a text by lines, and jumps over here-documents without reading them. */
export class Cursor {
  /** Where the current line begins. */
  offset = 0;
  /** Where the next line begins. */
  next = 0;
  /** The beginning of the current line. */
  line: ByteString = "";

  constructor(
    readonly bytes: Buffer,
    private readonly budget: Budget,
  ) {}

  advance(): boolean {
    if (this.next >= this.bytes.length) return false;
    this.budget.step(STEPS_PER_LINE);
    const end = lineEnd(this.bytes, this.next);
    this.offset = this.next;
    this.line = toByteString(this.bytes, this.offset, Math.min(end, this.offset + LONGEST_LOOK));
    this.next = Math.min(end + 1, this.bytes.length);
    return true;
  }

  /** The beginning of the next line. */
  peek(): ByteString {
    return toByteString(this.bytes, this.next, Math.min(lineEnd(this.bytes, this.next), this.next + LONGEST_LOOK));
  }

  /** Moves past a body that begins on the next line. False if it has no closing line. */
  skip(document: HereDocument): boolean {
    const end = closingLineEnd(this.bytes, this.next, document);
    this.budget.scan((end ?? this.bytes.length) - this.next);
    this.next = end ?? this.bytes.length;
    return end !== undefined;
  }
}

/** The offset after the first closing line at or after `from`, which is the start of a line. */
export function closingLineEnd(bytes: Buffer, from: number, document: HereDocument): number | undefined {
  const { delimiter, stripsTabs } = document;
  const needle = stripsTabs ? `${delimiter}\n` : `\n${delimiter}\n`;
  for (let at = from - 1; ; ) {
    at = bytes.indexOf(needle, Math.max(at, 0), "latin1");
    if (at < 0) break;
    let before = stripsTabs ? at - 1 : at;
    while (bytes[before] === 0x09) before--;
    at += needle.length;
    if (bytes[before] === NEWLINE) return at;
  }
  const last = bytes.length - delimiter.length - 1;
  return last >= from - 1 && toByteString(bytes, last) === `\n${delimiter}` ? bytes.length : undefined;
}
