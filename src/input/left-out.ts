import { quote } from "../core/bytes.js";
import { type Finding, finding } from "../core/findings.js";
import type { Budget } from "../core/limits.js";
import { findBlocks } from "./encoded/blocks.js";
import { findUnread, type UnreadBlock } from "./encoded/unread.js";
import { countLines, type Text } from "./text.js";

// What an input holds beside its archives is named, so that nobody takes the members for all of it.

/** More blocks than this in one text tell nothing new. */
const MOST_NAMED = 8;

/** For a text with no script. `isBeside` says that its message holds an archive. */
export function leftOut(text: Text, isBeside: boolean, budget: Budget): Finding[] {
  const { attachment, input, bytes } = text;
  if (attachment === undefined) return unreadIn(text, 0, bytes.length, isBeside, budget);
  const message = `The attachment ${quote(attachment)} is no archive, and was not saved.`;
  return bytes.length > 0 ? [finding("not-unpacked", message, { input, line: text.userLine(1) })] : [];
}

/** Encoded lines beside an archive are likely to be a file of it. Elsewhere in a mailbox they may be anything. */
export function unreadIn(text: Text, from: number, to: number, isBeside: boolean, budget: Budget): Finding[] {
  const blocks = findUnread(text.bytes, from, to, budget).filter(({ isArmour }) => isBeside || !isArmour);
  return name(text, blocks, isBeside);
}

/** For what follows the end of a plain script. That is not cut up, so it still has the lines that were decoded. */
export function unreadAfter(text: Text, end: number, budget: Budget): Finding[] {
  const blocks = findUnread(text.bytes, end, text.bytes.length, budget).slice(0, MOST_NAMED);
  if (blocks.length === 0) return [];
  const read = findBlocks(text.bytes.subarray(end), budget).flatMap(({ runs }) => runs);
  const isRead = ({ offset }: UnreadBlock): boolean =>
    read.some(([from, to]) => from <= offset - end && offset - end < to);
  return name(
    text,
    blocks.filter((block) => !isRead(block)),
    true,
  );
}

function name(text: Text, blocks: readonly UnreadBlock[], isBeside: boolean): Finding[] {
  const { input, bytes } = text;
  return blocks.slice(0, MOST_NAMED).map(({ offset, lines, isArmour }) => {
    const line = text.userLine(countLines(bytes.subarray(0, offset)) + 1);
    const what = isArmour ? "a key, a signature or encrypted text" : "encoded in a way that is not read here";
    const message = `These ${lines} lines are ${what}, so nothing was unpacked from them.`;
    return finding(isBeside && !isArmour ? "unread-encoding" : "not-unpacked", message, { input, line });
  });
}

export function otherMessages({ input }: Text): Finding {
  const message = "The other messages in this input hold no archive, and were not audited.";
  return finding("other-messages", message, { input });
}
