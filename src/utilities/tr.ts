import type { ByteString } from "../core/bytes.js";
import { type ByteSet, characterClass } from "../core/glob.js";
import { Unsupported, type Utility } from "./call.js";
import { readEscape } from "./support/escapes.js";
import { type OptionSpec, parseOptions } from "./support/options.js";

const SPEC: OptionSpec = {
  short: "cCdst",
  long: { complement: "c", delete: "d", "squeeze-repeats": "s" },
  stopAtOperand: true,
};
const LONGEST_SET = 4096;
const ALL_BYTES = { length: 256 };

export const run: Utility = (call) => {
  const options = parseOptions(call.args, SPEC);
  const [first, second, extra] = options.operands;
  const deletes = options.has("d");
  const squeezes = options.has("s");
  if (first === undefined || (deletes === squeezes && second === undefined)) return call.fail("missing operand");
  if (extra !== undefined) return call.fail("extra operand");
  call.budget.step(2 + (first.length + (second?.length ?? 0)) / 4);
  const listed = expand(first, 0);
  const from = options.has("c", "C") ? bytesOf(setOf(listed), 0) : listed;
  const to = second === undefined ? from : expand(second, from.length);
  if (to.length === 0 && from.length > 0 && !deletes) return call.fail("the second set must not be empty");

  const table = Int16Array.from(ALL_BYTES, (_, byte) => byte);
  from.forEach((byte, index) => {
    table[byte] = deletes ? -1 : (to[index] ?? (options.has("t") ? byte : (to.at(-1) as number)));
  });
  const input = call.read();
  call.print(transform(input, table, setOf(squeezes ? to : [])));
  return 0;
};

/** `table` gives each byte's replacement, or -1 to drop it. */
function transform(input: Buffer, table: Int16Array, squeezed: ByteSet): Buffer {
  const output = Buffer.allocUnsafe(input.length);
  let length = 0;
  let previous = -1;
  for (let at = 0; at < input.length; at++) {
    const byte = table[input[at] as number] as number;
    if (byte < 0 || (byte === previous && squeezed[byte])) continue;
    output[length++] = previous = byte;
  }
  return output.subarray(0, length);
}

/** Writes out ranges, classes and repeats. `[x*]` fills the list up to `fullLength`. */
function expand(text: ByteString, fullLength: number): number[] {
  const bytes: number[] = [];
  let filler: { index: number; byte: number } | undefined;
  for (let at = 0; at < text.length; ) {
    if (bytes.length > LONGEST_SET) throw new Unsupported("with so long a set");
    const named = /^\[:([a-z]+):\]/.exec(text.slice(at, at + 10));
    const members = named && characterClass(named[1] as string);
    const repeated = text[at] === "[" ? readByte(text, at + 1) : undefined;
    const repeat = repeated && /^\*(\d{0,3})\]/.exec(text.slice(repeated.end, repeated.end + 5));
    if (named && members) {
      bytes.push(...bytesOf(members, 1));
      at += named[0].length;
    } else if (repeated && repeat) {
      const count = Number.parseInt(repeat[1] || "0", repeat[1]?.[0] === "0" ? 8 : 10) || 0;
      if (count === 0) filler = { index: bytes.length, byte: repeated.byte };
      bytes.push(...Array<number>(count).fill(repeated.byte));
      at = repeated.end + repeat[0].length;
    } else at = addRange(text, at, bytes);
  }
  if (filler) bytes.splice(filler.index, 0, ...Array<number>(Math.max(fullLength - bytes.length, 0)).fill(filler.byte));
  return bytes;
}

/** Adds one byte, or a range of them, and gives the offset after it. */
function addRange(text: ByteString, at: number, bytes: number[]): number {
  const low = readByte(text, at);
  const high = text[low.end] === "-" && low.end + 1 < text.length ? readByte(text, low.end + 1) : low;
  if (high.byte < low.byte) throw new Unsupported("with a reversed range");
  for (let byte = low.byte; byte <= high.byte; byte++) bytes.push(byte);
  return high.end;
}

function readByte(text: ByteString, at: number): { byte: number; end: number } {
  if (text[at] !== "\\" || at + 1 === text.length) return { byte: text.charCodeAt(at), end: at + 1 };
  const sequence = text[at + 1] === "x" ? undefined : readEscape(text, at);
  return { byte: sequence?.char.charCodeAt(0) ?? text.charCodeAt(at + 1), end: sequence?.end ?? at + 2 };
}

function setOf(bytes: readonly number[]): ByteSet {
  const set = new Uint8Array(256);
  for (const byte of bytes) set[byte] = 1;
  return set;
}

function bytesOf(set: ByteSet, membership: 0 | 1): number[] {
  return [...set.keys()].filter((byte) => set[byte] === membership);
}
