import type { ByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { Unsupported } from "../call.js";
import { checkLength } from "./text.js";

/** Hands out the arguments of `printf` in order, each converted as its directive asks. */
export interface FormatArguments {
  text(conversion: "s" | "c" | "b"): ByteString;
  number(): number | bigint;
}

interface Directive {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  readonly conversion: string;
}

const DIRECTIVE = /%([-+ #0]{0,9})(\*|\d{0,12})(?:\.(\*|\d{0,12}))?[hlL]{0,2}([diouxXeEfFgGscb%])/y;
const RADIX: Readonly<Record<string, number>> = { d: 10, i: 10, u: 10, o: 8, x: 16, X: 16 };
const MOST_DECIMALS = 90;

/** Formats the directive whose "%" is at `at`, as C does. Gives its text and the offset after it. */
export function formatDirective(
  format: ByteString,
  at: number,
  args: FormatArguments,
  budget: Budget,
): { text: ByteString; end: number } {
  DIRECTIVE.lastIndex = at;
  const match = DIRECTIVE.exec(format);
  if (!match) throw new Unsupported(`with the format ${format.slice(at, at + 4)}`);
  const [whole, flags = "", widthText = "", precisionText, conversion = ""] = match;
  const amount = (text: string): number => Math.trunc(Number(text === "*" ? args.number() : text)) || 0;
  const width = amount(widthText);
  const precision = precisionText === undefined ? -1 : amount(precisionText);
  const directive = {
    flags: width < 0 ? `${flags}-` : flags,
    width: Math.abs(width),
    precision: precision < 0 ? undefined : precision,
    conversion,
  };
  const padding = Math.max(directive.width, conversion in RADIX ? precision : 0);
  checkLength(budget, padding);
  budget.step(0.2 + padding / 1024);
  return { text: conversion === "%" ? "%" : convert(directive, args), end: at + whole.length };
}

function convert(directive: Directive, args: FormatArguments): ByteString {
  const { conversion, precision, flags } = directive;
  if (conversion === "s" || conversion === "c" || conversion === "b") {
    return pad("", args.text(conversion).slice(0, precision), directive, false);
  }
  const value = args.number();
  const radix = RADIX[conversion];
  const sign = value < 0 ? "-" : flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
  if (!Number.isFinite(Number(value))) return pad(sign, Number.isNaN(value) ? "nan" : "inf", directive, false);
  if (radix)
    return formatInteger(typeof value === "bigint" ? value : BigInt(Math.trunc(value)), sign, radix, directive);
  const digits = formatFloat(Math.abs(Number(value)), conversion.toLowerCase(), precision ?? 6);
  return pad(sign, conversion < "a" ? digits.toUpperCase() : digits, directive, true);
}

function formatInteger(value: bigint, sign: string, radix: number, directive: Directive): ByteString {
  const { conversion, precision, flags } = directive;
  const signed = conversion === "d" || conversion === "i";
  const magnitude = !signed ? BigInt.asUintN(64, value) : value < 0n ? -value : value;
  const digits = (precision === 0 && value === 0n ? "" : magnitude.toString(radix)).padStart(precision ?? 0, "0");
  const marker = flags.includes("#") && value !== 0n && radix !== 10 ? `0${radix === 16 ? conversion : ""}` : "";
  const prefix = !signed ? marker : sign === "-" && value === 0n ? "" : sign;
  return pad(prefix, conversion === "X" ? digits.toUpperCase() : digits, directive, precision === undefined);
}

function formatFloat(value: number, style: string, precision: number): string {
  if (precision > MOST_DECIMALS) throw new Unsupported("with so many decimals");
  if (style === "f") return toFixed(value, precision);
  if (style === "e") return value.toExponential(precision).replace(/e([-+])(\d)$/, "e$10$2");
  const significant = precision || 1;
  const exponent = Number(value.toExponential(significant - 1).split("e")[1]);
  const text =
    exponent < -4 || exponent >= significant
      ? formatFloat(value, "e", significant - 1)
      : toFixed(value, significant - 1 - exponent);
  return text.includes(".") ? text.replace(/\.?0*(?=e|$)/, "") : text;
}

/** C rounds an exact half to the even digit, and never turns to an exponent. JavaScript does neither. */
function toFixed(value: number, decimals: number): string {
  if (value >= 1e21) return `${BigInt(value)}${(0).toFixed(decimals).slice(1)}`;
  const isHalf = (value * 2 ** (decimals + 1)) % 2 === 1;
  const down = isHalf ? value.toFixed(decimals + 1).replace(/\.?5$/, "") : "";
  return /[02468]$/.test(down) ? down : value.toFixed(decimals);
}

function pad(prefix: string, body: ByteString, { flags, width }: Directive, zerosAllowed: boolean): ByteString {
  if (flags.includes("-")) return (prefix + body).padEnd(width);
  if (zerosAllowed && flags.includes("0")) return prefix + body.padStart(width - prefix.length, "0");
  return (prefix + body).padStart(width);
}
