import { lineEnd, toByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { opensMessage } from "../scan/line-kinds.js";
import { findScripts } from "../scan/scripts.js";
import { inside, slicer, type Text } from "../text.js";
import { messageEnd } from "./mailbox.js";

/** Jekyll is told by `{% raw %}` to leave the text alone. */
const FENCE = /^(`{3,}|~{3,})[\w ]*\r?\n(\{%-? *raw *-?%\}(?:\r?\n)?)?/;
const END_OF_RAW = /\{%-? *endraw/;
/** A page says little before the message that it shows. */
const WINDOW = 1 << 13;

/** A list archive that is kept as Markdown shows each message, headers and all, in a fenced block. */
export function undoMarkdown(text: Text, budget: Budget): Text[] | undefined {
  const { bytes } = text;
  let fenced = nextMessage(bytes.subarray(0, WINDOW), 0, budget);
  // In a message or a script, such a block is only more of its text.
  if (!fenced || text.message || text.subject !== undefined || hasHeaders(bytes, 0)) return undefined;
  if (findScripts(bytes.subarray(0, fenced.start), budget).length > 0) return undefined;
  const slice = slicer(inside(text, "a Markdown page", bytes));
  const texts: Text[] = [];
  let from = 0;
  for (; fenced; fenced = nextMessage(bytes, lineEnd(bytes, from), budget)) {
    const { start, fence, isRaw } = fenced;
    const closer = (at: number): number => (isRaw ? endOfRaw(bytes, at) : closingFence(bytes, at, fence));
    const end = messageEnd(bytes, start, closer, budget);
    texts.push({ ...slice(from, start), message: {} }, { ...slice(start, end), message: {} });
    from = end;
  }
  return [...texts, { ...slice(from, bytes.length), message: {} }];
}

function nextMessage(
  bytes: Buffer,
  from: number,
  budget: Budget,
): { start: number; fence: string; isRaw: boolean } | undefined {
  if (!bytes.includes("\n```", from) && !bytes.includes("\n~~~", from)) return undefined;
  for (let at = from; at < bytes.length; at = lineEnd(bytes, at) + 1) {
    budget.step(0.02);
    if (bytes[at] !== 0x60 && bytes[at] !== 0x7e) continue;
    const [opening, fence = "", raw] = FENCE.exec(toByteString(bytes, at, at + 100)) ?? [];
    if (opening && hasHeaders(bytes, at + opening.length)) return { start: at + opening.length, fence, isRaw: !!raw };
  }
  return undefined;
}

function hasHeaders(bytes: Buffer, offset: number): boolean {
  const [first = "", second = ""] = toByteString(bytes, offset, offset + 1024).split(/\n(?![ \t])/, 2);
  return opensMessage(first, second);
}

function closingFence(bytes: Buffer, from: number, fence: string): number {
  for (let at = bytes.indexOf(`\n${fence}`, from); at >= 0; at = bytes.indexOf(`\n${fence}`, at + 1)) {
    if (/^[`~]+\s*$/.test(toByteString(bytes, at + 1, Math.min(lineEnd(bytes, at + 1), at + 100)))) return at + 1;
  }
  return bytes.length;
}

function endOfRaw(bytes: Buffer, from: number): number {
  for (let at = bytes.indexOf("{%", from); at >= 0; at = bytes.indexOf("{%", at + 1)) {
    if (toByteString(bytes, at, at + 20).search(END_OF_RAW) === 0) return at;
  }
  return bytes.length;
}
