import { decompress, detectCompression } from "../../codecs/compression.js";
import { toByteString } from "../../core/bytes.js";
import type { Content } from "../../core/content.js";
import type { Budget } from "../../core/limits.js";
import { wholeOf } from "../../core/part.js";
import { inside, type Text } from "../text.js";

/** A compressed news batch says so in one line before the data. */
const BATCH_LINE = /^#! [cg]unbatch\n/;

export async function undoCompression(text: Text, budget: Budget): Promise<Text[] | undefined> {
  const start = BATCH_LINE.exec(toByteString(text.bytes, 0, 16))?.[0].length ?? 0;
  const kind = detectCompression(text.bytes.subarray(start));
  if (!kind) return undefined;
  const data = wholeOf(text).slice(start);
  const { output, consumed, problem, unreadable } = await decompress(kind, data, budget);
  if (unreadable)
    return [{ ...text, bytes: Buffer.alloc(0), content: undefined, damage: `It is ${unreadable}, which is not read` }];
  if (consumed === 0) return undefined;
  const rest = data.slice(consumed);
  const fault = problem ?? (isPadding(rest) ? undefined : `is followed by ${rest.length} bytes that were not read`);
  // Compressed data has no lines, so the lines of what it holds are the best that a finding can name.
  const inner = { ...inside(text, `${kind} compression`, output), isPosted: false, userLine: (line: number) => line };
  return [fault ? { ...inner, damage: `The ${kind} data ${fault}` } : inner];
}

function isPadding(rest: Content): boolean {
  for (const piece of rest.pieces())
    if (piece.some((byte) => byte !== 0 && byte !== 0x0a && byte !== 0x0d)) return false;
  return true;
}
