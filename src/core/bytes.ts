import { isUtf8 } from "node:buffer";

/** Bytes held in a string, one character each (Latin-1). Names and shell words use it, so no byte is ever lost. */
export type ByteString = string;

export const NEWLINE = 0x0a;

export function toByteString(bytes: Buffer, start?: number, end?: number): ByteString {
  return bytes.toString("latin1", start, end);
}

export function toBytes(text: ByteString): Buffer {
  return Buffer.from(text, "latin1");
}

/** The UTF-8 bytes of something that the user typed. */
export function encodeText(text: string): ByteString {
  return isAscii(text) ? text : Buffer.from(text, "utf8").toString("latin1");
}

/** Bytes as a reader would see them: UTF-8 where they are valid, otherwise Latin-1. Not yet safe for a terminal. */
export function decodeText(text: ByteString): string {
  if (isAscii(text)) return text;
  const bytes = toBytes(text);
  return isUtf8(bytes) ? bytes.toString("utf8") : text;
}

/** Archive text for use inside a message: decoded, shortened and quoted. Reports escape whole messages. */
export function quote(text: ByteString): string {
  const longest = 200;
  return text.length > longest ? `'${decodeText(text.slice(0, longest))}...'` : `'${decodeText(text)}'`;
}

/** The offset of the line feed that ends the line holding `offset`, or the length if there is none. */
export function lineEnd(bytes: Buffer, offset: number): number {
  const end = bytes.indexOf(NEWLINE, offset);
  return end < 0 ? bytes.length : end;
}

function isAscii(text: string): boolean {
  return !/[^\0-\x7f]/.test(text);
}

/** A growing run of bytes that copies only when it must, so a member can stay a slice of its archive. */
export class ByteList {
  private chunks: Buffer[] = [];
  length = 0;

  append(bytes: Buffer): void {
    if (bytes.length === 0) return;
    this.length += bytes.length;
    const last = this.chunks.at(-1);
    if (last?.length === 0) this.chunks[0] = bytes;
    else if (last?.buffer === bytes.buffer && last.byteOffset + last.length === bytes.byteOffset) {
      this.chunks[this.chunks.length - 1] = Buffer.from(last.buffer, last.byteOffset, last.length + bytes.length);
    } else this.chunks.push(bytes);
  }

  /** The same Buffer object each time, until more is appended. Callers must not change it. */
  bytes(): Buffer {
    if (this.chunks.length !== 1) this.chunks = [Buffer.concat(this.chunks, this.length)];
    return this.chunks[0] as Buffer;
  }

  clone(): ByteList {
    const copy = new ByteList();
    copy.append(this.bytes());
    return copy;
  }
}
