import { lineEnd, NEWLINE, toByteString } from "../../core/bytes.js";
import { closingLineEnd } from "../../core/here-document.js";
import type { Budget } from "../../core/limits.js";
import { LONGEST_BLOCK, readHeaders } from "../headers.js";
import { findScripts } from "../scan/scripts.js";
import { inside, SHELL_OPERATOR, slicer, type Text } from "../text.js";
import { unescapeFrom } from "./from-lines.js";

const ENVELOPE = /^From \S[^\n]{0,300}\d:\d\d[^\n]{0,100}\n(?=>?[\w-]+:|>From )/;
/** Exports of web forums put a number there, or nothing. Then only the headers tell it from a sentence. */
const SHORT_ENVELOPE = /^From [^\n]{0,300}\n(?=[\w-]+:)/;
const MAIL_FIELDS = "from to subject date message-id received path newsgroups mime-version content-type".split(" ");
const BABYL = /^\x1f(?:\f\n[01],.*\n|$)/;
/** The line before each message, in the formats of TOPS-20, MMDF and `rn`. */
const SEPARATORS = [
  /^ ?\d\d?-[A-Za-z]{3}-\d{2,4} [-+\w: ]{4,24},\d+;[0-7]{12}[-\w]*\n/,
  /^(?:\x01{4}\n)+/,
  /^Article:? \d+ (?:of|in) [\w.+-]+:?(?: \([\w ]+\):?)?\n/,
];
const BATCH_LINE = /^#! ?rnews +(\d+)[^\n]*\n/;

export function splitMailbox(text: Text, budget: Budget): Text[] | undefined {
  const { bytes } = text;
  if (!envelopeAt(bytes, 0, budget)) return undefined;
  const slice = slicer(inside(text, "a mailbox", bytes));
  const pieces: Text[] = [];
  for (let from = 0; from < bytes.length; ) {
    const start = lineEnd(bytes, from) + 1;
    const counted = countedEnd(bytes, start, budget);
    const to = counted ?? messageEnd(bytes, start, (at) => nextEnvelope(bytes, at, budget), budget);
    const message = {};
    // `sh` would read the envelope too, so it is kept for the audit unless it is mere words.
    if (SHELL_OPERATOR.test(toByteString(bytes, from, start))) pieces.push({ ...slice(from, start), message });
    const separated = bytes[to - 1] === NEWLINE && bytes[to - 2] === NEWLINE;
    pieces.push(unescapeFrom({ ...slice(start, separated ? to - 1 : to), message }, counted !== undefined, budget));
    from = to;
  }
  return pieces;
}

function envelopeAt(bytes: Buffer, offset: number, budget: Budget): boolean {
  if (bytes[offset] !== 0x46) return false;
  const head = toByteString(bytes, offset, offset + 512);
  if (ENVELOPE.test(head)) return true;
  const line = SHORT_ENVELOPE.exec(head)?.[0];
  if (line === undefined) return false;
  const headers = readHeaders(bytes.subarray(offset + line.length));
  budget.scan(headers ? headers.end * 16 : Math.min(bytes.length - offset, LONGEST_BLOCK));
  const known = MAIL_FIELDS.filter((name) => headers?.fields.has(name)).length;
  return known > (offset === 0 || bytes[offset - 2] === NEWLINE ? 0 : 1);
}

/** Where the next message begins by this one's Content-Length (mboxcl and mboxcl2), if one does begin there. */
function countedEnd(bytes: Buffer, start: number, budget: Budget): number | undefined {
  const headers = readHeaders(bytes.subarray(start));
  const length = headers?.fields.get("content-length") ?? "";
  if (!headers || !/^\d{1,15}$/.test(length)) return undefined;
  const end = start + headers.end + Number(length);
  const next = bytes[end] === NEWLINE ? end + 1 : end;
  return next === bytes.length || (bytes[next - 1] === NEWLINE && envelopeAt(bytes, next, budget)) ? next : undefined;
}

function nextEnvelope(bytes: Buffer, from: number, budget: Budget): number {
  for (let at = bytes.indexOf("\nFrom ", from); at >= 0; at = bytes.indexOf("\nFrom ", at + 1)) {
    budget.step();
    if (envelopeAt(bytes, at + 1, budget)) return at + 1;
  }
  return bytes.length;
}

/** `next` finds a line that could end the message. Nothing need have escaped it, so in a here-document it is text. */
export function messageEnd(bytes: Buffer, start: number, next: (from: number) => number, budget: Budget): number {
  for (let end = next(start); ; ) {
    const open = end < bytes.length && findScripts(bytes.subarray(start, end), budget).at(-1)?.unclosed;
    if (!open) return end;
    const closed = closingLineEnd(bytes, end, open);
    budget.scan((closed ?? bytes.length) - end);
    if (closed === undefined) return end;
    // If the delimiter is named again first, this message was cut off and the closing line is a later one's.
    const named = bytes.indexOf(open.delimiter, end, "latin1");
    if (lineEnd(bytes, named) + 1 < closed) return end;
    end = next(closed - 1);
  }
}

/** The mail files of other systems, and articles as a newsreader saves them. */
export function splitMailFile(text: Text, budget: Budget): Text[] | undefined {
  const { bytes } = text;
  const head = toByteString(bytes, 0, 100);
  const separator = SEPARATORS.find((line) => line.test(head)) ?? (head.startsWith("BABYL OPTIONS") && BABYL);
  if (!separator) return undefined;
  const separatorAt = (at: number): string | undefined => separator.exec(toByteString(bytes, at, at + 100))?.[0];
  const next = (from: number): number => {
    let at = from;
    do {
      budget.step(0.1);
      at = lineEnd(bytes, at) + 1;
    } while (at < bytes.length && separatorAt(at) === undefined);
    return Math.min(at, bytes.length);
  };
  const slice = slicer(inside(text, "a mailbox", bytes));
  const messages: Text[] = [];
  for (let from = 0; from < bytes.length; ) {
    // Babyl's own options are no message.
    const start = from + (separatorAt(from)?.length ?? 1);
    from = start < bytes.length ? messageEnd(bytes, start - 1, next, budget) : start;
    if (from > start) messages.push({ ...slice(start, from), message: {} });
  }
  return messages.length > 0 ? messages : undefined;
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
    articles.push({ ...slice(start, from), message: {} });
  }
  return articles;
}
