import { type ByteString, quote } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { Unsupported } from "../call.js";
import { upperCase } from "../support/text/strings.js";
import { byBytes, byNumber, bySize, byVersion } from "./orders.js";

export const ORDER_FLAGS = "bdfhinrV";

/** A field counted from 0, and a number of bytes into it. */
interface Position {
  readonly field: number;
  readonly bytes: number;
  readonly skipsBlanks: boolean;
}

export interface Key {
  readonly start: Position;
  readonly end: Position | undefined;
  readonly flags: string;
  /** How much slower it is to compare than plain bytes. */
  readonly cost: number;
  compare(a: ByteString, b: ByteString): number;
}

const KEY = /^([1-9]\d*)(?:\.([1-9]\d*))?([bdfhinrV]*)(?:,([1-9]\d*)(?:\.(\d+))?([bdfhinrV]*))?$/;
const ORDERS = { n: byNumber, h: bySize, V: byVersion };
const BLANKS = /[ \t\n]*/y;
const FIELD = /[ \t\n]*[^ \t\n]*/y;

/** A key without flags of its own takes those of the whole command. */
export function parseKey(text: ByteString, inherited: string): Key {
  const [, first, firstByte, before = "", last, lastByte, after = ""] = KEY.exec(text) ?? [];
  const flags = before + after || inherited;
  const [order, other] = (["n", "h", "V"] as const).filter((flag) => flags.includes(flag));
  if (!first || other || (/[nh]/.test(flags) && /[di]/.test(flags))) throw new Unsupported(`the key ${quote(text)}`);
  const position = (field: string, bytes: number, own: string): Position => ({
    field: Number(field) - 1,
    bytes,
    skipsBlanks: (before + after ? own : inherited).includes("b"),
  });
  const compare = order ? ORDERS[order] : byBytes;
  return {
    start: position(first, Number(firstByte ?? 1) - 1, before),
    end: last ? position(last, Number(lastByte ?? 0), after) : undefined,
    flags,
    cost: order ? 8 : 1,
    compare: flags.includes("r") ? (a, b) => compare(b, a) : compare,
  };
}

export function keyText(
  line: ByteString,
  { start, end, flags }: Key,
  separator: string | undefined,
  budget: Budget,
): ByteString {
  if (start.field > 0 || end || flags) budget.step(0.2 + line.length / 128);
  const past = (pattern: RegExp, at: number): number => {
    pattern.lastIndex = at;
    return pattern.test(line) ? pattern.lastIndex : at;
  };
  const fieldEnd = (at: number): number => {
    const found = separator === undefined ? past(FIELD, at) : line.indexOf(separator, at);
    return found < 0 ? line.length : found;
  };
  const offsetOf = ({ field, bytes, skipsBlanks }: Position, isEnd: boolean): number => {
    let at = 0;
    for (let passed = 0; passed < field && at < line.length; passed++) at = fieldEnd(at) + (separator?.length ?? 0);
    return isEnd && bytes === 0 ? fieldEnd(Math.min(at, line.length)) : (skipsBlanks ? past(BLANKS, at) : at) + bytes;
  };
  let text = line.slice(offsetOf(start, false), end && offsetOf(end, true));
  if (flags.includes("d")) text = text.replace(/[^A-Za-z\d \t\n]+/g, "");
  else if (flags.includes("i")) text = text.replace(/[^ -~]+/g, "");
  return flags.includes("f") ? upperCase(text) : text;
}
