import { toBytes } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { inside, slicer, stringOf, type Text } from "../text.js";

const BEGIN = /^begin(?: [0-7]{1,4} (.{1,1024})\n[!-M][ -`]{0,62}|-base64 [0-7]{1,4} (.{1,1024})\n[\w+/=]+)$/gm;
/** No line of either encoding has a lower-case letter beside a blank. */
const DELIMITER = "end of the encoded file";

/**
 * Turns each uuencoded file of a message into the one-command script that decodes it,
 * so that its name meets the same sandbox and the same policy as any member's.
 */
export function openUuencoded(text: Text, budget: Budget): Text[] | undefined {
  if (!text.bytes.includes("begin") || text.bytes.subarray(0, 1024).includes(0)) return undefined;
  const source = stringOf(text, budget);
  const slice = slicer(text);
  const pieces: Text[] = [];
  let from = 0;
  for (const begin of source.matchAll(BEGIN)) {
    if (begin.index < from) continue;
    const end = blockEnd(source, begin.index);
    const command = toBytes(`uudecode << '${DELIMITER}' # ${begin[1] ?? begin[2]}\n`);
    pieces.push(slice(from, begin.index));
    const block = slice(begin.index, end);
    const closing = toBytes(`${source[end - 1] === "\n" ? "" : "\n"}${DELIMITER}\n`);
    const script = Buffer.concat([command, block.bytes, closing]);
    pieces.push(inside(block, "uuencoding", script, (line) => Math.max(line - 1, 1)));
    from = end;
  }
  return pieces.length > 0 ? [...pieces, slice(from, source.length)] : undefined;
}

function blockEnd(source: string, from: number): number {
  const last = /^(?:end|====)[ \t]*(?:\n|$)|\n(?=begin[ -]|end of)/gm;
  last.lastIndex = from;
  return last.test(source) ? last.lastIndex : source.length;
}
