import { quote } from "../core/bytes.js";
import { type Call, Unsupported } from "./call.js";
import { declareOptions, type Options } from "./support/command-line/options.js";
import {
  blocksOf,
  dumpedContent,
  namedByte,
  numberAt,
  parseOffset,
  printable,
  squeezed,
} from "./support/notation/dump.js";
import { Output } from "./support/text/output.js";

export const OPTIONS = declareOptions({
  simulated: [
    ...["-A= --address-radix=", "-t= --format=", "-j= --skip-bytes=", "-N= --read-bytes=", "-v --output-duplicates"],
    ...["-w=? --width=?", "-a", "-b", "-c", "-d", "-i", "-l", "-o", "-s", "-x -h"],
  ],
});

const SHORTHANDS: Readonly<Record<string, string>> = {
  a: "a",
  b: "o1",
  c: "c",
  d: "u2",
  i: "d4",
  l: "d8",
  o: "o2",
  s: "d2",
  x: "x2",
};
const SIZES: Readonly<Record<string, number>> = { C: 1, S: 2, I: 4, L: 8 };
const RADIX: Readonly<Record<string, number>> = { d: 10, u: 10, o: 8, x: 16 };
const CONTROL_NAMES =
  "nul soh stx etx eot enq ack bel bs ht nl vt ff cr so si dle dc1 dc2 dc3 dc4 nak syn etb can em sub esc fs gs rs us sp";
const MOST_TYPES = 16;
const WIDEST_LINE = 2 ** 16;

interface Type {
  readonly size: number;
  /** With the blank before it. */
  readonly width: number;
  readonly showsText: boolean;
  show(block: Buffer, at: number): string;
}

export function run(call: Call): number {
  const options = OPTIONS.read(call);
  if (options.operands.some((operand, index) => /^\+/.test(operand) || (index === 1 && /^\d/.test(operand)))) {
    throw new Unsupported("an offset in the old form");
  }
  const types = typesOf(options);
  const perLine = options.value("w") === "" ? 32 : (options.count("w") ?? 16);
  if (perLine === 0 || perLine > WIDEST_LINE || types.some(({ size }) => perLine % size !== 0)) {
    throw new Unsupported("that width of line");
  }
  const address = addressIn(options.value("A") ?? "o");
  const skip = parseOffset(options.value("j")) ?? 0;
  const content = dumpedContent(call, options.inputs, skip, parseOffset(options.value("N")));
  const lineWidth = Math.max(...types.map(({ size, width }) => (perLine / size) * width));
  const output = Output.standard(call);
  const blocks = blocksOf(call, content, perLine);
  for (const [block, offset] of options.has("v") ? blocks : squeezed(blocks, output)) {
    call.budget.step((types.length * block.length) / 16);
    for (const [index, type] of types.entries()) {
      const margin = index === 0 ? address(skip + offset) : " ".repeat(address(0).length);
      output.write(`${margin}${row(type, block, perLine, lineWidth)}\n`);
    }
  }
  if (address(0)) output.write(`${address(skip + content.length)}\n`);
  output.flush();
  return 0;
}

function addressIn(radix: string): (offset: number) => string {
  if (!/^[doxn]/.test(radix)) throw new Unsupported(`the radix ${quote(radix)}`);
  const base = RADIX[radix[0] as string];
  return (offset) => (base ? offset.toString(base).padStart(base === 16 ? 6 : 7, "0") : "");
}

function typesOf(options: Options): Type[] {
  const lists = options.given.flatMap(({ key, value }) => (key === "t" ? value : (SHORTHANDS[key] ?? [])));
  const names = (lists.length > 0 ? lists : ["o2"]).flatMap((list) => list.split(/(?=[acdfoux])/, MOST_TYPES + 1));
  if (names.length === 0 || names.length > MOST_TYPES) throw new Unsupported("that number of types");
  return names.map((name) => {
    const [, character, letter = "", given = "I", text] = /^(?:([ac])|([doux])([1248CSIL])?)(z?)$/.exec(name) ?? [];
    if (text === undefined) throw new Unsupported(`the type ${quote(name)}`);
    const showsText = text !== "";
    if (character) {
      const show = (block: Buffer, at: number): string =>
        (character === "a" ? asciiName : namedByte)(block[at] as number);
      return { size: 1, width: 4, showsText, show };
    }
    const [size, radix] = [SIZES[given] ?? Number(given), RADIX[letter]];
    const digits = (letter === "d" ? -(1n << BigInt(size * 8 - 1)) : (1n << BigInt(size * 8)) - 1n).toString(
      radix,
    ).length;
    const show = (block: Buffer, at: number): string =>
      numberAt(block, at, size, letter === "d")
        .toString(radix)
        .padStart(radix === 10 ? 0 : digits, "0");
    return { size, width: digits + 1, showsText, show };
  });
}

function asciiName(byte: number): string {
  const low = byte & 0x7f;
  return low === 0x7f ? "del" : (CONTROL_NAMES.split(" ")[low] ?? String.fromCharCode(low));
}

/** Spare width is spread over the fields, so that the rows of several types line up. */
function row({ size, width, showsText, show }: Type, block: Buffer, perLine: number, lineWidth: number): string {
  const fields = perLine / size;
  const spare = lineWidth - fields * width;
  const spareAfter = (count: number): number => Math.floor((spare * (fields - count)) / fields);
  let [text, count] = ["", 0];
  for (; count * size < block.length; count++) {
    text += show(block, count * size).padStart(width + spareAfter(count) - spareAfter(count + 1));
  }
  return showsText ? `${text.padEnd(lineWidth)}  >${printable(block)}<` : text;
}
