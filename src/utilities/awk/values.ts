import type { ByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { Unsupported } from "../call.js";
import {
  type Directive,
  printFloat,
  printInteger,
  printText,
  readDirective,
  takesFloat,
  takesInteger,
  unknownDirective,
} from "../support/notation/directives.js";
import { floatOf } from "../support/notation/floats.js";
import { checkLength } from "../support/text/strings.js";

/** Text that came from outside the program. It compares as a number if it looks like one. */
export interface InputText {
  readonly text: ByteString;
}

export type Value = number | ByteString | InputText;

/** The value of a variable that was never set: both zero and empty. */
export const UNSET: InputText = { text: "" };

const NUMBER_PREFIX = /^[ \t\n]*[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?[ \t\n]*/;

/** Converts values. Each use of a string is charged to the budget by its length, since concatenation is not. */
export class Values {
  /** CONVFMT. */
  numberFormat = "%.6g";

  constructor(private readonly budget: Budget) {}

  text(value: Value, numberFormat = this.numberFormat): ByteString {
    const text = this.unread(value, numberFormat);
    this.budget.scan(text.length);
    return text;
  }

  number(value: Value): number {
    return typeof value === "number" ? value : Number(NUMBER_PREFIX.exec(this.text(value))?.[0] ?? 0);
  }

  truth(value: Value): boolean {
    const number = this.numeric(value);
    return number === undefined ? this.unread(value) !== "" : number !== 0;
  }

  /** Negative, zero or positive. */
  compare(left: Value, right: Value): number {
    const [first, second] = [this.numeric(left), this.numeric(right)];
    const [a, b] = first === undefined || second === undefined ? [this.text(left), this.text(right)] : [first, second];
    return a < b ? -1 : a > b ? 1 : 0;
  }

  join(left: Value, right: Value): ByteString {
    const [first, second] = [this.unread(left), this.unread(right)];
    checkLength(this.budget, first.length + second.length);
    this.budget.scan(Math.min(first.length, second.length));
    return first + second;
  }

  /** As `sprintf`. A number given to `%s` takes the form `numberFormat`. */
  format(format: ByteString, values: readonly Value[], numberFormat = this.numberFormat): ByteString {
    let taken = 0;
    const next = (): Value => {
      const value = values[taken++];
      if (value === undefined) throw new Unsupported("a format with too few arguments");
      return value;
    };
    let result = "";
    let start = 0;
    for (let at = format.indexOf("%"); at >= 0; at = format.indexOf("%", start)) {
      const directive = readDirective(format, at, () => this.number(next()), this.budget);
      const text = directive.conversion === "%" ? "%" : this.convert(directive, next(), numberFormat);
      if (text === undefined) throw unknownDirective(format, at, directive);
      result = this.join(result, this.join(format.slice(start, at), text));
      start = directive.end;
    }
    return this.join(result, format.slice(start));
  }

  private convert(directive: Directive, value: Value, numberFormat: ByteString): ByteString | undefined {
    if (directive.conversion === "s") return printText(this.text(value, numberFormat), directive);
    if (directive.conversion === "c") {
      const code = this.numeric(value);
      if (code === undefined && this.text(value) === "") throw new Unsupported("%c of an empty string");
      return printText(code === undefined ? this.text(value).slice(0, 1) : String.fromCharCode(code & 255), directive);
    }
    const number = this.number(value);
    if (!Number.isFinite(number)) throw new Unsupported("printing a number that is not finite");
    if (takesInteger(directive)) return printInteger(BigInt(Math.trunc(number)), directive);
    return takesFloat(directive) ? printFloat(floatOf(number), directive, this.budget) : undefined;
  }

  private unread(value: Value, numberFormat = this.numberFormat): ByteString {
    if (typeof value !== "number") return typeof value === "string" ? value : value.text;
    if (Number.isInteger(value)) return String(Number.isSafeInteger(value) ? value : BigInt(value));
    // A format of "%s" would otherwise convert the number without end.
    return this.format(numberFormat, [value], "%.6g");
  }

  private numeric(value: Value): number | undefined {
    if (typeof value !== "object") return typeof value === "number" ? value : undefined;
    if (value === UNSET) return 0;
    return NUMBER_PREFIX.exec(this.text(value))?.[0].length === value.text.length ? Number(value.text) : undefined;
  }
}
