import { Unsupported } from "../../call.js";

/** A binary floating-point number: `mantissa * 2 ** exponent`. C's long double has more bits than JavaScript's. */
export interface Float {
  readonly negative: boolean;
  readonly mantissa: bigint;
  readonly exponent: number;
  readonly special?: "inf" | "nan";
}

export const DOUBLE_BITS = 53;
export const LONG_DOUBLE_BITS = 64;
const MOST_DIGITS = 300;
const NUMBER =
  /^[ \t-\r]*([-+]?)(?:(inf(?:inity)?|nan)|0x(?=\.?[\da-f])([\da-f]*)\.?([\da-f]*)(?:p([-+]?\d+))?|(?=\.?\d)(\d*)\.?(\d*)(?:e([-+]?\d+))?)/i;

/** As strtod: the number at the start of the text, rounded to `bits`, and how much of the text it took. */
export function readFloat(text: string, bits: number): { value: Float; length: number } {
  const [whole = "", sign, word, hex, hexFraction = "", hexPower, digits = "", fraction = "", power] =
    NUMBER.exec(text) ?? [];
  const negative = sign === "-";
  const { length } = whole;
  if (word)
    return { value: { negative, mantissa: 0n, exponent: 0, special: /^i/i.test(word) ? "inf" : "nan" }, length };
  if (length + Math.abs(Number(hexPower ?? power ?? 0)) > MOST_DIGITS) throw new Unsupported("so extreme a number");
  const [top, bottom] =
    hex === undefined
      ? scaled(BigInt(digits + fraction), 1n, 10n, Number(power ?? 0) - fraction.length)
      : scaled(BigInt(`0x${hex}${hexFraction}`), 1n, 2n, Number(hexPower ?? 0) - 4 * hexFraction.length);
  let exponent = top.toString(2).length - bottom.toString(2).length - bits;
  const [high, low] = scaled(top, bottom, 2n, -exponent);
  if (high / low >= 1n << BigInt(bits)) exponent++;
  return { value: { negative, mantissa: nearest(...scaled(top, bottom, 2n, -exponent)), exponent }, length };
}

export function floatOf(value: number): Float {
  const negative = value < 0 || Object.is(value, -0);
  if (!Number.isFinite(value)) {
    return { negative, mantissa: 0n, exponent: 0, special: Number.isNaN(value) ? "nan" : "inf" };
  }
  let [whole, exponent] = [Math.abs(value), 0];
  for (; !Number.isInteger(whole); exponent -= 8) whole *= 256;
  return { negative, mantissa: BigInt(whole), exponent };
}

/** The digits that C's `%f`, `%e` or `%g` gives, without a sign. `keepsPoint` is the flag `#`. */
export function formatFloat(value: Float, style: string, precision: number, keepsPoint: boolean): string {
  if (precision > MOST_DIGITS) throw new Unsupported("a number with so many decimals");
  const withPoint = (digits: string, decimals: number): string => {
    const padded = digits.padStart(decimals + 1, "0");
    const point = padded.length - decimals;
    const text = `${padded.slice(0, point)}.${padded.slice(point)}`;
    return keepsPoint ? text : text.replace(style === "g" ? /\.?0*$/ : /\.$/, "");
  };
  if (style === "f") return withPoint(digitsOf(value, precision), precision);
  const decimals = style === "g" ? Math.max(precision - 1, 0) : precision;
  const power = powerOfTen(value, decimals);
  const digits = digitsOf(value, decimals - power);
  // Where rounding has just carried the number into an exponent, the GNU C library drops the zeros that it should keep.
  if (style === "g" && keepsPoint && power === decimals + 1) throw new Unsupported("%#g at the edge of its precision");
  if (style === "g" && power >= -4 && power <= decimals) return withPoint(digits, decimals - power);
  return `${withPoint(digits, decimals)}e${power < 0 ? "-" : "+"}${String(Math.abs(power)).padStart(2, "0")}`;
}

/** The exponent of the number once it is rounded to one digit and `decimals` more. */
function powerOfTen(value: Float, decimals: number): number {
  if (value.mantissa === 0n) return 0;
  let power = Math.floor((value.mantissa.toString(2).length + value.exponent - 1) * Math.log10(2)) - 1;
  while (digitsOf(value, decimals - power).length > decimals + 1) power++;
  return power;
}

function digitsOf({ mantissa, exponent }: Float, decimals: number): string {
  return String(nearest(...scaled(...scaled(mantissa, 1n, 2n, exponent), 10n, decimals)));
}

/** The fraction times a power of `base`. */
function scaled(top: bigint, bottom: bigint, base: bigint, power: number): [bigint, bigint] {
  const factor = base ** BigInt(Math.abs(power));
  return power < 0 ? [top, bottom * factor] : [top * factor, bottom];
}

/** An exact half goes to the even neighbour. */
function nearest(top: bigint, bottom: bigint): bigint {
  const [quotient, twiceRest] = [top / bottom, (top % bottom) * 2n];
  return twiceRest > bottom || (twiceRest === bottom && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

/** C's `%La` on x86, which starts with the top four bits of the mantissa. Without its sign and its "0x". */
export function formatHexFloat({ mantissa, exponent }: Float): string {
  if (mantissa === 0n) return "0p+0";
  const spare = LONG_DOUBLE_BITS - mantissa.toString(2).length;
  const digits = (mantissa << BigInt(spare)).toString(16);
  const power = exponent - spare + 60;
  return `${`${digits[0]}.${digits.slice(1)}`.replace(/\.?0*$/, "")}p${power < 0 ? "" : "+"}${power}`;
}
