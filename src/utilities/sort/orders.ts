import type { ByteString } from "../../core/bytes.js";
import { trimEnd } from "../support/text/strings.js";

export function byBytes(a: ByteString, b: ByteString): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

interface Decimal {
  readonly sign: number;
  readonly whole: string;
  readonly fraction: string;
  /** The character after the number. */
  readonly unit: string;
}

/** The digits are kept as text, since a number may be of any length. */
function decimalOf(text: ByteString): Decimal {
  const [, minus, whole = "", decimals = "", unit = ""] = /^[ \t\n]*(-?)0*(\d*)(?:\.(\d*))?(.?)/.exec(text) ?? [];
  const fraction = trimEnd(decimals, "0");
  return { sign: whole || fraction ? (minus ? -1 : 1) : 0, whole, fraction, unit };
}

export function byNumber(first: ByteString, second: ByteString): number {
  const [a, b] = [decimalOf(first), decimalOf(second)];
  return a.sign - b.sign || a.sign * (byDigits(a.whole, b.whole) || byBytes(a.fraction, b.fraction));
}

/** Any number of megabytes is more than any number of kilobytes. */
export function bySize(first: ByteString, second: ByteString): number {
  const rank = ({ sign, unit }: Decimal): number => sign * (unit ? "KMGTPEZY".indexOf(unit.replace("k", "K")) + 1 : 0);
  return rank(decimalOf(first)) - rank(decimalOf(second)) || byNumber(first, second);
}

function byDigits(a: string, b: string): number {
  return a.length - b.length || byBytes(a, b);
}

/** Hidden names come first, and endings such as ".tar.gz" count only between names that are otherwise alike. */
export function byVersion(a: ByteString, b: ByteString): number {
  const rank = (name: ByteString): number => ["", ".", ".."].indexOf(name) + 1 || (name[0] === "." ? 4 : 5);
  return rank(a) - rank(b) || byParts(stemOf(a), stemOf(b)) || byParts(a, b);
}

function stemOf(name: ByteString): ByteString {
  const parts = name.split(".");
  while (parts.length > 1 && /^[A-Za-z~][A-Za-z\d~]*$/.test(parts.at(-1) as string)) parts.pop();
  return parts.join(".");
}

function byParts(first: ByteString, second: ByteString): number {
  const [a, b] = [first.split(/(\d+)/), second.split(/(\d+)/)];
  for (let index = 0; index < Math.max(a.length, b.length); index++) {
    const [left = "", right = ""] = [a[index], b[index]];
    const order =
      index % 2 === 1
        ? byDigits(left.replace(/^0+/, ""), right.replace(/^0+/, ""))
        : byWord(left + (a[index + 1]?.[0] ?? ""), right + (b[index + 1]?.[0] ?? ""));
    if (order !== 0) return order;
  }
  return 0;
}

/** A tilde comes before the end of the text, that before a digit, and letters before other bytes. */
function byWord(a: ByteString, b: ByteString): number {
  const weight = (char: string | undefined): number => {
    if (char === undefined || char === "~") return char ? -2 : -1;
    return /\d/.test(char) ? 0 : char.charCodeAt(0) + (/[A-Za-z]/.test(char) ? 0 : 256);
  };
  for (let at = 0; /\D/.test((a[at] ?? "") + (b[at] ?? "")); at++) {
    if (a[at] !== b[at]) return weight(a[at]) - weight(b[at]);
  }
  return 0;
}
