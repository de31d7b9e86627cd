import { type ByteString, NEWLINE, quote } from "../../../core/bytes.js";
import type { Content } from "../../../core/content.js";
import type { Budget } from "../../../core/limits.js";
import type { Source } from "../../../sandbox/streams.js";
import { type Call, Unsupported } from "../../call.js";
import { forEachOperand, refuseFolders } from "../command-line/operands.js";
import { declareOptions } from "../command-line/options.js";

export interface Amount {
  readonly count: number;
  readonly unit: "lines" | "bytes";
  readonly sign: "" | "+" | "-";
}

export const OPTIONS = declareOptions({
  simulated: ["-n= --lines=", "-c= --bytes=", "-q --quiet --silent", "-v --verbose"],
});
const STEPS_PER_LINE = 0.02;
/** The lines that are wanted are usually few. */
const SMALL_PIECE = 2 ** 16;

/** Reads a count such as `10`, `64k` or `2MB`. */
export function parseSize(text: ByteString): number {
  const [, digits, blocks, letter, base] = /^(\d+)(?:(b)|([kKmMGT])(B|iB)?)?$/.exec(text) ?? [];
  if (!digits || digits.length > 18) throw new Unsupported(`the count ${quote(text)}`);
  const power = letter ? "KMGT".indexOf(letter.toUpperCase()) + 1 : 0;
  return Number(digits) * (blocks ? 512 : (base === "B" ? 1000 : 1024) ** power);
}

/** The offset after the next `count` lines or bytes. */
export function skipForward(content: Content, { count, unit }: Omit<Amount, "sign">, budget: Budget): number {
  if (unit === "bytes" || count === 0) return Math.min(count, content.length);
  let [passed, left] = [0, count];
  for (let piece = content.read(0, SMALL_PIECE); piece.length > 0; piece = content.read(passed, passed + SMALL_PIECE)) {
    for (let at = piece.indexOf(NEWLINE); at >= 0; at = piece.indexOf(NEWLINE, at + 1)) {
      budget.step(STEPS_PER_LINE);
      if (--left > 0) continue;
      budget.scan(at);
      return passed + at + 1;
    }
    budget.scan(piece.length);
    passed += piece.length;
  }
  return passed;
}

/** The offset of the last `count` lines or bytes. */
export function skipBack(content: Content, { count, unit }: Amount, budget: Budget): number {
  if (unit === "bytes" || count === 0) return Math.max(content.length - count, 0);
  let left = count;
  // A line feed at the very end starts no line.
  for (let end = content.length - 1; end > 0; end -= SMALL_PIECE) {
    const piece = content.read(end - SMALL_PIECE, end);
    budget.scan(piece.length);
    for (let at = piece.lastIndexOf(NEWLINE); at >= 0; at = at > 0 ? piece.lastIndexOf(NEWLINE, at - 1) : -1) {
      budget.step(STEPS_PER_LINE);
      if (--left === 0) return end - piece.length + at + 1;
    }
  }
  return 0;
}

/** All of `head` and `tail` but the choice of bytes: their options, old and new, and the headings between files. */
export function printPortions(call: Call, choose: (source: Source, amount: Amount) => Content): number {
  const options = OPTIONS.read(call, modernArguments(call));
  const amounts = options.given.filter(({ key }) => key === "n" || key === "c");
  const { key, value } = amounts.at(-1) ?? { key: "n", value: "10" };
  if (amounts.slice(0, -1).some((earlier) => !/^-?\d+$/.test(earlier.value))) throw new Unsupported("a second count");
  const [, sign, size = ""] = /^[ \t]*([-+]?)(.*)$/s.exec(value) ?? [];
  const amount = { count: parseSize(size), unit: key === "c" ? "bytes" : "lines", sign } as Amount;
  const headings = (options.last("q", "v") ?? (options.operands.length > 1 ? "v" : "q")) === "v";
  // Asked for nothing, tail opens no file.
  if (call.name === "tail" && amount.count === 0 && sign !== "+") return 0;
  let printed = 0;
  return forEachOperand(call, options.inputs, (path) => {
    if (headings || amount.count === 0) refuseFolders(call, [path]);
    const source = call.open(path);
    if (headings) {
      call.showsArguments(path);
      call.print(`${printed++ ? "\n" : ""}==> ${path === "-" ? "standard input" : path} <==\n`);
    }
    call.print(choose(source, amount));
  });
}

/** Turns `-5` and `+5c` into options. Today's programs take less of that than the old ones did. */
function modernArguments({ name, args, caller }: Call): readonly ByteString[] {
  const [, sign, digits, letter] = /^([-+])(\d+)([lcb]?)$/.exec(args[0] ?? "") ?? [];
  if (!digits || (sign === "+" && name === "head")) return args;
  if (name === "tail" && caller.bash && (args.length > 2 || /^-./.test(args[1] ?? ""))) {
    throw new Unsupported("a count in the old form with several files or options");
  }
  const count = `${sign === "+" ? sign : ""}${digits}${letter === "b" ? "b" : ""}`;
  return [letter === "" || letter === "l" ? "-n" : "-c", count, ...args.slice(1)];
}
