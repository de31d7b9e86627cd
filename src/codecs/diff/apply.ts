import { type ByteString, quote } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { baseName } from "../../core/names.js";
import type { Hunk } from "./hunks.js";
import type { FileDiff } from "./read.js";

// Hunks go where GNU patch puts them with its defaults. Its manual describes the search, and a test compares the two.

/** How many lines of context may be ignored at each end of a hunk. */
const MOST_FUZZ = 2;

export interface Applied {
  /** Absent if the file is removed. */
  readonly text: ByteString | undefined;
  /** The most that any hunk needed. */
  readonly fuzz: number;
  readonly hasMoved: boolean;
}

export interface Rejected {
  /** A clause, such as "hunk 2 does not match". */
  readonly reason: string;
  /** In the diff. */
  readonly line: number;
}

/** Whether a diff can make its file from nothing. */
export function canCreate({ hunks }: FileDiff): boolean {
  return (
    hunks.length === 1 && hunks.every(({ start, lines }) => start === 0 && lines.every(({ mark }) => mark === "+"))
  );
}

/** Of the names that could be meant, the one with the fewest components, the shortest last one, and the fewest bytes. */
export function bestName(names: readonly ByteString[]): ByteString | undefined {
  const depth = (name: ByteString): number => name.split(/\/+/).length;
  return names.toSorted(
    (a, b) => depth(a) - depth(b) || baseName(a).length - baseName(b).length || a.length - b.length,
  )[0];
}

/** Applies all of a diff's hunks to a text, which is empty for a new file. */
export function applyDiff(diff: FileDiff, text: ByteString, budget: Budget): Applied | Rejected {
  const reason = diff.fault ?? unmetCondition(diff, text);
  if (reason) return { reason, line: diff.line };
  budget.produce(text.length);
  const file = new Original(text, budget);
  const output: ByteString[] = [];
  const write = (line: ByteString): void => {
    if (output.at(-1)?.endsWith("\n") === false) output.push("\n");
    output.push(line);
  };
  const copyUpTo = (end: number): void => {
    for (; file.used < Math.min(end, file.lines.length); file.used++) write(file.lines[file.used] as ByteString);
  };
  let [mostFuzz, hasMoved] = [0, false];
  for (const [index, hunk] of diff.hunks.entries()) {
    const found = file.find(hunk, index === 0);
    if (typeof found === "string") return { reason: `hunk ${index + 1} ${found}`, line: hunk.line };
    let at = found.at;
    // Context is taken from the file, which may differ from the hunk where fuzz was needed.
    for (const line of hunk.lines) {
      if (line.mark !== " ") copyUpTo(at);
      if (line.mark === "+") write(line.text);
      else at++;
      if (line.mark === "-") file.used = at;
    }
    mostFuzz = Math.max(mostFuzz, found.fuzz);
    hasMoved ||= found.at !== hunk.start;
  }
  copyUpTo(file.lines.length);
  if (diff.isRemoved && removesAll(diff) && output.length > 0) {
    return { reason: "the file to be removed holds more than the patch expects", line: diff.line };
  }
  return { text: diff.isRemoved && output.length === 0 ? undefined : output.join(""), fuzz: mostFuzz, hasMoved };
}

function removesAll({ hunks }: FileDiff): boolean {
  return hunks.every(({ lines }) => lines.every(({ mark }) => mark === "-"));
}

function unmetCondition(diff: FileDiff, text: ByteString): string | undefined {
  const { prerequisite: word, isNew } = diff;
  if (isNew && canCreate(diff) && text !== "") return "the file to be made already exists";
  if (word === undefined || text.split(/[ \t-\r]+/).includes(word)) return undefined;
  return `the file is not the version ${quote(word)} that Prereq asks for`;
}

/** The lines that a hunk expects, and how many at each end are mere context. */
interface Pattern {
  readonly start: number;
  readonly lines: readonly ByteString[];
  readonly leading: number;
  readonly trailing: number;
}

function patternOf({ start, lines }: Hunk, unseen: "+" | "-"): Pattern {
  return {
    start,
    lines: lines.filter(({ mark }) => mark !== unseen).map(({ text }) => text),
    leading: Math.max(
      lines.findIndex(({ mark }) => mark !== " "),
      0,
    ),
    trailing: lines.length - 1 - lines.findLastIndex(({ mark }) => mark !== " "),
  };
}

class Original {
  readonly lines: readonly ByteString[];
  /** How many lines earlier hunks have copied or removed. */
  used = 0;
  /** How far the last hunk was from its stated place. */
  private drift = 0;

  constructor(
    text: ByteString,
    private readonly budget: Budget,
  ) {
    const lines: ByteString[] = [];
    for (let at = 0; at < text.length; at += (lines.at(-1) as ByteString).length) {
      budget.step(0.05);
      lines.push(text.slice(at, text.indexOf("\n", at) + 1 || undefined));
    }
    this.lines = lines;
  }

  /** Gives the place of a hunk, or else what is wrong with it. */
  find(hunk: Hunk, isFirst: boolean): { at: number; fuzz: number } | string {
    const pattern = patternOf(hunk, "+");
    for (let fuzz = 0; fuzz <= Math.min(MOST_FUZZ, Math.max(pattern.leading, pattern.trailing)); fuzz++) {
      const at = this.search(pattern, fuzz);
      if (at !== undefined) {
        this.drift = at - hunk.start;
        return at + pattern.leading < this.used ? "is out of order" : { at, fuzz };
      }
      const result = isFirst ? patternOf(hunk, "-") : undefined;
      if (result?.lines.length && this.search(result, fuzz) !== undefined) return "is reversed, or already applied";
    }
    return "does not match";
  }

  private search({ start, lines, leading, trailing }: Pattern, fuzz: number): number | undefined {
    const expected = start + this.drift;
    if (lines.length === 0) return expected;
    // Less context at one end than at the other means that the file ends there. Fuzz uses up the difference first.
    const context = Math.max(leading, trailing);
    const [head, tail] = [fuzz + leading - context, fuzz + trailing - context];
    const holds = (at: number): boolean => {
      for (let index = Math.max(head, 0); index < lines.length - Math.max(tail, 0); index++) {
        this.budget.step(0.005 + (lines[index] as ByteString).length / 65_536);
        if (lines[index] !== this.lines[at + index]) return false;
      }
      return at >= 0;
    };
    if (head < 0 && start <= 0) return this.used <= leading && holds(0) ? 0 : undefined;
    const last = this.lines.length - lines.length + Math.max(tail, 0);
    if (tail < 0) return last >= this.used && holds(last) ? last : undefined;
    if (expected < this.used && expected <= last) {
      // Its context overlaps the last hunk. The search then only goes forwards, from as far before as that one ends after.
      const first = 2 * expected - this.used;
      if (holds(first)) return first;
      if (holds(this.used)) return this.used;
      for (let at = Math.max(first + 1, 0); at <= last; at++) if (holds(at)) return at;
      return undefined;
    }
    const reach = Math.max(last - expected, expected - this.used);
    for (let distance = Math.max(expected - last, 0); distance <= reach; distance++) {
      this.budget.step(0.005);
      if (expected + distance <= last && holds(expected + distance)) return expected + distance;
      if (expected - distance >= this.used && holds(expected - distance)) return expected - distance;
    }
    return undefined;
  }
}
