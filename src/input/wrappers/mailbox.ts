import { lineEnd, NEWLINE, toByteString, toBytes } from "../../core/bytes.js";
import { closingLineEnd } from "../../core/here-document.js";
import type { Budget } from "../../core/limits.js";
import { findScripts } from "../scan/scripts.js";
import { inside, slicer, stringOf, type Text } from "../text.js";

const ENVELOPE = /^From \S[^\n]{0,300}\d:\d\d[^\n]{0,100}\n(?=>?[\w-]+:|>From )/;
const BATCH_LINE = /^#! ?rnews +(\d+)[^\n]*\n/;
const SHELL_OPERATOR = /[;&|`$]/;

export function splitMailbox(text: Text, budget: Budget): Text[] | undefined {
  const { bytes } = text;
  if (!envelopeAt(bytes, 0)) return undefined;
  const slice = slicer(inside(text, "a mailbox", bytes));
  const pieces: Text[] = [];
  for (let from = 0; from < bytes.length; ) {
    const start = lineEnd(bytes, from) + 1;
    const to = messageEnd(bytes, start, budget);
    // `sh` would read the envelope too, so it is kept for the audit unless it is mere words.
    if (SHELL_OPERATOR.test(toByteString(bytes, from, start))) pieces.push(slice(from, start));
    const separated = bytes[to - 1] === NEWLINE && bytes[to - 2] === NEWLINE;
    pieces.push(unescapeFrom(slice(start, separated ? to - 1 : to), budget));
    from = to;
  }
  return pieces;
}

function envelopeAt(bytes: Buffer, offset: number): boolean {
  return bytes[offset] === 0x46 && ENVELOPE.test(toByteString(bytes, offset, offset + 512));
}

function nextEnvelope(bytes: Buffer, from: number, budget: Budget): number {
  for (let at = bytes.indexOf("\nFrom ", from); at >= 0; at = bytes.indexOf("\nFrom ", at + 1)) {
    budget.step();
    if (envelopeAt(bytes, at + 1)) return at + 1;
  }
  return bytes.length;
}

/** Not every mailer escapes `From `, so an envelope inside a here-document is a member's text. */
function messageEnd(bytes: Buffer, start: number, budget: Budget): number {
  for (let end = nextEnvelope(bytes, start, budget); ; ) {
    const open = end < bytes.length && findScripts(bytes.subarray(start, end), budget).at(-1)?.unclosed;
    if (!open) return end;
    const closed = closingLineEnd(bytes, end, open);
    budget.scan((closed ?? bytes.length) - end);
    if (closed === undefined) return end;
    // If the delimiter is named again first, this message was cut off and the closing line is a later one's.
    const named = bytes.indexOf(open.delimiter, end, "latin1");
    if (lineEnd(bytes, named) + 1 < closed) return end;
    end = nextEnvelope(bytes, closed - 1, budget);
  }
}

function unescapeFrom(message: Text, budget: Budget): Text {
  if (!message.bytes.includes(">From ")) return message;
  return { ...message, bytes: toBytes(stringOf(message, budget).replace(/(^|\n)>(?=>*From )/g, "$1")) };
}

export function splitNewsBatch(text: Text, budget: Budget): Text[] | undefined {
  const { bytes } = text;
  const batchLineAt = (offset: number) => BATCH_LINE.exec(toByteString(bytes, offset, offset + 80));
  if (!batchLineAt(0)) return undefined;
  const slice = slicer(inside(text, "a news batch", bytes));
  const articles: Text[] = [];
  for (let from = 0; from < bytes.length; ) {
    budget.step();
    const [line = "", size = 0] = batchLineAt(from) ?? [];
    const start = from + line.length;
    from = start + Number(size);
    // The count is wrong once line ends or tabs have been changed.
    if (from !== bytes.length && !batchLineAt(from)) from = bytes.indexOf("\n#! rnews ", start) + 1 || bytes.length;
    articles.push(slice(start, from));
  }
  return articles;
}
