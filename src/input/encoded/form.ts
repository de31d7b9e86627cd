import { type ByteString, lineEnd, NEWLINE, toByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";

export type Encoding = "uuencode" | "base64" | "xxencode" | "btoa" | "yEnc" | "BinHex";

/** How the lines of one encoding are told from the text around them. Each test is of the current line. */
export interface Form {
  readonly encoding: Encoding;
  /** The character that its opening line begins with. */
  readonly initial: string;
  /** What the line says, if it is the first of a file or of a part that labels itself. */
  opening(lines: Lines): Opening | undefined;
  /** Whether the line is data by its looks alone, with no opening line before it. */
  isPiece(lines: Lines): boolean;
  /** `afterGap` says that other text has come since the last line of data. It may take further lines. */
  isData(lines: Lines, afterGap: boolean): boolean;
  /** `beforeGap` is the last line of data, if other text has come since. It may take further lines. */
  closes(lines: Lines, beforeGap: ByteString | undefined): boolean;
}

export interface Opening {
  /** Empty if the encoding records none. A part that does not begin its file has none. */
  readonly name: ByteString | undefined;
  readonly place?: Place | undefined;
  /** True if the line holds data too. */
  readonly isData?: boolean;
}

/** What a part says of its own place in its file. */
export interface Place {
  readonly title: ByteString;
  readonly number: number;
  readonly total: number | undefined;
  readonly isLast: boolean;
}

/** A checksum shows whether lines were joined rightly, so nothing else need vouch for that. */
export function hasChecksum(encoding: Encoding): boolean {
  return encoding === "btoa" || encoding === "yEnc" || encoding === "BinHex";
}

const LONGEST_LOOK = 1100;
const RETURN = 0x0d;
export const STEPS_PER_LINE = 0.1;

/** One line of a text, and a view of those around it. No CR at the end of a line is shown. */
export class Lines {
  /** Where the current line begins, and where the next one does. */
  at = 0;
  next = 0;
  line: ByteString = "";
  /** No piece begins before here. It spares a long run of near misses from being read again for each line. */
  rejected = 0;

  constructor(
    readonly bytes: Buffer,
    readonly budget: Budget,
  ) {}

  moveTo(offset: number): this {
    this.budget.step(STEPS_PER_LINE);
    this.at = offset;
    this.next = this.after(offset);
    this.line = this.lineAt(offset);
    return this;
  }

  after(offset: number): number {
    return Math.min(lineEnd(this.bytes, offset) + 1, this.bytes.length);
  }

  lineAt(offset: number): ByteString {
    let end = Math.min(lineEnd(this.bytes, offset), offset + LONGEST_LOOK);
    while (end > offset && this.bytes[end - 1] === RETURN) end--;
    return toByteString(this.bytes, offset, end);
  }

  /** The line that ends just before `offset`. */
  lineBefore(offset: number): ByteString {
    return this.lineAt(offset < 2 ? 0 : this.bytes.lastIndexOf(NEWLINE, offset - 2) + 1);
  }

  following(): ByteString[] {
    return toByteString(this.bytes, this.next, this.next + 256).split(/\r*\n/, 4);
  }

  /** True of the last line of a text that stops in the middle of it. */
  get isCutShort(): boolean {
    return this.bytes[this.next - 1] !== NEWLINE;
  }

  /** Whether this line is all of the text, or of a message's body. */
  get isAlone(): boolean {
    const { bytes, at } = this;
    const isFirst = at <= 2 || (at < 4096 && /^\s*$/.test(toByteString(bytes, bytes.indexOf("\n\n") >>> 0, at) || "x"));
    return isFirst && bytes.length - this.next <= 1;
  }
}
