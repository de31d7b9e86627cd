import type { ByteString } from "../../core/bytes.js";
import { matchesOf, type Regex } from "../support/regex/regex.js";
import { lowerCase, upperCase } from "../support/text/strings.js";
import type { InputOutput } from "./io.js";
import type { Memory } from "./memory.js";
import { invalid } from "./tokens.js";
import { type Expression, isPlace, type Place } from "./tree.js";
import type { Value } from "./values.js";

/** A place whose subscripts have been worked out. */
export interface Reference {
  get(): Value;
  set(value: Value): void;
}

/** What the built-in functions need of the interpreter, since some take patterns, arrays or places. */
export interface Context {
  readonly memory: Memory;
  readonly io: InputOutput;
  evaluate(expression: Expression): Value;
  pattern(expression: Expression): Regex;
  reference(place: Place): Reference;
}

export const RECORD: Place = { type: "field", index: { type: "constant", value: 0 } };

const MATHS: Readonly<Record<string, (x: number) => number>> = {
  int: Math.trunc,
  sqrt: Math.sqrt,
  exp: Math.exp,
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
};

export function callBuiltin(context: Context, name: string, args: readonly Expression[]): Value {
  const { memory, io } = context;
  const { values, budget } = memory;
  const text = (index: number): ByteString => values.text(context.evaluate(required(args[index])));
  const number = (index: number): number => values.number(context.evaluate(required(args[index])));
  switch (name) {
    case "length":
      return length(context, args[0] ?? RECORD);
    case "substr": {
      const [whole, from, count] = [text(0), number(1), args[2] ? number(2) : Infinity];
      // This is how gawk reads a start before the text, or a fraction. POSIX says otherwise.
      memory.isDisputed ||= (from < 1 && count < whole.length) || from % 1 > 0 || count % 1 > 0;
      const start = Math.max(Math.trunc(from), 1) - 1;
      return whole.slice(start, start + Math.max(Math.trunc(count), 0));
    }
    case "index": {
      const [whole, part] = [text(0), text(1)];
      budget.step((whole.length * part.length) / 8192);
      return whole.indexOf(part) + 1;
    }
    case "split":
      return split(context, text(0), required(args[1]), args[2]);
    case "sub":
    case "gsub":
      return substitute(context, context.pattern(required(args[0])), text(1), args[2] ?? RECORD, name === "gsub");
    case "match":
      return match(memory, text(0), context.pattern(required(args[1])));
    case "sprintf":
      return values.format(
        text(0),
        args.slice(1).map((arg) => context.evaluate(arg)),
      );
    case "tolower":
    case "toupper":
      return changeCase(memory, text(0), name === "toupper");
    case "atan2":
      return Math.atan2(number(0), number(1));
    case "close":
      return io.close(text(0)) ? 0 : -1;
    case "fflush":
      io.flush();
      return 0;
    default:
      return required(MATHS[name])(number(0));
  }
}

function required<Item>(item: Item | undefined): Item {
  if (item === undefined) throw invalid();
  return item;
}

function length(context: Context, arg: Expression): number {
  const { memory } = context;
  const cell = arg.type === "variable" ? memory.cell(arg.name) : undefined;
  return (cell?.passed ?? cell)?.table?.size ?? memory.values.text(context.evaluate(arg)).length;
}

function split(context: Context, text: ByteString, target: Expression, by: Expression | undefined): number {
  const { memory } = context;
  if (target.type !== "variable") throw invalid();
  const separator =
    by?.type === "regex" ? context.pattern(by) : memory.values.text(by ? context.evaluate(by) : memory.get("FS"));
  const pieces = memory.split(text, separator);
  const table = memory.table(target.name);
  table.clear();
  for (const [index, piece] of pieces.entries()) memory.store(table, String(index + 1), piece);
  return pieces.length;
}

function substitute(context: Context, regex: Regex, replacement: ByteString, target: Expression, all: boolean): number {
  if (!isPlace(target)) throw invalid();
  const { values, budget } = context.memory;
  budget.step(replacement.length / 64);
  const parts = replacement.split(/(\\[\\&]|&)/);
  const reference = context.reference(target);
  const text = values.text(reference.get());
  let [result, copied, count] = ["", 0, 0];
  for (const found of matchesOf(regex, text)) {
    budget.step(parts.length / 16);
    result = values.join(result, text.slice(copied, found.start));
    for (const [index, part] of parts.entries()) {
      result = values.join(result, index % 2 === 0 ? part : part === "&" ? found.group(0) : part.slice(1));
    }
    copied = found.end;
    count++;
    if (!all) break;
  }
  if (count > 0) reference.set(values.join(result, text.slice(copied)));
  return count;
}

function match(memory: Memory, text: ByteString, regex: Regex): number {
  const found = regex.find(text);
  const start = found ? found.start + 1 : 0;
  memory.set("RSTART", start);
  memory.set("RLENGTH", found ? found.end - found.start : -1);
  return start;
}

function changeCase(memory: Memory, text: ByteString, upper: boolean): ByteString {
  memory.budget.step(text.length / 64);
  return upper ? upperCase(text) : lowerCase(text);
}
