import { lineEnd, NEWLINE, toBytes } from "../core/bytes.js";

/** Named after the function of the prologue that decodes it. */
export type Encoding = "text" | "binary";

/** Some content and the form that it takes in a here-document. */
export interface Body {
  readonly encoding: Encoding;
  readonly content: Buffer;
  /** The size of the encoded lines. */
  readonly length: number;
}

const TAB = 0x09;
const BLANK = 0x20;
const TILDE = 0x7e;
const PREFIX = "X".charCodeAt(0);
/** Mail allows 998 bytes, and the prefix takes one. */
const LONGEST_TEXT_LINE = 997;
const BYTES_PER_LINE = 57;
const BASE64_LINE = 76;
const LINES_PER_BLOCK = 16_384;

/** Content stays readable if mail would leave every byte of it alone. */
export function bodyOf(content: Buffer): Body {
  const lines = countPlainLines(content);
  return lines === undefined ? binaryBody(content) : { encoding: "text", content, length: content.length + lines };
}

/** As much of the start of `content` as fits in `room` bytes. It may be empty. */
export function leadingBody(content: Buffer, encoding: Encoding, room: number): Body {
  if (encoding === "text") {
    let end = 0;
    let lines = 0;
    while (end < content.length) {
      const next = lineEnd(content, end) + 1;
      if (next + lines + 1 > room) break;
      end = next;
      lines++;
    }
    if (lines > 0) return { encoding, content: content.subarray(0, end), length: end + lines };
  }
  // A line of text that is longer than the room is cut in base64.
  const wholeLines = Math.max(0, Math.floor(room / (BASE64_LINE + 1)));
  return binaryBody(content.subarray(0, wholeLines * BYTES_PER_LINE));
}

export function encode(body: Body): Buffer[] {
  return body.encoding === "text" ? [prefixLines(body)] : base64Lines(body.content);
}

function binaryBody(content: Buffer): Body {
  const length = Math.ceil(content.length / 3) * 4 + Math.ceil(content.length / BYTES_PER_LINE);
  return { encoding: "binary", content, length };
}

/** Gives nothing unless every line is printable ASCII, short enough, closed by a line feed and not by a blank. */
function countPlainLines(content: Buffer): number | undefined {
  let lines = 0;
  let start = 0;
  for (let at = 0; at < content.length; at++) {
    const byte = content[at] as number;
    if ((byte >= BLANK && byte <= TILDE) || byte === TAB) continue;
    if (byte !== NEWLINE || at - start > LONGEST_TEXT_LINE) return undefined;
    if (content[at - 1] === BLANK || content[at - 1] === TAB) return undefined;
    lines++;
    start = at + 1;
  }
  return start === content.length ? lines : undefined;
}

function prefixLines({ content, length }: Body): Buffer {
  const encoded = Buffer.alloc(length, PREFIX);
  let to = 1;
  for (let at = 0; at < content.length; at++) {
    const byte = content[at] as number;
    encoded[to] = byte;
    to += byte === NEWLINE ? 2 : 1;
  }
  return encoded;
}

/** In blocks, because one string cannot hold a large file. */
function base64Lines(content: Buffer): Buffer[] {
  const blocks: Buffer[] = [];
  const blockBytes = LINES_PER_BLOCK * BYTES_PER_LINE;
  for (let at = 0; at < content.length; at += blockBytes) {
    blocks.push(toBytes(content.toString("base64", at, at + blockBytes).replace(/.{1,76}/g, "$&\n")));
  }
  return blocks;
}
