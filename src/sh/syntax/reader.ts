import { constants } from "node:buffer";
import type * as Bash from "unbash";
import { parse } from "unbash";
import { type ByteString, lineEnd, NEWLINE, toByteString } from "../../core/bytes.js";
import { SafesharError } from "../../core/errors.js";
import type { Budget } from "../../core/limits.js";
import { Converter, chargeHereDocuments, firstError } from "./convert.js";
import type { Command } from "./tree.js";
import { Window } from "./window.js";

/** What a shell reads before it runs anything: a line, with whatever the line opens. */
export interface Unit {
  readonly command: Command;
  /** The start of its first line. */
  readonly start: number;
  /** True if it has a here-document that looks like a member. */
  readonly holdsMember: boolean;
}

/**
 * Reads a script a window at a time, so that a long one is never in memory as one tree and a payload is never parsed.
 * A line with a syntax error becomes an `invalid` unit, and the rest is read as if that line were blank.
 */
export class Reader {
  private ready: Unit[] = [];
  private taken = 0;
  private readonly window: Window;
  /** The starts of the lines to leave out. */
  private badLines: number[] = [];

  constructor(
    private readonly bytes: Buffer,
    private position: number,
    private readonly budget: Budget,
    firstWindow?: number,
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

  private readWindow(): void {
    const { bytes, position } = this;
    const end = this.window.end(position);
    const isLast = end === bytes.length;
    const text = this.textOf(end);
    const script = this.parse(text);
    const error = firstError(script, this.budget);
    const converter = new Converter({ text, offset: position, bytes }, this.budget);
    const { units, rest } = this.group(script, text, converter, error?.pos);
    const before = this.ready.length;
    for (const unit of units) this.ready.push(unit);

    const endsOpen = converter.hereDocumentsEnd > text.length;
    const isWhole = !error && (isLast || (!endsOpen && text.endsWith("\n") && !text.endsWith("\\\n")));
    const isCutOff = error && isLast && (endsOpen || error.pos >= text.trimEnd().length);
    if (isWhole || (isCutOff && rest)) {
      // A text that stops in mid-command still gives what it has.
      if (error && !endsOpen) this.ready.push(invalidUnit(rest?.start ?? position, error.message));
      if (rest) this.ready.push(rest);
      this.position = end;
    } else {
      this.position = rest?.start ?? position;
      if (error && (isLast || error.message.startsWith("unexpected token"))) this.leaveOut(position + error.pos, error);
      else if (this.ready.length === before) this.window.grow(position, end, converter.firstUnclosed);
    }
    if (this.position > position) this.window.moveOn();
  }

  /** Gives the units that are certainly whole, and the one that holds the error or the end of the window. */
  private group(
    script: Bash.ParsedScript,
    text: ByteString,
    converter: Converter,
    errorAt = Number.POSITIVE_INFINITY,
  ): { units: Unit[]; rest: Unit | undefined } {
    const units: Unit[] = [];
    let open: { commands: Command[]; start: number; members: number } | undefined;
    const close = (): Unit | undefined => {
      if (!open) return undefined;
      const { commands, start, members } = open;
      const command: Command =
        commands.length > 1 ? { kind: "list", offset: start, commands } : (commands[0] as Command);
      return { command, start, holdsMember: converter.members > members };
    };
    let previousEnd = 0;
    for (const statement of script.commands) {
      const gap = text.slice(previousEnd, statement.pos);
      const lineStart = previousEnd + gap.lastIndexOf("\n") + 1;
      const startsLine = gap.includes("\n") && text[lineStart - 2] !== "\\" && lineStart > converter.hereDocumentsEnd;
      if (startsLine && statement.pos > errorAt && lineStart > errorAt) break;
      if (!open || startsLine) {
        if (open) units.push(close() as Unit);
        open = { commands: [], start: this.position + (startsLine ? lineStart : 0), members: converter.members };
      }
      open.commands.push(converter.statement(statement));
      previousEnd = Math.max(previousEnd, statement.end);
    }
    return { units, rest: close() };
  }

  private leaveOut(errorAt: number, error: Bash.ParseError): void {
    const { bytes } = this;
    const last = Math.min(errorAt, bytes.length - 1);
    let start = last > 0 ? bytes.lastIndexOf(NEWLINE, last - 1) + 1 : 0;
    // If that line is out already, the fault is in the command's first line.
    if (start < this.position || this.badLines.includes(start)) start = this.position;
    if (this.badLines.includes(start)) {
      this.position = Math.min(lineEnd(bytes, start) + 1, bytes.length);
      return;
    }
    this.badLines.push(start);
    this.budget.step(this.badLines.length / 16);
    this.window.shrink();
    const before = this.readUpTo(start);
    this.ready.push(...before, invalidUnit(start, error.message));
  }

  /** If the text before a bad line is whole commands, takes them, so that they run before the error is reported. */
  private readUpTo(end: number): Unit[] {
    if (end <= this.position) return [];
    const text = this.textOf(end);
    const script = this.parse(text);
    const converter = new Converter({ text, offset: this.position, bytes: this.bytes }, this.budget);
    if (firstError(script, this.budget)) return [];
    const { units, rest } = this.group(script, text, converter);
    if (converter.hereDocumentsEnd > text.length) return [];
    this.position = end;
    return rest ? [...units, rest] : units;
  }

  private parse(text: ByteString): Bash.ParsedScript {
    this.budget.scan(text.length * 4);
    chargeHereDocuments(this.window.withoutBodies(text, this.position), this.budget);
    return parse(text);
  }

  private textOf(end: number): ByteString {
    if (end - this.position > constants.MAX_STRING_LENGTH) {
      throw new SafesharError("limit", "limit reached: one command is longer than the 512 MB that Node can parse");
    }
    this.badLines = this.badLines.filter((start) => start >= this.position).sort((a, b) => a - b);
    let text = "";
    let from = this.position;
    for (const start of this.badLines) {
      if (start >= end) break;
      const stop = Math.min(lineEnd(this.bytes, start), end);
      text += toByteString(this.bytes, from, start) + " ".repeat(stop - start);
      from = stop;
    }
    return text + toByteString(this.bytes, from, end);
  }
}

function invalidUnit(start: number, message: string): Unit {
  return { command: { kind: "invalid", offset: start, message, recovered: undefined }, start, holdsMember: false };
}
