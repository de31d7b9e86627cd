import { type ByteString, quote } from "../core/bytes.js";
import { type Call, Unsupported } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { printFloat, readDirective, takesFloat } from "./support/notation/directives.js";
import { LONG_DOUBLE_BITS, readFloat } from "./support/notation/floats.js";
import { Output } from "./support/text/output.js";
import { LINE_COST } from "./support/text/strings.js";

export const OPTIONS = declareOptions({
  simulated: ["-s= --separator=", "-w --equal-width", "-f= --format="],
  stopAtOperand: true,
});

/** Beyond this, the real one's binary arithmetic would show. */
const DECIMAL = /^(?!-0*\.?0*$)[-+]?(?:\d{1,18}|\d{0,9}\.\d{1,6})$/;

export function run(call: Call): number {
  // A negative number is no option.
  const negative = call.args.findIndex((arg, at) => /^-[\d.]/.test(arg) && !/^-[sf-]$/.test(call.args[at - 1] ?? ""));
  const options = OPTIONS.read(call, call.args.slice(0, negative < 0 ? undefined : negative));
  const operands = [...options.operands, ...(negative < 0 ? [] : call.args.slice(negative))];
  if (operands.length < 1 || operands.length > 3) return call.fail("missing or extra operand");
  if (options.has("w") && options.has("f")) return call.fail("a format may not be given with equal widths");
  const odd = operands.find((text) => !DECIMAL.test(text));
  if (odd !== undefined && !/\d|inf|nan/i.test(odd)) return call.fail(`invalid floating point argument: '${odd}'`);
  if (odd !== undefined) throw new Unsupported(`the number ${quote(odd)}`);
  const texts = [operands.length > 1 ? operands[0] : "1", operands.length > 2 ? operands[1] : "1", operands.at(-1)];
  const [firstText, stepText, lastText] = texts as [string, string, string];
  const decimals = Math.max(decimalsOf(firstText), decimalsOf(stepText));
  if (decimalsOf(lastText) > decimals && options.has("w")) throw new Unsupported("equal widths up to a finer number");
  const scale = Math.max(decimals, decimalsOf(lastText));
  const [first, step, last] = [scaled(firstText, scale), scaled(stepText, scale), scaled(lastText, scale)];
  if (step === 0n) return call.fail("invalid Zero increment value");
  if (scale > 0 && (options.has("f") || (first !== 0n && first % step === 0n && first < 0n !== step < 0n))) {
    throw new Unsupported("counting in fractions with a format, or towards zero,");
  }

  const wholeWidth = (text: string): number => text.replace(/^\+?(-?)\./, "$10.").replace(/^\+|\..*/g, "").length;
  const width = options.has("w") ? Math.max(wholeWidth(firstText), wholeWidth(lastText)) : 1;
  const format = options.value("f");
  const show = format === undefined ? plain(scale, decimals, width) : formatted(call, format);
  const separator = options.value("s") ?? "\n";
  const output = Output.standard(call);
  let value = first;
  for (; step > 0n ? value <= last : value >= last; value += step) {
    call.budget.step(LINE_COST);
    output.write((value === first ? "" : separator) + show(value));
  }
  output.write(value === first ? "" : "\n");
  output.flush();
  return 0;
}

function decimalsOf(text: string): number {
  return text.split(".")[1]?.length ?? 0;
}

function scaled(text: string, scale: number): bigint {
  return BigInt(text.replace(".", "") + "0".repeat(scale - decimalsOf(text)));
}

/** `width` is that of the sign and the whole part. */
function plain(scale: number, decimals: number, width: number): (value: bigint) => string {
  return (value) => {
    const sign = value < 0n ? "-" : "";
    const digits = String(sign ? -value : value).padStart(Math.max(width - sign.length, 1) + scale, "0");
    const point = digits.length - scale;
    return sign + digits.slice(0, point) + (decimals > 0 ? `.${digits.slice(point, point + decimals)}` : "");
  };
}

function formatted({ budget }: Call, format: ByteString): (value: bigint) => string {
  const at = format.indexOf("%");
  const directive = readDirective(format, at, () => 0, budget);
  if (at < 0 || !takesFloat(directive) || directive.size || /[%*]/.test(format.slice(at + 1))) {
    throw new Unsupported(`the format ${quote(format)}`);
  }
  const number = (value: bigint): string =>
    printFloat(readFloat(String(value), LONG_DOUBLE_BITS).value, directive, budget);
  return (value) => format.slice(0, at) + number(value) + format.slice(directive.end);
}
