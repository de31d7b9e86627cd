import { type ByteString, NEWLINE, toBytes } from "../../core/bytes.js";

/** A here-document whose closing line lies beyond the window. */
export interface Unclosed {
  readonly delimiter: ByteString;
  /** Where its body begins in the input. */
  readonly start: number;
}

const SMALLEST = 1 << 11;
const USUAL = 1 << 17;

/** Decides how much of a script to parse at once. It grows until it holds one whole command. */
export class Window {
  private hasGrown = false;
  /** The ranges that it grew over which are known to be a member's text. */
  private bodies: [start: number, end: number][] = [];

  constructor(
    private readonly bytes: Buffer,
    private size = USUAL,
  ) {}

  /** At the end of a line, and short of any binary data unless the command has proved to go on into it. */
  end(start: number): number {
    const text = this.bytes.subarray(start, start + this.size);
    const binary = this.hasGrown ? -1 : text.indexOf(0);
    if (binary < 0 && start + text.length === this.bytes.length) return this.bytes.length;
    const lastLineEnd = text.lastIndexOf(NEWLINE, binary < 0 ? text.length : binary);
    return start + (lastLineEnd < 0 ? text.length : lastLineEnd + 1);
  }

  /** The text from `start` to `end` held no whole command. */
  grow(start: number, end: number, unclosed: Unclosed | undefined): void {
    this.hasGrown = true;
    if (unclosed) {
      const closing = toBytes(`\n${unclosed.delimiter}\n`);
      const found = this.bytes.indexOf(closing, Math.max(end - closing.length + 1, unclosed.start - 1));
      const bodyEnd = found < 0 ? this.bytes.length : found + 1;
      this.bodies = [...this.bodies.filter(([from]) => from < unclosed.start), [unclosed.start, bodyEnd]];
      this.size = Math.max(this.size, bodyEnd + closing.length - start);
    }
    // Growing by a share of what is known keeps the repeated parsing linear; one long member need not count.
    const longest = this.bodies.reduce((most, [from, to]) => Math.max(most, to - from), 0);
    this.size += 3 * Math.max(this.size - longest, SMALLEST);
  }

  /** Some commands were taken. */
  moveOn(): void {
    this.size = Math.min(this.size * 2, USUAL);
    this.hasGrown = false;
    this.bodies = [];
  }

  /** After a syntax error more are likely, and each means parsing the window again. */
  shrink(): void {
    this.size = SMALLEST;
  }

  /** The pieces of `text`, which begins at `start`, that may be commands. */
  withoutBodies(text: ByteString, start: number): ByteString[] {
    const edges = [start, ...this.bodies.flat(), start + text.length];
    return edges.flatMap((from, index) => (index % 2 ? [] : text.slice(from - start, (edges[index + 1] ?? 0) - start)));
  }
}
