import { type ByteString, quote } from "../../../core/bytes.js";
import type { Budget } from "../../../core/limits.js";
import { Unsupported } from "../../call.js";
import { checkLength } from "../text/strings.js";
import { type Float, formatFloat } from "./floats.js";

/** One directive of C's printf. */
export interface Directive {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  /** The letters such as `l` that give a size in C. */
  readonly size: string;
  /** Empty if the format ends first. */
  readonly conversion: string;
  /** The offset after the conversion. */
  readonly end: number;
}

const DIRECTIVE = /%([-+ #0']{0,32})(\*|\d{0,12})(?:\.(\*|\d{0,12}))?([hjlLtz]{0,9})(.?)/sy;
const RADIX: Readonly<Record<string, number>> = { d: 10, i: 10, u: 10, o: 8, x: 16, X: 16 };

/** Reads the directive whose "%" is at `at`. `takeAmount` gives the argument for a `*`. */
export function readDirective(format: ByteString, at: number, takeAmount: () => number, budget: Budget): Directive {
  DIRECTIVE.lastIndex = at;
  const [whole = "", flags = "", widthText = "", precisionText, size = "", conversion = ""] =
    DIRECTIVE.exec(format) ?? [];
  const amount = (text: string): number => Math.trunc(text === "*" ? takeAmount() : Number(text)) || 0;
  const width = amount(widthText);
  const precision = precisionText === undefined ? -1 : amount(precisionText);
  const padding = Math.max(Math.abs(width), conversion in RADIX ? precision : 0);
  checkLength(budget, padding);
  budget.step(0.2 + padding / 1024);
  return {
    flags: width < 0 ? `${flags}-` : flags,
    width: Math.abs(width),
    precision: precision < 0 ? undefined : precision,
    size,
    conversion,
    end: at + whole.length,
  };
}

export function unknownDirective(format: ByteString, at: number, { end }: Directive): Unsupported {
  return new Unsupported(`the format ${quote(format.slice(at, end))}`);
}

export function takesInteger({ conversion }: Directive): boolean {
  return conversion in RADIX;
}

export function takesFloat({ conversion }: Directive): boolean {
  return /[eEfFgG]/.test(conversion);
}

export function printText(text: ByteString, directive: Directive): ByteString {
  return pad("", directive.conversion === "c" ? text : text.slice(0, directive.precision), directive, false);
}

export function printInteger(value: bigint, directive: Directive): ByteString {
  const { conversion, precision, flags } = directive;
  const signed = conversion === "d" || conversion === "i";
  const magnitude = !signed ? BigInt.asUintN(64, value) : value < 0n ? -value : value;
  let digits = precision === 0 && value === 0n ? "" : magnitude.toString(RADIX[conversion]);
  digits = digits.padStart(precision ?? 0, "0");
  if (conversion === "o" && flags.includes("#") && digits[0] !== "0") digits = `0${digits}`;
  const marker = flags.includes("#") && value !== 0n && RADIX[conversion] === 16 ? `0${conversion}` : "";
  const prefix = signed ? signOf(value < 0n, directive) : marker;
  return pad(prefix, conversion === "X" ? digits.toUpperCase() : digits, directive, precision === undefined);
}

export function printFloat(value: Float, directive: Directive, budget: Budget): ByteString {
  const { conversion, precision = 6, flags } = directive;
  budget.step(1 + (precision + Math.abs(value.exponent)) / 64);
  const digits = value.special ?? formatFloat(value, conversion.toLowerCase(), precision, flags.includes("#"));
  const text = conversion < "a" ? digits.toUpperCase() : digits;
  return pad(signOf(value.negative, directive), text, directive, !value.special);
}

export function signOf(negative: boolean, { flags }: Directive): string {
  return negative ? "-" : flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
}

export function pad(prefix: string, body: ByteString, { flags, width }: Directive, zerosAllowed: boolean): ByteString {
  if (flags.includes("-")) return (prefix + body).padEnd(width);
  if (zerosAllowed && flags.includes("0")) return prefix + body.padStart(width - prefix.length, "0");
  return (prefix + body).padStart(width);
}
