import { NEWLINE } from "../../core/bytes.js";
import { Content } from "../../core/content.js";
import type { Budget } from "../../core/limits.js";
import { findBeginLine, fromUu } from "../uu.js";
import { CUT_SHORT, type DecodedFile, failed, valuesOf } from "./decoded.js";

const VALUES = valuesOf("+-0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz");
const BLANK = 0x20;
const BACKQUOTE = 0x60;
const NO_DIGIT = 0x7e;

/** xxencode is uuencode with another alphabet, so it is decoded as that. It has no checksum. */
export function fromXx(text: Buffer, budget: Budget): DecodedFile[] {
  const header = findBeginLine(Content.of(text));
  if (!header) return [];
  budget.produce(text.length);
  const uu = Buffer.from(text);
  const close = text.lastIndexOf("\nend");
  const isClosed = close >= header.body - 1 && /^\s/.test(text.toString("latin1", close + 4, close + 5) || "\n");
  for (let at = header.body, end = isClosed ? close : text.length; at < end; at++) {
    const char = text[at] as number;
    const value = VALUES[char] as number;
    if (char !== NEWLINE && char > BLANK) uu[at] = value < 0 ? NO_DIGIT : value === 0 ? BACKQUOTE : BLANK + value;
  }
  const { data, damage } = fromUu(Content.of(uu), header, budget);
  const fault = damage && (damage === "incomplete" ? CUT_SHORT : failed("has damaged lines"));
  return [{ name: header.name.trimEnd(), mode: header.mode, data, fault }];
}
