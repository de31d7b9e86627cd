import type { ByteString } from "../core/bytes.js";
import type { Content } from "../core/content.js";
import { ContentBuilder } from "../core/content-builder.js";
import { type ByteSet, characterClass } from "../core/glob.js";
import { type Call, Unsupported, type Utility } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { readEscape } from "./support/text/escapes.js";

export const OPTIONS = declareOptions({
  simulated: ["-c -C --complement", "-d --delete", "-s --squeeze-repeats", "-t --truncate-set1"],
  stopAtOperand: true,
});
const LONGEST_SET = 4096;
const ALL_BYTES = { length: 256 };

export const run: Utility = (call) => {
  const options = OPTIONS.read(call);
  const [first, second, extra] = options.operands;
  const [deletes, squeezes, truncates] = [options.has("d"), options.has("s"), options.has("t")];
  if (first === undefined || (deletes === squeezes && second === undefined)) return call.fail("missing operand");
  if (extra !== undefined || (deletes && !squeezes && second !== undefined)) return call.fail("extra operand");
  call.budget.step(2 + (first.length + (second?.length ?? 0)) / 4);
  call.showsArguments();
  const listed = expand(first);
  const from = options.has("c") ? bytesOf(setOf(listed), 0) : listed;
  const to = second === undefined ? from : expand(second, deletes ? undefined : from.length);
  if (second !== undefined && !deletes) {
    if (to.length === 0 && from.length > 0 && !truncates) return call.fail("the second set must not be empty");
    checkClasses(first, second, options.has("c"), new Set(to).size === 1 && !truncates && to.length <= from.length);
  }

  const table = Int16Array.from(ALL_BYTES, (_, byte) => byte);
  for (const [index, byte] of from.entries()) {
    if (!truncates || deletes || index < to.length) table[byte] = deletes ? -1 : (to[index] ?? (to.at(-1) as number));
  }
  call.print(transform(call, call.content(), table, setOf(squeezes ? to : [])));
  return 0;
};

/** Systems agree on a class in a translation only where it changes case, or where all goes to one byte. */
function checkClasses(first: ByteString, second: ByteString, complements: boolean, toOneByte: boolean): void {
  const shape = (set: ByteString): string => set.replace(/\[:(?:upper|lower):\]/g, "\0").replace(/[\w ]/g, "x");
  const changesCase = !complements && shape(first) === shape(second) && /^[x\0[\]]*$/.test(shape(first));
  if (/\[[:=].*[:=]\]/s.test(second) ? !changesCase : complements && /\[:[a-z]+:\]/.test(first) && !toOneByte) {
    throw new Unsupported("that use of a class in a translation");
  }
}

/** `table` gives each byte's replacement, or -1 to drop it. The result counts as a decoding of the input. */
function transform({ budget }: Call, input: Content, table: Int16Array, squeezed: ByteSet): Content {
  budget.scan(input.length);
  const result = new ContentBuilder(budget, input);
  let previous = -1;
  for (const piece of input.pieces()) {
    const output = Buffer.allocUnsafe(piece.length);
    let length = 0;
    for (let at = 0; at < piece.length; at++) {
      const byte = table[piece[at] as number] as number;
      if (byte < 0 || (byte === previous && squeezed[byte])) continue;
      output[length++] = previous = byte;
    }
    // A short result must not keep the whole piece's memory.
    result.append(length * 2 < piece.length ? Buffer.from(output.subarray(0, length)) : output.subarray(0, length));
  }
  return result.content();
}

/** Writes out ranges, classes and repeats. `[x*]` fills the list up to `fullLength`. */
function expand(text: ByteString, fullLength?: number): number[] {
  const bytes: number[] = [];
  let filler: { index: number; byte: number } | undefined;
  for (let at = 0; at < text.length; ) {
    if (bytes.length > LONGEST_SET) throw new Unsupported("so long a set");
    const named = /^\[:([a-z]+):\]/.exec(text.slice(at, at + 10));
    const members = named && characterClass(named[1] as string);
    const repeated = text[at] === "[" ? readByte(text, at + 1) : undefined;
    const repeat = repeated && /^\*(\d{0,3})\]/.exec(text.slice(repeated.end, repeated.end + 5));
    const equivalent = /^\[=([^\\])=\]/s.exec(text.slice(at, at + 5));
    if (equivalent) {
      bytes.push(equivalent[0].charCodeAt(2));
      at += equivalent[0].length;
    } else if (named && members) {
      bytes.push(...bytesOf(members, 1));
      at += named[0].length;
    } else if (repeated && repeat) {
      const count = Number.parseInt(repeat[1] || "0", repeat[1]?.[0] === "0" ? 8 : 10) || 0;
      if (count === 0 && (filler || fullLength === undefined)) throw new Unsupported("a repeat without a count there");
      if (count === 0) filler = { index: bytes.length, byte: repeated.byte };
      bytes.push(...Array<number>(count).fill(repeated.byte));
      at = repeated.end + repeat[0].length;
    } else if (text[at] === "[" && /^\[(?:([:=]).*\1|.\*.*)\]/s.test(text.slice(at, at + 64))) {
      throw new Unsupported("an invalid class or repeat");
    } else at = addRange(text, at, bytes);
  }
  const missing = Math.max((fullLength ?? 0) - bytes.length, 0);
  if (filler) bytes.splice(filler.index, 0, ...Array<number>(missing).fill(filler.byte));
  return bytes;
}

/** Adds one byte, or a range of them, and gives the offset after it. */
function addRange(text: ByteString, at: number, bytes: number[]): number {
  const low = readByte(text, at);
  const high = text[low.end] === "-" && low.end + 1 < text.length ? readByte(text, low.end + 1) : low;
  if (high.byte < low.byte) throw new Unsupported("a reversed range");
  for (let byte = low.byte; byte <= high.byte; byte++) bytes.push(byte);
  return high.end;
}

function readByte(text: ByteString, at: number): { byte: number; end: number } {
  if (text[at] !== "\\" || at + 1 === text.length) return { byte: text.charCodeAt(at), end: at + 1 };
  if (/^[4-7][0-7]{2}/.test(text.slice(at + 1, at + 4))) throw new Unsupported("an octal escape above 377");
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
