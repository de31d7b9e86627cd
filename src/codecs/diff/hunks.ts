import type { ByteString } from "../../core/bytes.js";

export interface HunkLine {
  readonly mark: " " | "-" | "+";
  /** With its line feed, unless it ends a file that has none. */
  readonly text: ByteString;
}

export interface Hunk {
  /** The index in the old file of its first line, or of the line before which it goes. */
  readonly start: number;
  readonly lines: readonly HunkLine[];
  /** Where it begins in the diff, counted from 1. */
  readonly line: number;
  /** True if it marks new lines as changed, though it has no old ones. `patch` passes over such lines. */
  readonly losesLines?: boolean | undefined;
}

/** The lines of a diff, without their indentation and their line feeds. */
export interface Lines {
  /** How many lines have been passed. */
  readonly position: number;
  peek(): ByteString | undefined;
  next(): ByteString | undefined;
}

/** A hunk does not have the lines that its numbers promise. */
export class MalformedHunk {}

const NORMAL_HEADER = /^(\d{1,9})(?:,(\d{1,9}))?([acd])(\d{1,9})(?:,(\d{1,9}))?[ \t]*$/;
const UNIFIED_HEADER = /^@@ -(\d{1,9})(?:,(\d{1,9}))? ?\+\d+(?:,(\d{1,9}))? ?@/;
/** An old diff ends these lines differently, or not at all. */
const OLD_RANGE = /^\*\*\* (\d{1,9})(?:, ?(\d{1,9}))?/;
const NEW_RANGE = /^--- (\d{1,9})(?:, ?(\d{1,9}))?/;
/** Mailers drop blank lines at the end of a message. */
const MOST_LOST_LINES = 3;

/** For each form of diff, the line that begins a hunk, and what reads one. */
export const FORMS = {
  normal: { header: NORMAL_HEADER, read: readNormal },
  unified: { header: /^@@ -/, read: readUnified },
  context: { header: /^\*{8}/, read: readContext },
} as const;

function readNormal(input: Lines): Hunk {
  const [, first, last = first, command, newFirst, newLast = newFirst] = NORMAL_HEADER.exec(input.next() ?? "") ?? [];
  const line = input.position;
  const lines: HunkLine[] = [];
  const take = (count: number, mark: "-" | "+", form: RegExp): void => {
    if (count < 1) throw new MalformedHunk();
    for (let left = count; left > 0; left--) {
      const text = input.next();
      if (text === undefined || !form.test(text)) throw new MalformedHunk();
      lines.push({ mark, text: ended(text.slice(2), input) });
    }
  };
  if (command !== "a") take(Number(last) - Number(first) + 1, "-", /^<(?:[ \t]|$)/);
  if (command === "c" && !input.next()?.startsWith("-")) throw new MalformedHunk();
  if (command !== "d") take(Number(newLast) - Number(newFirst) + 1, "+", /^>(?:[ \t]|$)/);
  return { start: Number(first) - Number(command !== "a"), lines, line };
}

function readUnified(input: Lines): Hunk {
  const [, first, oldCount = "1", newCount = "1"] = UNIFIED_HEADER.exec(input.next() ?? "") ?? [];
  if (first === undefined) throw new MalformedHunk();
  const line = input.position;
  const lines: HunkLine[] = [];
  let [oldLeft, newLeft] = [Number(oldCount), Number(newCount)];
  while (oldLeft > 0 || newLeft > 0) {
    const given = input.next() ?? (newLeft <= MOST_LOST_LINES ? "" : "?");
    // Transport drops the blank before a tab or a line end.
    const text = /^(?:\t|$)/.test(given) ? ` ${given}` : given;
    const mark = text[0] === "=" ? " " : text[0];
    if (mark !== "+") oldLeft--;
    if (mark !== "-") newLeft--;
    if ((mark !== " " && mark !== "-" && mark !== "+") || oldLeft < 0 || newLeft < 0) throw new MalformedHunk();
    lines.push({ mark, text: ended(text.slice(1), input) });
  }
  return changing({ start: Number(first) - Number(Number(oldCount) > 0), lines, line });
}

