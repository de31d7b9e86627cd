import { type ByteString, lineEnd, toByteString } from "../../core/bytes.js";
import { closingLineEnd, type HereDocument } from "../../core/here-document.js";
import type { Budget } from "../../core/limits.js";
import { LONGEST_LOOK } from "./line-kinds.js";

const STEPS_PER_LINE = 0.2;

/** Walks a text by lines, and jumps over here-documents without reading them. */
export class Cursor {
  /** Where the current line begins. */
  offset = 0;
  /** Where the next line begins. */
  next = 0;
  /** The beginning of the current line. */
  line: ByteString = "";
  /** Tells, by its offset, a line at which the text is to be cut. */
  stopsAt: ((offset: number) => boolean) | undefined;
  /** Where that was. */
  stop: number | undefined;

  constructor(
    readonly bytes: Buffer,
    private readonly budget: Budget,
  ) {}

  /** A second cursor on the same text, whose next line begins at `offset`. */
  another(offset: number): Cursor {
    return Object.assign(new Cursor(this.bytes, this.budget), { next: offset });
  }

  advance(): boolean {
    if (this.next >= this.bytes.length) return false;
    this.budget.step(STEPS_PER_LINE);
    const end = lineEnd(this.bytes, this.next);
    this.offset = this.next;
    this.line = toByteString(this.bytes, this.offset, Math.min(end, this.offset + LONGEST_LOOK));
    this.next = Math.min(end + 1, this.bytes.length);
    return true;
  }

  /** Whether the text is cut at the current line. If so, no further line is given. */
  stopsHere(): boolean {
    if (!this.stopsAt?.(this.offset)) return false;
    this.stop = this.offset;
    this.next = this.bytes.length;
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
