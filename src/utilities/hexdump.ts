import { type ByteString, quote } from "../core/bytes.js";
import type { Budget } from "../core/limits.js";
import { type Call, Unsupported } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { type Directive, printInteger, printText, readDirective } from "./support/notation/directives.js";
import {
  blocksOf,
  dumpedContent,
  namedByte,
  numberAt,
  parseOffset,
  printable,
  squeezed,
} from "./support/notation/dump.js";
import { CONTROL_ESCAPES } from "./support/text/escapes.js";
import { Output } from "./support/text/output.js";

export const OPTIONS = declareOptions({
  simulated: [
    "-e= --format=",
    "-n= --length=",
    "-s= --skip=",
    "-v --no-squeezing",
    "-C --canonical",
    "-b",
    "-c",
    "-d",
    "-o",
    "-x",
  ],
});

const table = (units: string): string[] => ['"%07.7_Ax\\n"', `"%07.7_ax " ${units} "\\n"`];
const DEFAULT_LAYOUT = table('8/2 "%04x "');
const LAYOUTS: Readonly<Record<string, readonly string[]>> = {
  b: table('16/1 "%03o "'),
  c: table('16/1 "%3_c "'),
  d: table('8/2 "  %05u "'),
  o: table('8/2 " %06o "'),
  x: table('8/2 "   %04x "'),
  C: ['"%08.8_Ax\\n"', '"%08.8_ax  " 8/1 "%02x " "  " 8/1 "%02x "', '"  |" 16/1 "%_p" "|\\n"'],
};
const UNIT = /[ \t]*(\d{0,4})[ \t]*(?:\/(\d)[ \t]+)?"([^"]*)"[ \t]*/y;
const CONVERSION = /(%[-+ #0]{0,5}\d{0,3}(?:\.\d{1,3})?)(_[aA][dox]|_[cp]|[diouxXc])/;

interface Conversion {
  /** Such as "x" or "_ad". */
  readonly name: string;
  readonly directive: Directive;
  readonly size: number;
}

/** Text and conversions that are printed a number of times. */
interface Unit {
  readonly parts: readonly (ByteString | Conversion)[];
  readonly size: number;
  readonly count: number | undefined;
}

export function run(call: Call): number {
  const options = OPTIONS.read(call);
  if (options.operands.includes("-") || (options.has("s") && options.operands.length === 0)) {
    throw new Unsupported("naming or seeking in standard input");
  }
  const given = options.given.flatMap(({ key, value }) => (key === "e" ? value : (LAYOUTS[key] ?? [])));
  const all = (given.length > 0 ? given : DEFAULT_LAYOUT).map((text) => parseFormat(text, call.budget));
  const closing = all.flat().findLast(isClosing);
  const formats = all.filter((units) => !units.some(isClosing));
  const blockSize = formats.reduce((most, units) => Math.max(most, sizeOf(units)), 0);
  if (blockSize === 0) throw new Unsupported("a format that reads nothing");
  const skip = parseOffset(options.value("s")) ?? 0;
  const length = parseOffset(options.value("n"));
  if (length === 0) throw new Unsupported("a length of 0");
  const content = dumpedContent(call, options.inputs, skip, length);
  const output = Output.standard(call);
  const blocks = blocksOf(call, content, blockSize);
  for (const [block, offset] of options.has("v") ? blocks : squeezed(blocks, output)) {
    for (const units of formats) printBlock(call, output, units, block, blockSize, skip + offset);
  }
  const end = skip + content.length;
  if (closing && end > 0) output.write(closing.parts.map((part) => show(part, Buffer.alloc(1), 0, end)).join(""));
  output.flush();
  return 0;
}

function parseFormat(format: ByteString, budget: Budget): Unit[] {
  const refuse = (): Unsupported => new Unsupported(`the format ${quote(format)}`);
  budget.step(format.length / 4);
  const units: Unit[] = [];
  for (UNIT.lastIndex = 0; UNIT.lastIndex < format.length; ) {
    const [whole = "", count, bytes, escaped] = UNIT.exec(format) ?? [];
    if (escaped === undefined || /^[ \t]*(?:0|\d+")/.test(whole) || /\\[^abfnrtv]|\\$/.test(escaped)) throw refuse();
    const pieces = escaped.replace(/\\(.)/g, (_, letter) => CONTROL_ESCAPES.get(letter) ?? "").split(CONVERSION);
    const parts = pieces.flatMap((piece, index): Unit["parts"] => {
      if (index % 3 === 0 && piece.includes("%")) throw refuse();
      if (index % 3 !== 2) return index % 3 === 0 && piece ? [piece] : [];
      const size = /^_[aA]/.test(piece) ? 0 : /[cp]/.test(piece) ? 1 : Number(bytes ?? 4);
      if (![0, 1, 2, 4, 8].includes(size)) throw refuse();
      const letter = /[cp]/.test(piece) ? "s" : piece.at(-1);
      return [{ name: piece, size, directive: readDirective(`${pieces[index - 1]}${letter}`, 0, () => 0, budget) }];
    });
    const size = parts.reduce((sum, part) => sum + (typeof part === "string" ? 0 : part.size), 0);
    if (bytes !== undefined && (size === 0 || size !== Number(bytes))) throw refuse();
    units.push({ parts, size, count: count ? Number(count) : undefined });
  }
  if (units.some(isClosing) && (units.length > 1 || sizeOf(units) > 0)) throw refuse();
  return units;
}

function isClosing({ parts }: Unit): boolean {
  return parts.some((part) => typeof part !== "string" && part.name.startsWith("_A"));
}

function sizeOf(units: readonly Unit[]): number {
  return units.reduce((sum, { size, count = 1 }) => sum + size * count, 0);
}

function printBlock(
  call: Call,
  output: Output,
  units: readonly Unit[],
  block: Buffer,
  blockSize: number,
  address: number,
): void {
  let at = 0;
  for (const [index, { parts, size, count }] of units.entries()) {
    // A last unit without a count repeats until the block is used up.
    const rounds = count ?? (index === units.length - 1 && size > 0 ? Math.floor((blockSize - at) / size) : 1);
    call.budget.step((rounds * (parts.length + 1)) / 16);
    for (let round = 1; round <= rounds; round++) {
      for (const [place, part] of parts.entries()) {
        const text = show(part, block, at, address);
        const isLast = rounds > 1 && round === rounds && place === parts.length - 1 && typeof part === "string";
        output.write(isLast ? text.replace(/[ \t-\r]$/, "") : text);
        if (typeof part !== "string") at += part.size;
      }
    }
  }
}

function show(part: ByteString | Conversion, block: Buffer, at: number, address: number): ByteString {
  if (typeof part === "string") return part;
  const { name, directive, size } = part;
  if (at >= block.length) return " ".repeat(directive.width);
  if (size === 0) return printInteger(BigInt(address + at), directive);
  if (name === "_c") return printText(namedByte(block[at] as number), directive);
  const byte = block.subarray(at, at + 1);
  if (name === "_p" || name === "c")
    return printText(name === "c" ? byte.toString("latin1") : printable(byte), directive);
  return printInteger(numberAt(block, at, size, /[di]/.test(name)), directive);
}
