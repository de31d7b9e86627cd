import type { ByteString } from "../../../core/bytes.js";
import { Content } from "../../../core/content.js";
import { type Call, Unsupported } from "../../call.js";
import { refuseFolders } from "../command-line/operands.js";
import { escapeByte } from "../text/escapes.js";
import type { Output } from "../text/output.js";
import { parseSize } from "../text/portions.js";

/** An offset or a length, which may be octal or hex. */
export function parseOffset(text: ByteString | undefined): number | undefined {
  if (text === undefined) return undefined;
  return /^0(?:x[\da-fA-F]{1,12}|[0-7]{1,15})$/.test(text) ? Number(text.replace(/^0(?!x)/, "0o")) : parseSize(text);
}

/** The inputs as one run of bytes, less the first `skip`, and no more of them than `length`. */
export function dumpedContent(call: Call, paths: readonly ByteString[], skip: number, length = Infinity): Content {
  const parts: Content[] = [];
  refuseFolders(call, paths);
  let wanted = skip + length;
  for (const path of paths) {
    const node = path === "-" || path.startsWith("/") ? undefined : call.files.stat(path);
    const isUnreadable = path !== "-" && !path.startsWith("/") && node?.type !== "file";
    if (isUnreadable && paths.length > 1) throw new Unsupported("going on after a file that cannot be read");
    const part = call.open(path).take(wanted);
    parts.push(part);
    wanted -= part.length;
  }
  const content = Content.join(parts);
  if (content.length < skip) throw new Unsupported("skipping past the end of the input");
  return content.slice(skip);
}

/** Each block of `size` bytes, the last perhaps shorter, with its offset. */
export function* blocksOf(call: Call, content: Content, size: number): Generator<[Buffer, number]> {
  call.budget.scan(content.length);
  const stride = size * Math.ceil(2 ** 16 / size);
  for (let start = 0; start < content.length; start += stride) {
    const bytes = content.read(start, start + stride);
    for (let at = 0; at < bytes.length; at += size) {
      call.budget.step(0.05);
      yield [bytes.subarray(at, at + size), start + at];
    }
  }
}

/** Leaves out each run of blocks that repeat the one before, and writes a star in its place. */
export function* squeezed(blocks: Iterable<[Buffer, number]>, output: Output): Generator<[Buffer, number]> {
  let previous: Buffer | undefined;
  let starred = false;
  for (const [block, offset] of blocks) {
    const repeats: boolean = previous?.equals(block) === true;
    if (!repeats) yield [block, offset];
    else if (!starred) output.write("*\n");
    previous = block;
    starred = repeats;
  }
}

/** The little-endian number at `at`, as if zeros followed the block. */
export function numberAt(block: Buffer, at: number, size: number, signed: boolean): bigint {
  let value = 0n;
  for (let index = size - 1; index >= 0; index--) value = (value << 8n) | BigInt(block[at + index] ?? 0);
  return signed ? BigInt.asIntN(size * 8, value) : value;
}

/** A byte as `od -c` shows it. */
export function namedByte(byte: number): string {
  const char = String.fromCharCode(byte);
  if (byte === 0) return "\\0";
  return byte >= 32 && byte < 127 ? char : escapeByte(char).replace(/^\\(?=\d)/, "");
}

/** With a dot for each byte that does not print. */
export function printable(bytes: Buffer): string {
  return bytes.toString("latin1").replace(/[^ -~]/g, ".");
}
