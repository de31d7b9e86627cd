import { lineEnd, toBytes } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import type { Command } from "./parse.js";

/** Copies the input with something taken out of each line. */
export type Stripper = (input: Buffer) => Buffer;

/** Gives the offset of what is to go from the line between `start` and `end`, or -1. */
type Finder = (input: Buffer, start: number, end: number) => number;

const LITERAL = /^(\^?)((?:[^\\.[*^$+?(){}|\n]|\\[.[*^$\]\\/]){1,32})$/;
const ANY_CHARACTERS = /^\^?(\.{1,32})$/;
const STEPS_PER_LINE = 0.02;
const COMPARISONS_PER_STEP = 2048;

/** Nearly every archive runs a script like `s/^X//` over all its text. This does that without strings or patterns. */
export function stripperFor(commands: readonly Command[], budget: Budget): Stripper | undefined {
  const [command] = commands;
  if (!command || commands.length > 1 || !appliesToEveryLine(command)) return undefined;
  const { action } = command;
  if (action.name !== "s" || action.replacement.length > 0 || action.occurrence !== 1) return undefined;
  if (action.print || action.file !== undefined || action.pattern.ignoreCase) return undefined;
  const { source } = action.pattern;
  if (action.global && source[0] !== "^") return undefined;

  const width = ANY_CHARACTERS.exec(source)?.[1]?.length;
  if (width) return (input) => strip(input, width, (_, start, end) => (end - start >= width ? start : -1), budget);
  const literal = LITERAL.exec(source);
  if (!literal) return undefined;
  const text = toBytes((literal[2] as string).replace(/\\(.)/g, "$1"));
  const find: Finder = (input, start, end) => {
    const last = literal[1] ? start : end - text.length;
    for (let at = start; at <= last; at++) if (holdsAt(input, at, text)) return at;
    return -1;
  };
  return (input) => (input.includes(text) ? strip(input, text.length, find, budget) : input);
}

function appliesToEveryLine({ from, to, negated }: Command): boolean {
  return !negated && (!from || (from.type === "line" && from.line === 1 && to?.type === "last"));
}

function holdsAt(input: Buffer, at: number, text: Buffer): boolean {
  for (let index = 0; index < text.length; index++) if (input[at + index] !== text[index]) return false;
  return true;
}

function strip(input: Buffer, width: number, find: Finder, budget: Budget): Buffer {
  // Moving bytes within one buffer is much cheaper than a copy between two for each line.
  const output = Buffer.from(input);
  let length = 0;
  let kept = 0;
  for (let start = 0, end = 0; start < input.length; start = end + 1) {
    end = lineEnd(input, start);
    budget.step(STEPS_PER_LINE + ((end - start) * width) / COMPARISONS_PER_STEP);
    const at = find(input, start, end);
    if (at < 0) continue;
    output.copyWithin(length, kept, at);
    length += at - kept;
    kept = at + width;
  }
  output.copyWithin(length, kept);
  return output.subarray(0, length + input.length - kept);
}
