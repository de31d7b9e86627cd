import { decompress, detectCompression } from "../codecs/compression.js";
import { type ByteString, toByteString } from "../core/bytes.js";
import type { Content } from "../core/content.js";
import type { Budget } from "../core/limits.js";
import { BANNER, isArchiveName, isInstallerName, showsPayload } from "./is-archive.js";
import { isNumbered } from "./labels.js";

// Most files of a tree are not worth unwrapping and reading line by line. The signs here are looser than the tests
// that follow them, so a file that has none of them is no archive and no part of one.

const PIECE = 2 ** 20;
/** A sign is shorter than this, so none is lost between two pieces. */
const OVERLAP = 1024;
const BINARY_WINDOW = 1024;
const EARLY = 2 ** 13;
const REACH = 300;
const PEEK = 2 ** 16;

/** UTF-16 and a compressed news batch. */
const HIDES_TEXT = /^(?:\xfe\xff|\xff\xfe|(?:\0[\t-~]){16}|(?:[\t-~]\0){16}|#! [cg]unbatch)/;
/** Binary data may follow a script or a message, but never leads up to one. */
const OPENS_TEXT = /^(?:\xef\xbb\xbf)?\s*(?:[#:$]|>?From |[\w-]+[:=]|[a-z]+ )[^\0]*\n/;

/** What sends a here-document to a file or a decoder, on the line that opens it. */
const KEEPS_DOCUMENT = /.>(?!&)|\b(?:tee|dd|uudecode|atob|base64|tar|cpio)\b/;
const TAKES_TEXT = /\b(?:cat|sed|uudecode|base64|atob|tr|awk|dd|tee|cut|expand|tar|cpio)\b|^\W{0,8}\$/;
/** The end of an `echo` that prints to a file in the working folder, or an `exec` that sends all output to one. */
const PRINTS_TO_FILE = /(?:echo|printf|exec|['"])[^\n>$]{0,400}>>?[ \t]*['"]?[\w.][^\s$]{0,200}[ \t]*\r?(?:\n|$)/;
/** Every banner has one of these. */
const ARCHIVE_WORD = /shar(?!e)|l.archive|bundle|extract|unpack|makeself|multipart/i;
/** Encoded lines have letters and digits, and rules do not. */
const MIXED = String.raw`(?=\S{0,40}[a-z])(?=\S{0,60}\d)`;
/** One pass finds every line that is a sign, or whose rest may show one: a label, a command that prints, a remark. */
const TELLING_LINE = new RegExp(
  String.raw`[\r\n][> \t]{0,40}(?![> \t])X?(?:${[
    String.raw`(?:Subj(?:ect)?:|Archive-name:|\[\w+\.[\w.]+\])(.{0,300}(?:\r?\n[ \t].{0,300})?)`,
    String.raw`((?:/bin/)?(?:echo|printf|exec)[ \t])`,
    `([#:](?=.{0,240}?(?:${ARCHIVE_WORD.source})).{0,300})`,
    // DCL.
    String.raw`\$[ \t]*(?:!|(?:\w+:[ \t]*)?(?:crea|cop|open/)|part\d)`,
    // Uuencoded lines: the first, one from the middle, or the last.
    String.raw`begin[\w-]* +[0-7]{1,7} +\S`,
    "M[ -`]{60}.{0,2}\\r?\\n[> \\t]{0,40}X?[!-M]",
    "(?:`|(?<= ))\\r?\\nend\\r?\\n",
    // The other encodings: an opening line, or lines from the middle of xxencode, BinHex or btoa.
    String.raw`xbtoa|=ybegin |\(This file must be conv|:${MIXED}[!-r]{24}`,
    String.raw`h[-+\w]{60,61}\r?\n`,
    String.raw`(?=[!-z]{60})(?=[\w+/]{0,60}[!-*,@[\x60])${MIXED}[!-z]{60,160}\r?\n[!-z]{20}`,
    // Mail that hides its text.
    String.raw`content-transfer-encoding:(?![ \t]*[78]bit)`,
    String.raw`content-type:\s*(?:message/|application/|text/html|[^\0]{0,200}?flowed)`,
  ].join("|")})`,
  "gi",
);
/** `<<` in a web page, and a DCL archive on one line or under a prefix. */
const OTHER_SIGNS = ["&lt;&", "60;&", "3c;&", "3C;&", " OF PART ", "VMS_SHAR", "VPACK", "ing of part "];

/** A quick look at a file's bytes, with no unwrapping. It never says no to an archive. */
export async function mayHoldArchive(name: string, content: Content, budget: Budget): Promise<boolean> {
  const compression = detectCompression(content);
  if (isArchiveName(name) || isInstallerName(name)) return true;
  if (!compression) return hasSigns(content);
  // The beginning is enough to turn a tar file or a disk image away.
  const { output, problem } = await decompress(compression, content, budget, { most: PEEK });
  const isWhole = output.length < PEEK;
  if (detectCompression(output) || (problem !== undefined && output.length < BINARY_WINDOW)) return true;
  return hasSigns(output) || !(isWhole || output.read(0, BINARY_WINDOW).includes(0));
}

function hasSigns(content: Content): boolean {
  const head = content.read(0, BINARY_WINDOW);
  const opening = toByteString(head);
  if (HIDES_TEXT.test(opening)) return true;
  if (head.includes(0) && !OPENS_TEXT.test(opening)) return false;
  // Most archives show their first member early, and the rest need then not be made a string.
  if (content.length > EARLY && keepsDocument(toByteString(content.read(0, EARLY)))) return true;
  const isScript = /^(?:\xef\xbb\xbf)?\s*(?:#[ \t]?!|:)/.test(opening) || /\$\{?0/.test(opening);
  for (let at = 0; at < content.length; at += PIECE) {
    const text = toByteString(content.read(at, at + PIECE + OVERLAP));
    if ((isScript && text.includes("\0")) || showsPayload(text)) return true;
    if (hasSign(at === 0 ? `\n${text.replace(/^\xef\xbb\xbf/, "")}` : text)) return true;
  }
  return false;
}

function keepsDocument(text: ByteString): boolean {
  for (let at = text.indexOf("<<"); at >= 0; at = text.indexOf("<<", at + 2)) {
    const line = lineAround(text, at);
    if (KEEPS_DOCUMENT.test(line) && TAKES_TEXT.test(line)) return true;
  }
  return false;
}

function hasSign(text: ByteString): boolean {
  if (keepsDocument(text)) return true;
  let prints = false;
  for (const [, label, printer, remark] of text.matchAll(TELLING_LINE)) {
    if (printer) prints = true;
    else if (remark ? BANNER.test(remark) : label === undefined || isNumbered(label) || ARCHIVE_WORD.test(label))
      return true;
  }
  return OTHER_SIGNS.some((sign) => text.includes(sign)) || (prints && PRINTS_TO_FILE.test(text));
}

/** With the lines that continue it. */
function lineAround(text: ByteString, at: number): ByteString {
  const before = text.slice(Math.max(at - REACH, 0), at).replace(/\\\r?\n/g, "");
  const after = text.slice(at, at + REACH).replace(/\\\r?\n/g, "");
  return before.slice(before.lastIndexOf("\n") + 1) + after.split("\n", 1)[0];
}
