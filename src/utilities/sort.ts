import type { ByteString } from "../core/bytes.js";
import type { Budget } from "../core/limits.js";
import { Unsupported, type Utility } from "./call.js";
import { forEachOperand } from "./support/operands.js";
import { type OptionSpec, parseOptions } from "./support/options.js";
import { Output } from "./support/output.js";
import { keepItem, linesOf, splitText } from "./support/text.js";

const SPEC: OptionSpec = {
  short: "bfnrsuk:t:o:",
  long: { reverse: "r", unique: "u", "numeric-sort": "n", "key=": "k", "output=": "o" },
};

/** Whole fields, counted from 1, and the letters of the options that apply to them. */
interface Key {
  readonly first: number;
  readonly last: number | undefined;
  readonly flags: string;
}

type Value = ByteString | number;

interface Row {
  readonly line: ByteString;
  readonly values: readonly Value[];
}

/** Sorts by byte, as in the C locale. */
export const run: Utility = (call) => {
  const { budget } = call;
  const options = parseOptions(call.args, SPEC);
  if (options.operands.some((operand) => /^\+\d/.test(operand))) throw new Unsupported("with a key in the old form");
  const flags = [..."bfnr"].filter((flag) => options.has(flag)).join("");
  const keys = (options.has("k") ? options.values("k") : ["1"]).map((text) => parseKey(text, flags));
  const separator = options.value("t");
  const files: ByteString[][] = [];
  const failed = forEachOperand(call, options.inputs, (path) => void files.push(linesOf(call.read(path), budget)));
  if (failed) return 2;

  const rows = files
    .flat()
    .map((line) => ({ line, values: keys.map((key) => keyValue(line, key, separator, budget)) }));
  const byKeys = (a: Row, b: Row): number => {
    budget.step(keys.length * (0.02 + a.line.length / 4096));
    const index = a.values.findIndex((value, at) => value !== b.values[at]);
    return index < 0 ? 0 : order(a.values[index] as Value, b.values[index] as Value, keys[index]?.flags ?? "");
  };
  const [unique, stable] = [options.has("u"), options.has("u", "s")];
  rows.sort((a, b) => byKeys(a, b) || (stable ? 0 : order(a.line, b.line, flags)));
  const kept = rows.filter((row, index) => !unique || index === 0 || byKeys(rows[index - 1] ?? row, row) !== 0);
  const output = Output.named(call, options.value("o") ?? "/dev/stdout");
  for (const { line } of kept) output.write(`${line}\n`);
  output.flush();
  return 0;
};

function parseKey(text: ByteString, inherited: string): Key {
  const match = /^([1-9]\d*)([bfnr]*)(?:,([1-9]\d*)([bfnr]*))?$/.exec(text);
  if (!match) throw new Unsupported(`-k ${text}`);
  const [, first, before = "", last, after = ""] = match;
  return { first: Number(first), last: last ? Number(last) : undefined, flags: before + after || inherited };
}

function keyValue(line: ByteString, { first, last, flags }: Key, separator: string | undefined, budget: Budget): Value {
  keepItem(budget);
  let text = line;
  if (first > 1 || last || flags) budget.step(0.2 + line.length / 128);
  if (first > 1 || last) {
    const fields = separator ? splitText(line, separator, budget) : line.split(/(?<=[^ \t])(?=[ \t])/);
    text = fields.slice(first - 1, last).join(separator ?? "");
  }
  if (flags.includes("n")) return Number(/^[ \t]*(-?\d*(?:\.\d+)?)/.exec(text)?.[1]) || 0;
  if (flags.includes("b")) text = text.replace(/^[ \t]+/, "");
  return flags.includes("f") ? text.replace(/[a-z]+/g, (letters) => letters.toUpperCase()) : text;
}

function order(a: Value, b: Value, flags: string): number {
  return (a < b ? -1 : a > b ? 1 : 0) * (flags.includes("r") ? -1 : 1);
}
