import type * as Bash from "unbash";
import { parse } from "unbash";
import { lineEnd, NEWLINE } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { Converter, chargeOpeners, firstError } from "./convert.js";
import { groupLines, type Unit } from "./lines.js";
import { type Excerpt, type Unclosed, Window } from "./window.js";

export const RUNS_INTO_DATA = "the command runs on into binary data";

interface Reading {
  readonly excerpt: Excerpt;
  readonly error: Bash.ParseError | undefined;
  /** The units that are certainly whole. */
  readonly units: readonly Unit[];
  /** The one that holds the error or the end of the window. */
  readonly rest: Unit | undefined;
  /** True if the text ends inside a here-document. */
  readonly endsOpen: boolean;
  readonly unclosed: Unclosed | undefined;
}

/**
 * Reads a script a window at a time, so that a long one is never in memory as one tree and a payload is never parsed.
 * A line with a syntax error becomes an `invalid` unit, and the rest is read as if that line were blank.
 */
export class Reader {
  private ready: Unit[] = [];
  private taken = 0;
  private readonly window: Window;

  constructor(
    private readonly bytes: Buffer,
    private position: number,
    private readonly budget: Budget,
    firstWindow?: number,
    /** True if the script names bash, so that no Bourne reading is wanted. */
    private readonly asBash = false,
  ) {
    this.window = new Window(bytes, firstWindow);
  }

  next(): Unit | undefined {
    const unit = this.peek(0);
    if (++this.taken >= this.ready.length) [this.ready, this.taken] = [[], 0];
    return unit;
  }

  /** The unit that `next` would give after `distance` others. */
  peek(distance: number): Unit | undefined {
    while (this.taken + distance >= this.ready.length && this.position < this.bytes.length) this.readWindow();
    return this.ready[this.taken + distance];
  }

  /** The units that are parsed already, and that `next` has still to give. */
  get parsed(): readonly Unit[] {
    return this.ready.slice(this.taken);
  }

  private readWindow(): void {
    const { position, window } = this;
    const end = window.end(position);
    const isLast = end === this.bytes.length;
    const { excerpt, error, units, rest, unclosed, endsOpen } = this.read(end);
    const { text } = excerpt;
    for (const unit of units) this.ready.push(unit);
    const isWhole = !error && (isLast || (!endsOpen && text.endsWith("\n") && !text.endsWith("\\\n")));
    const isCutOff = error && isLast && (endsOpen || error.pos >= text.trimEnd().length);
    if (isCutOff && rest && endsOpen && this.bytes.includes(0, rest.start)) {
      // A here-document has lost its closing line, and swallowed the payload.
      this.ready.push(invalidUnit(rest.start, RUNS_INTO_DATA));
      this.position = end;
    } else if (isWhole || (isCutOff && rest)) {
      // A text that stops in mid-command still gives what it has.
      if (error && !endsOpen) this.ready.push(invalidUnit(rest?.start ?? position, error.message, true));
      if (rest) this.ready.push(rest);
      this.position = end;
    } else {
      this.position = rest?.start ?? position;
      if (error && (isLast || isCertain(error, text))) this.leaveOut(excerpt.offsetAt(error.pos), error.message);
      else if (units.length === 0) window.grow(end, unclosed);
    }
    if (this.position > position) window.moveOn(this.position);
  }

  private read(end: number): Reading {
    const excerpt = this.window.excerpt(this.position, end);
    const { text } = excerpt;
    this.budget.scan(text.length * (4 + this.window.gapCount / 16));
    chargeOpeners(text, this.budget);
    const script = parse(text);
    this.budget.step((script.errors?.length ?? 0) / 4);
    const error = firstError(script, this.budget);
    const converter = new Converter(excerpt, this.budget, this.asBash);
    const units = groupLines(script, excerpt, converter, error?.pos);
    const endsOpen = converter.hereDocumentsEnd > text.length;
    return { excerpt, error, rest: units.pop(), units, endsOpen, unclosed: converter.firstUnclosed };
  }

  private leaveOut(errorAt: number, message: string): void {
    const { bytes, window } = this;
    const last = Math.min(errorAt, bytes.length - 1);
    const line = Math.max(this.position, last > 0 ? bytes.lastIndexOf(NEWLINE, last - 1) + 1 : 0);
    // If that line is out already, the fault is in the command's first line.
    const start = [line, this.position].find((each) => window.leaveOut(each));
    if (start === undefined) {
      this.position = Math.min(lineEnd(bytes, this.position) + 1, bytes.length);
      return;
    }
    // Whole commands before the bad line run before the error is reported.
    const before = start > this.position ? this.read(start) : undefined;
    if (before && !before.error && !before.endsOpen) {
      for (const unit of before.rest ? [...before.units, before.rest] : before.units) this.ready.push(unit);
      this.position = start;
    }
    this.ready.push(invalidUnit(start, message));
  }
}

/** Any other error may only mean that the window is too short. A header's `<address>` lacks a redirection's target. */
function isCertain({ message, pos }: Bash.ParseError, text: string): boolean {
  return message.startsWith("unexpected token") || (message === "expected redirect target" && text[pos] === "\n");
}

function invalidUnit(start: number, message: string, isCutOff = false): Unit {
  return {
    command: { kind: "invalid", offset: start, message, isCutOff, recovered: undefined },
    start,
    holdsMember: false,
    needsBash: false,
  };
}
