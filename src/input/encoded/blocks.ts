import { FULL_LINE } from "../../codecs/uu-lines.js";
import { type ByteString, lineEnd, NEWLINE, toByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { BINHEX, BTOA, YENC } from "./checked-forms.js";
import { type Encoding, type Form, hasChecksum, Lines, type Opening, type Place } from "./form.js";
import { BASE64, resemblesData, UUENCODE, XXENCODE } from "./uu-forms.js";

/** The lines of one encoded file, or of one piece of it. */
export interface Block {
  readonly encoding: Encoding;
  /** From the opening line. A piece from the middle or the end of a file has none. */
  readonly name: ByteString | undefined;
  readonly place: Place | undefined;
  /** Where the lines lie, the opening and closing ones included. What is between two runs is not data. */
  readonly runs: [number, number][];
  ends: boolean;
  /** Why the lines may not be all of the data, as a sentence without its full stop. */
  doubt?: string;
}

/** Where two could claim a line, the stricter comes first. */
const FORMS: readonly Form[] = [XXENCODE, BASE64, UUENCODE, BINHEX, BTOA, YENC];
const INITIALS = FORMS.map(({ initial }) => initial).join("");

const [TAB, BLANK] = [0x09, 0x20];
const SEPARATOR = /\b(?:cut|tear|snip|part|section|begin|end|include)\b|^\W*[-=_*#~+.]{3}/im;
/** A line that says which piece follows it. */
const PIECE_LABEL = /^Subj(?:ect)?:|\b(?:part|section) ?#?\d+ ?(?:\/|\(?of) ?(?:\d|uuencode|file)|^BEGIN.*\d\/\d/i;
const END_OF_PIECE = /^\W*end\b/i;
/** The lines after such a command are a member's, however much they look like the rest of an open block. */
const OPENS_MEMBER = /^[ \t]*(?:sed|cat|uudecode)\b.{0,200}<<|^\$[ \t]*(?:create|copy) /i;

/** Whether the line at `offset` is the first of an encoded file, or of a part that labels itself. */
export function opensBlock(bytes: Buffer, offset: number, budget: Budget): boolean {
  if (!INITIALS.includes(String.fromCharCode(bytes[offset] as number))) return false;
  return openingAt(new Lines(bytes, budget).moveTo(offset)) !== undefined;
}

function openingAt(lines: Lines): readonly [Form, Opening] | undefined {
  for (const form of FORMS) {
    const opening = lines.line[0] === form.initial && form.opening(lines);
    if (opening) return [form, opening];
  }
  return undefined;
}

/** Most lines show at once that they are no data: they begin with a tab, or have a blank among small letters. */
function isPlainText(bytes: Buffer, start: number): boolean {
  if (bytes[start] === TAB) return true;
  let [letters, hasBlank] = [0, false];
  for (let at = start; at < bytes.length && bytes[at] !== NEWLINE; at++) {
    const byte = bytes[at] as number;
    if (byte >= 0x61) letters++;
    else if (byte <= BLANK) hasBlank = true;
    if (letters > 2 && hasBlank && byte > BLANK) return !INITIALS.includes(String.fromCharCode(bytes[start] as number));
  }
  return bytes[start] === NEWLINE;
}

/**
 * The blocks of a text, in order, up to the one that opens at `last`. A piece with no opening line is known by its
 * lines alone.
 */
export function findBlocks(bytes: Buffer, budget: Budget, last = bytes.length): Block[] {
  return new BlockFinder(new Lines(bytes, budget)).run(last);
}

class BlockFinder {
  private readonly blocks: Block[] = [];
  private open: { readonly block: Block; readonly form: Form } | undefined;
  /** Whether other text has come since the open block's last line. */
  private interrupted = false;
  /** The number that the last separator of the open block gave to the lines after it. */
  private section = 0;

  constructor(private readonly lines: Lines) {}

  run(last: number): Block[] {
    const { lines } = this;
    for (let at = 0; at < lines.bytes.length && (this.open || at <= last); at = lines.next) {
      if (!this.open && isPlainText(lines.bytes, at)) {
        lines.next = lines.after(at);
        continue;
      }
      const [form, opening] = openingAt(lines.moveTo(at)) ?? [];
      if (form && at > last) break;
      if (form) this.start(form, opening, at);
      else if (!this.open) this.seekPiece();
      if (this.open && (!form || opening?.isData)) this.continueBlock(this.open.block, this.open.form);
    }
    lines.budget.scan(lines.next * 2);
    return this.blocks;
  }

  private start(form: Form, opening: Opening | undefined, from: number): void {
    const { name, place } = opening ?? {};
    const block: Block = { encoding: form.encoding, name, place, runs: [[from, this.lines.next]], ends: false };
    this.blocks.push(block);
    this.open = { block, form };
    this.interrupted = false;
    this.section = 0;
  }

  private seekPiece(): void {
    const { lines } = this;
    const form = FORMS.find((candidate) => candidate.isPiece(lines));
    if (!form) return;
    // `split -b` cuts in the middle of a line.
    const isSecondLine = lines.at <= FULL_LINE && lines.at === lineEnd(lines.bytes, 0) + 1 && this.blocks.length === 0;
    const halfLine = form === UUENCODE ? /^[ -`]*$/ : /^[\w+/]*$/;
    this.start(form, undefined, isSecondLine && halfLine.test(lines.lineAt(0)) ? 0 : lines.at);
  }

  private continueBlock(block: Block, form: Form): void {
    const { lines, interrupted } = this;
    const { line } = lines;
    const last = block.runs.at(-1) as [number, number];
    if (form.closes(lines, interrupted ? this.lastData(last) : undefined)) {
      this.take(block, last);
      block.ends = block.place?.isLast ?? true;
      this.open = undefined;
    } else if (form.isData(lines, interrupted)) this.take(block, last);
    else if ((PIECE_LABEL.test(line) && !END_OF_PIECE.test(line)) || OPENS_MEMBER.test(line)) this.open = undefined;
    else this.interrupted ||= line.trim() !== "";
  }

  private lastData([, end]: readonly [number, number]): ByteString {
    return this.lines.lineBefore(end);
  }

  private take(block: Block, last: [number, number]): void {
    const { bytes, at, next } = this.lines;
    if (this.interrupted) {
      const doubt = hasChecksum(block.encoding) ? undefined : this.doubtAbout(block, toByteString(bytes, last[1], at));
      if (doubt) block.doubt ??= doubt;
      block.runs.push([at, next]);
    } else last[1] = next;
    this.interrupted = false;
  }

  /** A gap is surely no loss if it is the seam between two pieces, and their numbers, if any, follow each other. */
  private doubtAbout({ name }: Block, gap: ByteString): string | undefined {
    this.lines.budget.scan(gap.length * 8);
    if (gap.split("\n").some(resemblesData)) return "Some lines among the encoded ones are damaged, and were left out";
    if (!SEPARATOR.test(gap))
      return "Other text stands among the encoded lines, and was left out; data may be missing there";
    for (const [, closes, digits] of gap.matchAll(/\b(end\W{1,3}(?:of )?)?(?:part|section)[ #]{0,2}(\d{1,4})\b/gi)) {
      const current = this.section || (name === undefined ? Number(digits) - Number(!closes) : 1);
      const step = Number(digits) - current;
      if (step < 0 || step > Number(!closes))
        return `Piece ${digits} of the encoded file does not follow piece ${current}`;
      this.section = Number(digits);
    }
    return undefined;
  }
}
