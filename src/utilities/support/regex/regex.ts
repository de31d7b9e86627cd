import type { RE2JS } from "re2js";
import type { ByteString } from "../../../core/bytes.js";
import type { Budget } from "../../../core/limits.js";
import { InvalidPattern, type Syntax, type Translation, translate } from "./syntax.js";

export interface Match {
  readonly start: number;
  readonly end: number;
  /** Group 0 is the whole match. A group that took no part is empty. */
  group(index: number): ByteString;
}

/** A pattern from an archive. Each search takes time linear in the text, and is charged to the budget. */
export interface Regex {
  readonly groups: number;
  /** Text that every match holds; empty if none is known. */
  readonly required: ByteString;
  test(text: ByteString): boolean;
  /** The leftmost, longest match. A search with `from` above 0 must follow one of the same text from 0. */
  find(text: ByteString, from?: number): Match | undefined;
}

export interface RegexOptions extends Syntax {
  /** A promise that `find` will not be called, which lets more patterns do without RE2. */
  readonly testOnly?: boolean;
}

export type RegexCompiler = (pattern: ByteString, options: RegexOptions) => Regex;

/** The most comparisons that the native engine may make for each byte of text. */
const MOST_NATIVE_WORK = 256;
const NATIVE_WORK_PER_STEP = 2048;
const NATIVE_COMPILE_STEPS = 10;
const RE2_WORK_PER_STEP = 64;
const RE2_COMPILE_STEPS = 60;

/** Loads RE2 only if the pattern needs it: that takes longer than unpacking a small archive. */
export async function compileRegex(pattern: ByteString, options: RegexOptions, budget: Budget): Promise<Regex> {
  const translation = translate(pattern, options, budget);
  if (isLinear(translation, options)) return nativeRegex(translation, budget);
  return re2Regex((await import("re2js")).RE2JS, translation, budget);
}

/** For a program that makes patterns while it runs, and so cannot wait for RE2 to load. */
export async function loadRegexCompiler(budget: Budget): Promise<RegexCompiler> {
  const engine = (await import("re2js")).RE2JS;
  return (pattern, options) => {
    const translation = translate(pattern, options, budget);
    return isLinear(translation, options) ? nativeRegex(translation, budget) : re2Regex(engine, translation, budget);
  };
}

/** The matches that a global substitution would replace: none is empty and right after another. */
export function* matchesOf(regex: Regex, text: ByteString): Generator<Match> {
  let previousEnd = -1;
  for (let from = 0; from <= text.length; ) {
    const match = regex.find(text, from);
    if (!match) return;
    if (match.end > previousEnd) yield match;
    previousEnd = match.end;
    from = match.end > match.start ? match.end : match.end + 1;
  }
}

/**
 * Backtracking is linear if just one thing varies without bound: the place where the match starts, or the length of
 * one loop. A loop that leads the pattern is tried only where a run of its atom starts, so the two count as one.
 * With several paths the native engine finds the first match, not the longest, which only a test can accept.
 */
function isLinear({ size, paths, loops, anchored, leadingLoop }: Translation, { testOnly }: RegexOptions): boolean {
  if (size * paths > MOST_NATIVE_WORK || (paths > 1 && !testOnly)) return false;
  return loops === 0 || (loops === 1 && (anchored || (leadingLoop !== undefined && paths === 1)));
}

function nativeRegex({ source, groups, required, size, paths, leadingLoop }: Translation, budget: Budget): Regex {
  budget.step(NATIVE_COMPILE_STEPS);
  const search = new RegExp(leadingLoop ? `(?<!${leadingLoop})${source}` : source, "g");
  // A search may resume inside a run, where the look-behind would bar a match.
  const resume = leadingLoop ? new RegExp(source, "y") : undefined;
  const exec = (expression: RegExp, text: ByteString, from: number): RegExpExecArray | null => {
    expression.lastIndex = from;
    return expression.exec(text);
  };
  const find = (text: ByteString, from = 0): Match | undefined => {
    budget.step(0.04 + (from === 0 ? (text.length * (size * paths + 1)) / NATIVE_WORK_PER_STEP : 0));
    const found = (resume && from > 0 ? exec(resume, text, from) : null) ?? exec(search, text, from);
    if (!found) return undefined;
    return { start: found.index, end: found.index + found[0].length, group: (index) => found[index] ?? "" };
  };
  return { groups, required, find, test: (text) => find(text) !== undefined };
}

function re2Regex(engine: typeof RE2JS, { source, groups, required, size, paths }: Translation, budget: Budget): Regex {
  budget.step(RE2_COMPILE_STEPS + size * 2);
  const looksBehind = source.includes("(?<");
  let compiled: RE2JS;
  try {
    compiled = engine.compile(source, engine.LONGEST_MATCH | (looksBehind ? engine.LOOKBEHINDS : 0));
  } catch {
    throw new InvalidPattern();
  }
  // Every thread of the engine carries a copy of the groups' positions.
  const work = (compiled.programSize() * (1 + groups / 16)) / RE2_WORK_PER_STEP;
  const find = (text: ByteString, from = 0): Match | undefined => {
    // A longer alternative may run to the end of the text at every match, so each search then pays for the rest.
    budget.step(0.5 + (from === 0 || paths > 1 ? (text.length - from) * work : 0));
    // To look behind, RE2 would start again at the beginning of the text. One byte is all that a word's edge needs.
    const skipped = looksBehind ? Math.max(from - 1, 0) : 0;
    const matcher = compiled.matcher(text.slice(skipped));
    if (!matcher.find(from - skipped)) return undefined;
    const group = (index: number): ByteString => (index <= groups ? matcher.group(index) : null) ?? "";
    return { start: skipped + matcher.start(), end: skipped + matcher.end(), group };
  };
  return { groups, required, find, test: (text) => find(text) !== undefined };
}
