import { type ByteString, NEWLINE, toByteString } from "../../../core/bytes.js";
import { type Content, PIECE } from "../../../core/content.js";
import type { Budget } from "../../../core/limits.js";
import type { Source } from "../../../sandbox/streams.js";
import type { Call } from "../../call.js";
import { forEachOperand } from "../command-line/operands.js";
import { Output } from "./output.js";
import { checkLength, LINE_COST } from "./strings.js";

const NOTHING: Buffer = Buffer.alloc(0);
/** What is sought is usually near the start, so reads begin small and grow. */
const FIRST_WINDOW = 2 ** 14;
/** The least that a real program takes from a pipe at once. */
const PIPE_READ = 4096;

/** Reads a source line by line in flat memory, and takes no more of it than has been asked for. */
export class LineReader {
  /** Whether the last line read had its separator. */
  terminated = true;
  /** Where the next line starts. */
  offset = 0;
  readonly content: Content;
  private readonly base: number;
  private window = NOTHING;
  private windowStart = 0;

  constructor(
    private readonly source: Source,
    private readonly budget: Budget,
  ) {
    this.base = source.position;
    this.content = source.peek();
  }

  get ended(): boolean {
    return this.offset >= this.content.length;
  }

  next(separator = NEWLINE): ByteString | undefined {
    if (this.ended) return undefined;
    const start = this.offset;
    let found = this.window.indexOf(separator, start - this.windowStart);
    while (found < 0 && this.widen()) found = this.window.indexOf(separator);
    const end = found < 0 ? this.content.length : this.windowStart + found;
    this.terminated = found >= 0;
    this.moveTo(end + 1);
    checkLength(this.budget, end - start);
    this.budget.step(LINE_COST + (end - start) / 1024);
    return toByteString(this.window, start - this.windowStart, end - this.windowStart);
  }

  /** Moves to the start of the next line that holds `text`, or to the end, and gives what it passed. */
  skipTo(text: ByteString): Content {
    const start = this.offset;
    const near = this.window.indexOf(text, start - this.windowStart, "latin1");
    const found = near < 0 ? this.content.indexOf(text, start) : this.windowStart + near;
    let end = this.content.length;
    if (near >= 0) end = Math.max(this.windowStart + this.window.lastIndexOf(NEWLINE, near) + 1, start);
    else if (found >= 0) end = start + this.content.slice(start, found).lastIndexOf(NEWLINE) + 1;
    this.budget.scan(end - start);
    this.moveTo(end);
    return this.content.slice(start, end);
  }

  /** All that is left, without reading it. */
  rest(): Content {
    const rest = this.content.slice(this.offset);
    this.moveTo(this.content.length);
    return rest;
  }

  /** Reads on from the start of the current line. Gives false if there is no more. */
  private widen(): boolean {
    const held = this.windowStart + this.window.length - this.offset;
    if (this.offset + held >= this.content.length) return false;
    checkLength(this.budget, held);
    const size = Math.max(Math.min(this.window.length * 2, PIECE), FIRST_WINDOW, held * 2);
    this.windowStart = this.offset;
    this.window = this.content.read(this.offset, this.offset + size);
    return true;
  }

  private moveTo(offset: number): void {
    this.offset = Math.min(offset, this.content.length);
    this.source.position = this.base + this.offset;
  }
}

/** For a program that stops early. Today's put back what they read too far only if it came from a file. */
export function stopReading({ caller }: Call, source: Source): void {
  if (caller.bash && !source.isFile && source.peek().length < PIPE_READ) source.take();
}

/** Prints what `change` makes of each line of each input. Gives the status. */
export function mapLines(
  call: Call,
  paths: readonly ByteString[],
  change: (line: ByteString, terminated: boolean) => ByteString,
): number {
  const output = Output.standard(call);
  const status = forEachOperand(call, paths, (path) => {
    const reader = new LineReader(call.open(path), call.budget);
    for (let line = reader.next(); line !== undefined; line = reader.next())
      output.write(change(line, reader.terminated));
  });
  output.flush();
  return status;
}

/** The content in slices of about one piece, each of whole lines. */
export function* blocksOfLines(content: Content): Generator<Content> {
  for (let start = 0, end = 0; start < content.length; start = end) {
    end = (start + PIECE < content.length && content.indexOf(NEWLINE, start + PIECE) + 1) || content.length;
    yield content.slice(start, end);
  }
}
