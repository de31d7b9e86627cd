import type { ByteString } from "../../core/bytes.js";
import { type Call, Unsupported, type Utility } from "../call.js";
import { forEachOperand, refuseFolders } from "../support/command-line/operands.js";
import { declareOptions, type Options } from "../support/command-line/options.js";
import { noteCollation } from "../support/host/environment.js";
import { Output } from "../support/text/output.js";
import { keepItem, splitText, textOf } from "../support/text/strings.js";
import { keyText, ORDER_FLAGS, parseKey } from "./keys.js";
import { byBytes } from "./orders.js";

export const OPTIONS = declareOptions({
  simulated: [
    ...["-b --ignore-leading-blanks", "-d --dictionary-order", "-f --ignore-case", "-i --ignore-nonprinting"],
    ...["-n --numeric-sort", "-h --human-numeric-sort", "-V --version-sort", "-r --reverse", "-s --stable"],
    ...["-u --unique", "-k= --key=", "-t= --field-separator=", "-o= --output=", "-z --zero-terminated"],
    ...["-c --check", "-C"],
  ],
  noEffect: { "-T= --temporary-directory= -S= --buffer-size=": "Everything is sorted in memory." },
});

interface Row {
  readonly line: ByteString;
  readonly keys: readonly ByteString[];
}

/** Sorts by byte, as in the C locale. */
export const run: Utility = (call) => {
  const { budget } = call;
  const options = OPTIONS.read(call);
  refuseOddities(options);
  noteCollation(call);
  const flags = [...ORDER_FLAGS].filter((flag) => options.has(flag)).join("");
  const keys = (options.has("k") ? options.values("k") : ["1"]).map((text) => parseKey(text, flags));
  const ending = options.has("z") ? "\0" : "\n";
  const lines = readLines(call, options.inputs, ending);
  if (!lines) return 2;

  const rows = lines.map((line): Row => {
    keepItem(budget);
    return { line, keys: keys.map((key) => keyText(line, key, options.value("t"), budget)) };
  });
  const byKeys = (a: Row, b: Row): number => {
    for (const [index, { compare, cost }] of keys.entries()) {
      const [first = "", second = ""] = [a.keys[index], b.keys[index]];
      budget.step(cost * (0.02 + (first.length + second.length) / 4096));
      const order = compare(first, second);
      if (order !== 0) return order;
    }
    return 0;
  };
  const [unique, stable, direction] = [options.has("u"), options.has("u", "s"), options.has("r") ? -1 : 1];
  const compare = (a: Row, b: Row): number => byKeys(a, b) || (stable ? 0 : byBytes(a.line, b.line) * direction);
  if (options.has("c", "C")) {
    const isAstray = (row: Row, index: number): boolean =>
      index > 0 && compare(rows[index - 1] as Row, row) >= (unique ? 0 : 1);
    return !rows.some(isAstray) ? 0 : options.has("c") ? call.fail("disorder") : 1;
  }
  rows.sort(compare);
  const kept = rows.filter((row, index) => !unique || index === 0 || byKeys(rows[index - 1] ?? row, row) !== 0);
  const output = Output.named(call, options.value("o") ?? "/dev/stdout");
  for (const { line } of kept) output.write(line + ending);
  output.flush();
  return 0;
};

function refuseOddities(options: Options): void {
  if (options.operands.some((operand) => /^\+\d/.test(operand))) throw new Unsupported("a key in the old form");
  if ((options.value("t") ?? " ").length !== 1) throw new Unsupported("a separator that is not one byte");
  const checksOddly = options.has("c", "C") && (options.has("o") || options.operands.length > 1);
  const conflicts =
    ["t", "o"].some((key) => new Set(options.values(key)).size > 1) || (options.has("c") && options.has("C"));
  if (checksOddly || conflicts) throw new Unsupported("that mix of options");
}

function readLines(call: Call, paths: readonly ByteString[], ending: string): ByteString[] | undefined {
  refuseFolders(call, paths);
  const files: ByteString[][] = [];
  const failed = forEachOperand(call, paths, (path) => {
    files.push(splitText(textOf(call.read(path), call.budget), ending, call.budget, true));
  });
  return failed ? undefined : files.flat();
}
