import type { ByteString } from "../core/bytes.js";
import type { Budget } from "../core/limits.js";
import { HOST_DEPENDENT } from "../sandbox/marks.js";
import { Unsupported, type Utility } from "./call.js";
import { declareOptions, type Options } from "./support/command-line/options.js";
import { readPair } from "./support/files/comparison.js";
import { printLines } from "./support/text/output.js";
import { linesOf, lowerCase } from "./support/text/strings.js";

export const OPTIONS = declareOptions({
  simulated: [
    "-a --text",
    "-b --ignore-space-change",
    "-w --ignore-all-space",
    "-i --ignore-case",
    "-q --brief",
    "-c",
    "-u",
  ],
});
/** A file is binary if this much of its start holds a zero. */
const SNIFFED = 4096;
/** Beyond this many changed lines, one hunk replaces everything: the search for a shorter answer is quadratic. */
const MOST_EDITS = 400;

/** Lines `start` to `end` of the first file become lines `newStart` to `newEnd` of the second. */
interface Hunk {
  readonly start: number;
  end: number;
  readonly newStart: number;
  newEnd: number;
}

export const run: Utility = async (call) => {
  const options = OPTIONS.read(call);
  const paths = options.operands;
  if (options.has("c") && options.has("u")) return call.fail("conflicting output style options", 2);
  if (paths.length !== 2) return call.fail("two files are needed", 2);
  if (paths.some((path) => call.files.stat(path)?.type === "directory")) throw new Unsupported("comparing folders");
  const pair = readPair(call, paths);
  if (!pair) return 2;
  if (pair[0].equals(pair[1])) return 0;
  if (!options.has("a") && pair.some((side) => side.slice(0, SNIFFED).indexOf(0) >= 0)) {
    call.showsArguments();
    call.print(`${options.has("q") ? "Files" : "Binary files"} ${paths[0]} and ${paths[1]} differ\n`);
    return 1;
  }

  const [left, right] = [split(pair[0].bytes(), options, call.budget), split(pair[1].bytes(), options, call.budget)];
  if (left.keys.length === right.keys.length && left.keys.every((key, index) => key === right.keys[index])) return 0;
  call.showsArguments();
  if (options.has("q")) call.print(`Files ${paths[0]} and ${paths[1]} differ\n`);
  else {
    // Versions of diff choose different hunks. The status holds in any format, but only the plain one is printed.
    if (options.has("c", "u")) call.printsInexactly("its output with context");
    else call.addMarks(HOST_DEPENDENT);
    printLines(call, describe(await findHunks(left.keys, right.keys, call.budget), left.lines, right.lines));
  }
  return 1;
};

/** Gives the lines to show, and the keys by which they are compared. */
function split(bytes: Buffer, options: Options, budget: Budget): { lines: ByteString[]; keys: ByteString[] } {
  budget.step(bytes.length / 128);
  const lines = linesOf(bytes, budget);
  const blank = options.has("w") ? "" : options.has("b") ? " " : undefined;
  const foldsCase = options.has("i");
  const keys = lines.map((line) => {
    const key = blank === undefined ? line : `${line} `.replace(/[ \t\r\f\v]+/g, blank);
    return foldsCase ? lowerCase(key) : key;
  });
  if (lines.length > 0 && bytes.at(-1) !== 0x0a) {
    lines.push(`${lines.pop()}\n\\ No newline at end of file`);
    if (blank === undefined) keys.push(`${keys.pop()}\n`);
  }
  return { lines, keys };
}

async function findHunks(left: ByteString[], right: ByteString[], budget: Budget): Promise<Hunk[]> {
  const { diffArrays } = await import("diff");
  const comparator = (a: ByteString, b: ByteString): boolean => {
    budget.step(0.05 + a.length / 4096);
    return a === b;
  };
  const changes = diffArrays(left, right, { comparator, maxEditLength: MOST_EDITS });
  if (!changes) return [{ start: 0, end: left.length, newStart: 0, newEnd: right.length }];
  const hunks: Hunk[] = [];
  let [at, newAt] = [0, 0];
  let open: Hunk | undefined;
  for (const { added, removed, count } of changes) {
    if (!added && !removed) open = undefined;
    else if (!open) {
      open = { start: at, end: at, newStart: newAt, newEnd: newAt };
      hunks.push(open);
    }
    if (!added) at += count;
    if (!removed) newAt += count;
    if (open) [open.end, open.newEnd] = [at, newAt];
  }
  return hunks;
}

function* describe(hunks: readonly Hunk[], left: ByteString[], right: ByteString[]): Generator<ByteString> {
  const range = (start: number, end: number): string => (end - start > 1 ? `${start + 1},${end}` : String(end));
  for (const { start, end, newStart, newEnd } of hunks) {
    const letter = start === end ? "a" : newStart === newEnd ? "d" : "c";
    yield range(start, end) + letter + range(newStart, newEnd);
    for (const line of left.slice(start, end)) yield `< ${line}`;
    if (letter === "c") yield "---";
    for (const line of right.slice(newStart, newEnd)) yield `> ${line}`;
  }
}
