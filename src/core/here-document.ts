import { type ByteString, NEWLINE, toByteString } from "./bytes.js";

export interface HereDocument {
  readonly delimiter: ByteString;
  readonly stripsTabs: boolean;
}

const TAB = 0x09;

/** The offset after the first closing line at or after `from`, which is the start of a line. */
export function closingLineEnd(bytes: Buffer, from: number, document: HereDocument): number | undefined {
  const { delimiter, stripsTabs } = document;
  const needle = `${delimiter}\n`;
  for (let at = bytes.indexOf(needle, from, "latin1"); at >= 0; at = bytes.indexOf(needle, at, "latin1")) {
    let before = at - 1;
    while (stripsTabs && bytes[before] === TAB) before--;
    at += needle.length;
    if (bytes[before] === NEWLINE) return at;
  }
  const last = bytes.length - delimiter.length - 1;
  return last >= from - 1 && toByteString(bytes, last) === `\n${delimiter}` ? bytes.length : undefined;
}