function readContext(input: Lines): Hunk {
  input.next();
  const line = input.position;
  const old = rangeOf(OLD_RANGE, input.next());
  const isOldOmitted = NEW_RANGE.test(input.peek() ?? "");
  // A changed line needs its new form. Without one, a hunk of one line would read as the removal of the whole file.
  const needsNew = input.peek()?.startsWith("!") === true;
  const before = isOldOmitted ? [] : readSide(input, old.count, "-");
  if (input.peek() === "") input.next();
  const fresh = rangeOf(NEW_RANGE, input.next());
  const losesLines = old.count === 0 && input.peek()?.startsWith("!");
  const isCut = needsNew && fresh.count > contextOf(before).length;
  const after = !isCut && isNewOmitted(before, fresh.count, input.peek()) ? [] : readSide(input, fresh.count, "+");
  if (losesLines) return { start: Math.max(old.first - 1, 0), lines: [], line, losesLines };
  const sides = [isOldOmitted ? contextOf(after) : before, after.length === 0 ? contextOf(before) : after] as const;
  // One number stands for one line, or for the place after that line if the side is empty.
  const isInsertion = sides[0].length === 0 && old.count === 1;
  if (sides[0].length !== old.count && !isInsertion) throw new MalformedHunk();
  return changing({ start: Math.max(old.first - Number(!isInsertion), 0), lines: merge(...sides), line });
}

function rangeOf(form: RegExp, text = ""): { first: number; count: number } {
  const [, first, last = first] = form.exec(text) ?? [];
  const count = Number(last) === 0 ? 0 : Number(last) - Math.max(Number(first), 1) + 1;
  if (!(count >= 0)) throw new MalformedHunk();
  return { first: Number(first), count };
}

/** A side with no changes of its own may be left out. It then consists of the other side's context. */
function isNewOmitted(before: readonly HunkLine[], count: number, next = ""): boolean {
  const kept = contextOf(before).length;
  return before.length > kept && (count === kept || (kept === 0 && count === 1)) && !/^[ +!][ \t]/.test(next);
}

function readSide(input: Lines, count: number, change: "-" | "+"): HunkLine[] {
  const lines: HunkLine[] = [];
  while (lines.length < count) {
    const given = input.next() ?? (count - lines.length <= MOST_LOST_LINES ? "" : "?");
    const text = /^(?:\t|$)/.test(given) ? `  ${given}` : given;
    if (text[0] !== " " && text[0] !== "!" && text[0] !== change) throw new MalformedHunk();
    if (text.startsWith("--")) throw new MalformedHunk();
    lines.push({ mark: text[0] === " " ? " " : change, text: ended(text.replace(/^.[ \t]?/, ""), input) });
  }
  return lines;
}

function contextOf(side: readonly HunkLine[]): HunkLine[] {
  return side.filter(({ mark }) => mark === " ");
}

/** Interleaves the two sides of a context hunk, as a unified one has them. */
function merge(before: readonly HunkLine[], after: readonly HunkLine[]): HunkLine[] {
  if (contextOf(before).length !== contextOf(after).length) throw new MalformedHunk();
  const lines: HunkLine[] = [];
  let taken = 0;
  for (const line of before) {
    if (line.mark === " ") {
      while (after[taken]?.mark === "+") lines.push(after[taken++] as HunkLine);
      taken++;
    }
    lines.push(line);
  }
  return lines.concat(after.slice(taken));
}

function changing(hunk: Hunk): Hunk {
  if (hunk.lines.every(({ mark }) => mark === " ")) throw new MalformedHunk();
  return hunk;
}

/** Adds the line feed, unless `\ No newline at end of file` follows. */
function ended(text: ByteString, input: Lines): ByteString {
  if (!input.peek()?.startsWith("\\ ")) return `${text}\n`;
  input.next();
  return text;
}
