import { type ByteString, decodeText, quote } from "../core/bytes.js";
import { CLOCK } from "../sandbox/host.js";
import { HOST_DEPENDENT } from "../sandbox/marks.js";
import { type Call, Unsupported, type Utility } from "./call.js";
import { usesUtf8 } from "./support/host/environment.js";
import {
  type Directive,
  pad,
  printFloat,
  printInteger,
  printText,
  readDirective,
  signOf,
  takesFloat,
  takesInteger,
  unknownDirective,
} from "./support/notation/directives.js";
import {
  DOUBLE_BITS,
  type Float,
  floatOf,
  formatHexFloat,
  LONG_DOUBLE_BITS,
  readFloat,
} from "./support/notation/floats.js";
import { formatTime, timeZoneOf } from "./support/notation/time-format.js";
import {
  BASH_ARGUMENT_ESCAPES,
  BASH_FORMAT_ESCAPES,
  type EscapeRules,
  expandEchoEscapes,
  readEscape,
} from "./support/text/escapes.js";
import { Output } from "./support/text/output.js";
import { backslashQuote } from "./support/text/shell-quote.js";
import { LINE_COST } from "./support/text/strings.js";

const USAGE = "usage: printf [-v var] format [arguments]";
const INTEGER = /^[ \t-\r]*([-+]?)(0[xX][\da-fA-F]+|0[0-7]*|[1-9]\d*)/;
const LONGEST_INTEGER = 1000;

/** The shell takes `-v NAME` itself, and gives the output to the variable. */
export const run: Utility = (call) => {
  const { bash, external } = call.caller;
  const builtin = bash === true && !external;
  const [first = ""] = call.args;
  if (first !== "--" && /^-./s.test(first)) {
    if (builtin && first !== "--help" && !first.startsWith("-v")) return call.fail(USAGE, 2);
    if (/^(?:-v|--help|--version)$/.test(first)) throw new Unsupported(`the option ${quote(first)}`);
  }
  const [format, ...values] = first === "--" ? call.args.slice(1) : call.args;
  if (format === undefined) return call.fail(USAGE, external ? 1 : 2);
  call.showsArguments();
  return new Printer(call, format, values, builtin).run();
};

class Printer {
  private taken = 0;
  private status = 0;
  /** By `\c`, or by a fault in the format. */
  private stopped = false;
  private readonly output: Output;

  constructor(
    private readonly call: Call,
    private readonly format: ByteString,
    private readonly values: readonly ByteString[],
    private readonly builtin: boolean,
  ) {
    this.output = Output.standard(call);
  }

  run(): number {
    do this.printOnce();
    while (this.taken > 0 && this.taken < this.values.length && !this.stopped);
    this.output.flush();
    return this.status;
  }

  private printOnce(): void {
    const { format, output } = this;
    const plain = /[^%\\]+/y;
    for (let at = 0; at < format.length && !this.stopped; ) {
      this.call.budget.step(LINE_COST);
      plain.lastIndex = at;
      if (format[at] === "%") at = this.printDirective(at);
      else if (format[at] === "\\") at = this.printEscape(at);
      else {
        output.write(plain.exec(format)?.[0] ?? "");
        at = plain.lastIndex;
      }
    }
  }

