import type { ByteString } from "../core/bytes.js";
import { type Call, Unsupported, type Utility } from "./call.js";
import { expandEchoEscapes, readEscape } from "./support/escapes.js";
import { type FormatArguments, formatDirective } from "./support/format.js";
import { Output } from "./support/output.js";
import { LINE_COST } from "./support/text.js";

export const run: Utility = (call) => {
  const [format, ...values] = call.args[0] === "--" ? call.args.slice(1) : call.args;
  if (format === undefined) return call.fail("usage: printf format [arg ...]", 2);
  if (format === "-v") throw new Unsupported(format);
  const args = new Arguments(call, values);
  const output = Output.standard(call);
  do printOnce(call, format, args, output);
  while (args.taken > 0 && args.taken < values.length && !args.stopped);
  output.flush();
  return args.status;
};

function printOnce(call: Call, format: ByteString, args: Arguments, output: Output): void {
  const plain = /[^%\\]+/y;
  for (let at = 0; at < format.length && !args.stopped; ) {
    call.budget.step(LINE_COST);
    plain.lastIndex = at;
    if (format[at] === "%") {
      const { text, end } = formatDirective(format, at, args, call.budget);
      output.write(text);
      at = end;
    } else {
      const sequence = format[at] === "\\" ? readEscape(format, at) : undefined;
      const text = sequence?.char ?? plain.exec(format)?.[0] ?? "\\";
      output.write(text);
      at = sequence?.end ?? at + text.length;
    }
  }
}

class Arguments implements FormatArguments {
  taken = 0;
  status = 0;
  /** An argument of `%b` held `\c`. */
  stopped = false;

  constructor(
    private readonly call: Call,
    private readonly values: readonly ByteString[],
  ) {}

  text(conversion: "s" | "c" | "b"): ByteString {
    const value = this.values[this.taken++] ?? "";
    if (conversion !== "b") return conversion === "s" ? value : (value[0] ?? "\0");
    this.call.budget.step(value.length / 32);
    const { text, stopped } = expandEchoEscapes(value);
    this.stopped = stopped;
    return text;
  }

  number(): number | bigint {
    const value = this.text("s");
    if (value[0] === "'" || value[0] === '"') return value.charCodeAt(1) || 0;
    const [, sign, digits] = /^[ \t\n]*([-+]?)(0[xX][\da-fA-F]{1,16}|0[0-7]{0,22}|[1-9]\d{0,19})$/.exec(value) ?? [];
    if (digits) return BigInt(digits.replace(/^0(?=\d)/, "0o")) * (sign === "-" ? -1n : 1n);
    if (Number.isNaN(Number(value))) this.status = this.call.fail(`${value}: expected numeric value`);
    return Number.parseFloat(value) || 0;
  }
}
