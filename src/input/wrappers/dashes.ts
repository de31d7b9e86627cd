import { type ByteString, lineEnd, toByteString, toBytes } from "../../core/bytes.js";
import { closingLineEnd } from "../../core/here-document.js";
import type { Budget } from "../../core/limits.js";
import { opensMessage } from "../scan/line-kinds.js";
import { findScripts } from "../scan/scripts.js";
import { inside, stringOf, type Text } from "../text.js";

// Clear-signed text (RFC 4880) and a message inside another (RFC 934) are set off by lines that begin with a dash.
// Both put "- " before each such line of the text itself.

/** Where some text lies that may be escaped so. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

const DASH = 0x2d;
const BLANK = 0x20;
const LOOK = 1024;
/** The opening line, its headers such as `Hash`, and an empty line. */
const SIGNED = /^-----BEGIN PGP SIGNED MESSAGE-----[ \t\r]*\n(?:\w+: .*\r?\n)*(?:[ \t\r]*\n)?/;
const SIGNATURE = "\n-----BEGIN PGP SIGNATURE-----";
const BOUNDARY = /^--[^\n]*\n(?:[ \t\r]*\n){0,3}/;
/** RFC 1153 asks for 70 dashes before the first message and 30 before the others. Not every list counted. */
const DIGEST_RULE = /^-{25,80}[ \t\r]*\n/;
/** A line that no escaping would have left as it is. */
const BARE_DASH = /\n-(?! (?:-|From ))/;

/** The text that a line at `offset` announces as signed. It runs to its signature, or else to the end. */
export function signedAt(bytes: Buffer, offset: number): Range | undefined {
  if (bytes[offset] !== DASH || bytes[offset + 5] !== 0x42) return undefined;
  const header = SIGNED.exec(toByteString(bytes, offset, offset + LOOK))?.[0];
  if (header === undefined) return undefined;
  const start = offset + header.length;
  return { start, end: bytes.indexOf(SIGNATURE, start - 1) + 1 || bytes.length };
}

export function undoSigning(text: Text, budget: Budget): Text {
  const source = `\n${stringOf(text, budget)}`;
  // Somebody may have taken the escapes off and left the signature.
  const isEscaped = source.includes("\n- -") || !/\n-(?! )/.test(source);
  const bytes = isEscaped ? toBytes(source.replaceAll("\n- ", "\n").slice(1)) : text.bytes;
  return { ...inside(text, "a PGP clear signature", bytes), isPosted: true, isSigned: true };
}

/** Where the headers begin of the message that a line at `offset` sets off. */
export function enclosedAt(bytes: Buffer, offset: number): number | undefined {
  if (bytes[offset] !== DASH || bytes[offset + 1] !== DASH) return undefined;
  const head = toByteString(bytes, offset, offset + LOOK);
  const boundary = BOUNDARY.exec(head)?.[0] ?? "";
  const [first = "", second = ""] = head.slice(boundary.length).split(/\n(?![ \t])/, 2);
  return opensMessage(first, second) ? offset + boundary.length : undefined;
}

export function isDigest({ bytes, subject = "" }: Text): boolean {
  return /digest/i.test(subject + toByteString(bytes, 0, 4 * LOOK));
}

export function isDigestRule(bytes: Buffer, offset: number): boolean {
  return DIGEST_RULE.test(toByteString(bytes, offset, offset + 100));
}

/**
 * Nothing says whether an enclosed message is escaped. It counts as escaped if it has escaped lines, and no unescaped
 * dash comes before the end of its script's last member.
 */
export function escapedFrom(bytes: Buffer, start: number, budget: Budget): Range | undefined {
  let hasEscapes = false;
  let end = bytes.indexOf("\n-", start);
  for (; end >= 0 && bytes[end + 2] === BLANK; end = bytes.indexOf("\n-", end + 1)) {
    budget.step(0.1);
    if (BARE_DASH.test(toByteString(bytes, end, Math.min(lineEnd(bytes, end + 1), end + 8)))) break;
    hasEscapes = true;
  }
  end = end + 1 || bytes.length;
  budget.scan(end - start);
  if (!hasEscapes) return undefined;
  const member = findScripts(bytes.subarray(start, end), budget).at(-1)?.unclosed;
  if (member) budget.scan(bytes.length - end);
  return member && closingLineEnd(bytes, end, member) !== undefined ? undefined : { start, end };
}

export function undoEscapes(text: Text, budget: Budget): Text {
  const source: ByteString = stringOf(text, budget).replaceAll("\n- ", "\n");
  return inside(text, "'- ' before the dashes of an enclosed message", toBytes(source));
}