  private printEscape(at: number): number {
    const sequence = readEscape(this.format, at, this.escapes(BASH_FORMAT_ESCAPES));
    // Bash, dash and GNU's program each read these in their own way.
    if (!sequence && !this.builtin && /["'?ceEuU]/.test(this.format[at + 1] ?? "")) this.call.addMarks(HOST_DEPENDENT);
    this.output.write(sequence?.char ?? "\\");
    return sequence?.end ?? at + 1;
  }

  private escapes(rules: EscapeRules): EscapeRules | undefined {
    return this.builtin ? { ...rules, usesUtf8: () => usesUtf8(this.call) } : undefined;
  }

  /** Gives the offset after the directive. */
  private printDirective(at: number): number {
    const { format, call } = this;
    const directive = readDirective(format, at, () => Number(this.integer(true)), call.budget);
    if (directive.conversion === "(" && this.builtin) return this.printTime(at, directive);
    const text = directive.conversion === "%" && directive.end === at + 2 ? "%" : this.convert(directive);
    if (text !== undefined) this.output.write(text);
    else if (!this.builtin || /[-\daAnQ]/.test(directive.conversion)) {
      throw unknownDirective(format, at, directive);
    } else {
      this.status = call.fail(`\`${directive.conversion}': invalid format character`);
      this.stopped = true;
    }
    return directive.end;
  }

  private convert(directive: Directive): ByteString | undefined {
    const { conversion, precision } = directive;
    if (takesInteger(directive)) return printInteger(this.integer(/[di]/.test(conversion)), directive);
    if (takesFloat(directive)) return printFloat(this.float(), directive, this.call.budget);
    if (conversion === "s") return printText(this.next(), directive);
    if (conversion === "c") return printText(this.next()[0] ?? "\0", directive);
    if (conversion === "b") return printText(this.expanded(this.next()), directive);
    if (!this.builtin) return undefined;
    if (conversion === "q") return printText(this.quoted(this.next()), directive);
    if (conversion === "Q" && precision !== 0)
      return pad("", this.quoted(this.next().slice(0, precision)), directive, false);
    return /[aA]/.test(conversion) ? this.hexFloat(directive) : undefined;
  }

  private expanded(value: ByteString): ByteString {
    this.call.budget.step(value.length / 32);
    const { text, stopped } = expandEchoEscapes(value, this.escapes(BASH_ARGUMENT_ESCAPES));
    this.stopped = stopped;
    // Bash returns at once, and forgets any bad number.
    if (stopped && this.builtin) this.status = 0;
    return text;
  }

  private quoted(value: ByteString): ByteString {
    this.call.budget.step(value.length / 16);
    if (!/[\x80-\xff]/.test(value) || !usesUtf8(this.call)) return backslashQuote(value);
    if (decodeText(value) === value || /\p{C}/u.test(decodeText(value))) {
      throw new Unsupported("quoting text that does not print, in a UTF-8 locale,");
    }
    // A letter stands in for each byte of a character that prints, and is then changed back.
    const originals = value.match(/[x\x80-\xff]/g) ?? [];
    let index = 0;
    return backslashQuote(value.replace(/[\x80-\xff]/g, "x")).replace(/x/g, () => originals[index++] as string);
  }

  private hexFloat(directive: Directive): ByteString | undefined {
    const value = this.float();
    if (value.special || directive.precision !== undefined || directive.flags.includes("#")) return undefined;
    this.call.addMarks(HOST_DEPENDENT);
    const text = pad(`${signOf(value.negative, directive)}0x`, formatHexFloat(value), directive, true);
    return directive.conversion === "A" ? text.toUpperCase() : text;
  }

  private printTime(at: number, directive: Directive): number {
    const { format, call } = this;
    let close = directive.end;
    for (let depth = 1; close < format.length; close++) {
      depth += format[close] === "(" ? 1 : format[close] === ")" ? -1 : 0;
      if (depth === 0) break;
    }
    if (format[close + 1] !== "T") throw unknownDirective(format, at, directive);
    const given = this.taken < this.values.length ? Number(this.integer(true)) : -1;
    const isNow = given === -1 || given === -2;
    if (isNow) call.addMarks(HOST_DEPENDENT);
    const text = formatTime(call, format.slice(directive.end, close) || "%X", isNow ? CLOCK : given, timeZoneOf(call));
    // Bash formats into a buffer of 128 bytes, and prints nothing if that is too small.
    this.output.write(printText(text.length < 128 ? text : "", directive));
    return close + 2;
  }

  private next(): ByteString {
    return this.values[this.taken++] ?? "";
  }

  /** As strtoimax or strtoumax, which stop at the ends of their range. */
  private integer(signed: boolean): bigint {
    const value = this.next();
    if (value[0] === "'" || value[0] === '"') return BigInt(this.characterCode(value.slice(1)));
    const [whole = "", sign, digits = "0"] = INTEGER.exec(value) ?? [];
    if (digits.length > LONGEST_INTEGER) throw new Unsupported("so long a number");
    this.checkWhole(value, whole.length);
    const magnitude = BigInt(digits.replace(/^0(?=\d)/, "0o"));
    const most = signed ? 2n ** 63n - (sign === "-" ? 0n : 1n) : 2n ** 64n - 1n;
    if (magnitude > most && !this.builtin) this.status = this.call.fail(`${value}: out of range`);
    if (magnitude > most) return signed && sign === "-" ? -most : most;
    return sign === "-" ? -magnitude : magnitude;
  }

  private float(): Float {
    const text = this.next();
    if (text[0] === "'" || text[0] === '"') return floatOf(this.characterCode(text.slice(1)));
    this.call.budget.step(2);
    const { value, length } = readFloat(text, this.call.caller.bash ? LONG_DOUBLE_BITS : DOUBLE_BITS);
    this.checkWhole(text, length);
    return value;
  }

  private characterCode(text: ByteString): number {
    const code = text.charCodeAt(0) || 0;
    if (code < 0x80 || !this.builtin || !usesUtf8(this.call)) return code;
    return decodeText(text.slice(0, code < 0xe0 ? 2 : code < 0xf0 ? 3 : 4)).codePointAt(0) ?? code;
  }

  private checkWhole(value: ByteString, length: number): void {
    if (length < value.length) this.status = this.call.fail(`${value}: invalid number`);
  }
}
