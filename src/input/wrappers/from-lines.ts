import { type ByteString, toBytes } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { type FromLines, stringOf, type Text } from "../text.js";

/** Another account of what a mailbox did to the lines that begin with `From `. */
export interface Reading {
  /** Turns the text as it was read into the text that this account gives. */
  readonly rewrite: (text: ByteString) => ByteString;
  /** False if only a check that passes could make it believable. */
  readonly likely: boolean;
}

const adding = (pattern: RegExp) => (text: ByteString) => text.replace(pattern, "$1>");
const removing = (pattern: RegExp) => (text: ByteString) => text.replace(pattern, "$1");
const ANY_ESCAPE = /(^|\n)>(?=>*From )/g;
const SINGLE_ESCAPE = /(^|\n)>(?=From )/g;
const AFTER_BLANK_LINE = /(\n\n)>(?=From )/g;

/** For each reading that `unescapeFrom` may choose, the other readings to try. */
export const OTHER_READINGS: Readonly<Record<FromLines, readonly Reading[]>> = {
  // Read as mboxrd. An mboxo writer leaves `>From ` as it is, so there `>>From ` is the author's own.
  escaped: [
    { rewrite: adding(/(^|\n)(?=>+From )/g), likely: true },
    { rewrite: adding(/(^|\n)(?=>*From )/g), likely: false },
  ],
  // Read as mboxcl2. The older mboxcl has a Content-Length too, and escapes all the same.
  counted: [
    { rewrite: removing(SINGLE_ESCAPE), likely: true },
    { rewrite: removing(ANY_ESCAPE), likely: false },
  ],
  // A line was left bare, so the writer escapes none, or only those that could be taken for an envelope.
  bare: [
    { rewrite: removing(SINGLE_ESCAPE), likely: false },
    { rewrite: adding(/(\n\n)(?=From )/g), likely: false },
  ],
};

/** Takes the likeliest reading of a message's `>From ` lines. `counted` says that its Content-Length is true. */
export function unescapeFrom(message: Text, counted: boolean, budget: Budget): Text {
  if (!message.bytes.includes(">From ")) return message;
  const source = stringOf(message, budget);
  const body = source.indexOf("\n\n");
  if (!/\n>+From /.test(source.slice(body))) return message;
  const read = (fromLines: FromLines, text: ByteString): Text => ({ ...message, fromLines, bytes: toBytes(text) });
  if (!source.includes("\nFrom ", body)) {
    return counted ? read("counted", source) : read("escaped", removing(ANY_ESCAPE)(source));
  }
  return read("bare", counted || source.includes("\n\nFrom ") ? source : removing(AFTER_BLANK_LINE)(source));
}
