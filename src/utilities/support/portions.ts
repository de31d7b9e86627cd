import { type ByteString, lineEnd } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import type { Source } from "../../sandbox/streams.js";
import { type Call, Unsupported } from "../call.js";
import { forEachOperand } from "./operands.js";
import { type OptionSpec, parseOptions } from "./options.js";

export interface Amount {
  readonly count: number;
  readonly unit: "lines" | "bytes";
  readonly sign: "" | "+" | "-";
}

const SPEC: OptionSpec = { short: "n:c:qv", long: { "lines=": "n", "bytes=": "c", quiet: "q", verbose: "v" } };
const MULTIPLES: Readonly<Record<string, number>> = {
  b: 512,
  k: 2 ** 10,
  K: 2 ** 10,
  m: 2 ** 20,
  M: 2 ** 20,
  G: 2 ** 30,
};
const STEPS_PER_LINE = 0.02;

/** Reads a count such as `10`, `+3` or `64k`. */
export function parseAmount(text: ByteString, unit: Amount["unit"]): Amount {
  const [, sign, digits, suffix = ""] = /^[ \t]*([-+]?)(\d+)([bkKmMG]?)$/.exec(text) ?? [];
  if (!digits) throw new Unsupported(`with the count '${text}'`);
  return { count: Number(digits) * (MULTIPLES[suffix] ?? 1), unit, sign: sign as Amount["sign"] };
}

/** The offset after the next `count` lines or bytes. */
export function skipForward(bytes: Buffer, { count, unit }: Omit<Amount, "sign">, budget: Budget): number {
  if (unit === "bytes") return Math.min(count, bytes.length);
  let at = 0;
  for (let line = 0; line < count && at < bytes.length; line++) {
    budget.step(STEPS_PER_LINE);
    at = lineEnd(bytes, at) + 1;
  }
  budget.scan(at);
  return Math.min(at, bytes.length);
}

/** The offset of the last `count` lines or bytes. */
export function skipBack(bytes: Buffer, { count, unit }: Amount, budget: Budget): number {
  if (unit === "bytes") return Math.max(bytes.length - count, 0);
  let at = bytes.length;
  for (let line = 0; line < count && at > 0; line++) {
    budget.step(STEPS_PER_LINE);
    at = at < 2 ? 0 : bytes.lastIndexOf(0x0a, at - 2) + 1;
  }
  budget.scan(bytes.length - at);
  return at;
}

/** All of `head` and `tail` but the choice of bytes: their options, old and new, and the headings between files. */
export function printPortions(call: Call, choose: (source: Source, amount: Amount) => Buffer): number {
  const [, sign, digits, letter] = /^([-+])(\d+)([lcb]?)$/.exec(call.args[0] ?? "") ?? [];
  const modern = [
    letter === "" || letter === "l" ? "-n" : "-c",
    `${sign === "+" ? sign : ""}${digits}${letter === "b" ? "b" : ""}`,
  ];
  const options = parseOptions(digits ? [...modern, ...call.args.slice(1)] : call.args, SPEC);
  const last = options.given.findLast(({ key }) => key === "n" || key === "c");
  const amount = parseAmount(last?.value ?? "10", last?.key === "c" ? "bytes" : "lines");
  const headings = options.has("v") || (options.operands.length > 1 && !options.has("q"));
  let printed = 0;
  return forEachOperand(call, options.inputs, (path) => {
    const source = call.open(path);
    if (headings) call.print(`${printed++ ? "\n" : ""}==> ${path === "-" ? "standard input" : path} <==\n`);
    call.print(choose(source, amount));
  });
}
