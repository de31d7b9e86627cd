import type { Origin, Part } from "../../core/archive.js";
import { type ByteString, lineEnd, toByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { type Piece, sliceOf } from "../records.js";
import { hasPrefix } from "../share/decode.js";
import type { Dialect } from "../share/dialect.js";
import { splitLabel, unquote, withoutComment } from "./line.js";

export interface Statement {
  readonly origin: Origin;
  readonly label: ByteString | undefined;
  /** The command without its dollar sign, label and comment, and with its continuation lines joined. */
  readonly text: ByteString;
  /** The lines that follow, which the command reads as SYS$INPUT. */
  readonly data: Piece[];
  /** The data ends before its closing line, or at the end of a part whose successor is missing. */
  cut?: boolean;
  /** Set on an empty statement that stands for lost text. Its data is the end of some member. */
  readonly gap?: boolean;
  /** Set on the comment in which a generator names itself. */
  readonly banner?: boolean;
}

/** A line that ends or begins a part in the middle of a member. */
export interface Marker {
  readonly ends: boolean;
  readonly number: number;
  readonly joins: Dialect["joins"];
  readonly origin: Origin;
}

export interface Script {
  readonly statements: readonly Statement[];
  /** Lines with a dollar sign in the headers and signatures around the script. */
  readonly prose: readonly Statement[];
  /** The comment lines, in which a generator lists the members. */
  readonly comments: readonly ByteString[];
  readonly markers: readonly Marker[];
  /** The first DECK or EOD that has something after it which does not belong there. */
  readonly stray: Origin | undefined;
}

const DOLLAR = 0x24;
const PLUS = 0x2b;
const MINUS = 0x2d;
const MARKER = /^[-+]{7,20} +(END|START|BEGINNING) +OF +PART +(\d{1,6})\b/i;
const BANNER = /^ ?!.{0,40}(?:created by|Using:) VMS_SHAR/i;
const EOD = /^\$\s*EOD\s*(?:!|$)/i;
/** Not the label `EOD:`, nor an assignment to a symbol of that name. */
const DAMAGED_EOD = /^\$\s*EOD(?:\s+[^\s:=]|(?:\s+[:=]|[^\s:])\s*$)/i;
/** DCL reads only four letters of a verb. */
const DAMAGED_DECK = /^DECK\w$/i;
export const PART_LABEL = /^PART_?(\d{1,6})$/;

/** Reads the parts as one procedure, leaving out what stands between their markers. */
export function readScript(parts: readonly Part[], budget: Budget): Script {
  const reader = new Reader(budget);
  for (const part of parts) reader.read(part);
  return reader.finish();
}

class Reader {
  private readonly statements: Statement[] = [];
  private readonly prose: Statement[] = [];
  private readonly comments: ByteString[] = [];
  private readonly markers: Marker[] = [];
  private part!: Part;
  private at = 0;
  /** The marker that ended a part, until the next part begins. */
  private ended: Marker | undefined;
  /** The line that will close the open DECK; empty for EOD. */
  private deck: ByteString | undefined;
  private stray: Origin | undefined;

  constructor(private readonly budget: Budget) {}

  read(part: Part): void {
    this.part = part;
    this.at = 0;
    this.budget.scan(part.bytes.length);
    while (this.at < part.start) this.readProse();
    while (this.at < part.bytes.length) {
      const marker = this.deck === undefined ? this.markerAt(this.at) : undefined;
      if (marker) this.cross(marker);
      else if (this.deck !== undefined) this.readDeck(this.deck);
      else if (this.ended) this.readBetweenParts();
      else if (part.bytes[this.at] === DOLLAR) this.readCommand();
      else this.readData();
    }
  }

  finish(): Script {
    const { statements, prose, comments, markers, stray } = this;
    const last = statements.at(-1);
    if (last && (this.ended || this.deck !== undefined)) last.cut = true;
    return { statements, prose, comments, markers, stray };
  }

  private get origin(): Origin {
    return { part: this.part, offset: this.at };
  }

  private nextLine(): ByteString {
    const start = this.at;
    const end = lineEnd(this.part.bytes, start);
    this.at = end + 1;
    return toByteString(this.part.bytes, start, end);
  }

  private readProse(): Statement | undefined {
    const { origin } = this;
    const line = this.nextLine();
    if (line[0] !== "$") return undefined;
    this.budget.step();
    const statement = { origin, ...splitLabel(withoutComment(line.slice(1))), data: [] };
    this.prose.push(statement);
    return statement;
  }

  /** A part that begins with a label cannot be the one that goes on with the member. */
  private readBetweenParts(): void {
    const statement = this.readProse();
    if (!statement || !PART_LABEL.test(statement.label ?? "")) return;
    this.prose.pop();
    this.addGap(statement.origin);
    this.statements.push(statement);
    this.ended = undefined;
  }

  private readCommand(): void {
    const { origin } = this;
    const first = this.nextLine().slice(1);
    if (/^\s*!/.test(first)) this.comments.push(first.slice(first.indexOf("!") + 1));
    const lines = [withoutComment(first)];
    for (let last = lines[0] as string; last.endsWith("-") && this.at < this.part.bytes.length; ) {
      lines[lines.length - 1] = last.slice(0, -1);
      const line = this.nextLine();
      last = (/^\s/.test(line) ? " " : "") + withoutComment(line);
      lines.push(last);
    }
    this.budget.step(lines.length);
    const statement = { origin, ...splitLabel(lines.join("").trim()), data: [], banner: BANNER.test(first) };
    if (DAMAGED_DECK.test(statement.text)) this.stray ??= origin;
    const deck = /^DEC(?:K\w?)?\s*(?:\/\s*D\w*\s*(?:[=:]\s*(.*))?)?$/i.exec(statement.text);
    if (deck && this.statements.length > 0) this.deck = unquote(deck[1] ?? "", (run) => run.toUpperCase());
    else this.statements.push(statement);
  }

  private readDeck(closer: ByteString): void {
    const { origin } = this;
    const { bytes } = this.part;
    const first = closer ? closer.charCodeAt(0) : DOLLAR;
    for (let start = this.at; start < bytes.length; start = lineEnd(bytes, start) + 1) {
      if (bytes[start] !== first) continue;
      this.at = start;
      const line = this.nextLine();
      if (closer ? !line.startsWith(closer) : !EOD.test(line)) {
        if (closer || !DAMAGED_EOD.test(line)) continue;
        this.stray ??= { part: this.part, offset: start };
      }
      this.addData(origin, start);
      // What follows the closing line is no longer the command's input.
      this.statements.push({ origin: { part: this.part, offset: start }, label: undefined, text: "", data: [] });
      this.deck = undefined;
      return;
    }
    this.at = bytes.length;
    this.addData(origin, bytes.length);
  }

  private readData(): void {
    const { origin } = this;
    const { bytes } = this.part;
    if (this.statements.length === 0) {
      this.statements.push({ origin, label: undefined, text: "", data: [], gap: hasPrefix(bytes[this.at]) });
    }
    let end = this.at;
    do end = lineEnd(bytes, end) + 1;
    while (end < bytes.length && bytes[end] !== DOLLAR && !this.markerAt(end));
    this.at = end;
    this.addData(origin, Math.min(end, bytes.length));
  }

  private addData(origin: Origin, end: number): void {
    if (end > origin.offset) this.statements.at(-1)?.data.push(sliceOf(origin, end));
  }

  private markerAt(offset: number): Marker | undefined {
    const { bytes } = this.part;
    if (bytes[offset] !== PLUS && bytes[offset] !== MINUS) return undefined;
    const match = MARKER.exec(toByteString(bytes, offset, offset + 64));
    if (!match || this.isInPlainFile()) return undefined;
    const ends = match[1]?.toUpperCase() === "END";
    // Version 7 swapped the signs that the two markers begin with.
    const joins = ends === (bytes[offset] === PLUS) ? "previous" : "next";
    return { ends, number: Number(match[2]), joins, origin: { part: this.part, offset } };
  }

  /** In a file that is created under its own name, a marker is text like any other. */
  private isInPlainFile(): boolean {
    const text = this.statements.at(-1)?.text.slice(0, 256) ?? "";
    return /^(CREA|COPY)/i.test(text) && !/'|DUMMY/i.test(text);
  }

  private cross(marker: Marker): void {
    this.budget.step();
    this.nextLine();
    this.markers.push(marker);
    if (marker.ends) this.ended ??= marker;
    else {
      if (this.ended?.number !== marker.number - 1) this.addGap(marker.origin);
      this.ended = undefined;
    }
  }

  private addGap(origin: Origin): void {
    const last = this.statements.at(-1);
    if (last) last.cut = true;
    this.statements.push({ origin, label: undefined, text: "", data: [], gap: true });
  }
}
