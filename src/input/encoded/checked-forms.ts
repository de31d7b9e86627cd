import { binHexName } from "../../codecs/posted/binhex.js";
import { BTOA_HEADER } from "../../codecs/posted/btoa.js";
import { yencFields } from "../../codecs/posted/yenc.js";
import { type ByteString, toByteString } from "../../core/bytes.js";
import type { Form, Lines } from "./form.js";

// The encodings that have checksums. A doubtful line is taken as data, since the checksum will show if it was not.

const BINHEX_DIGIT = "[!-\\-0-689@A-NP-VX-Z[`a-fh-mp-r]";
const BINHEX_OPENING = new RegExp(`^:${BINHEX_DIGIT}{24}`);
const FULL_BINHEX_LINE = new RegExp(`^${BINHEX_DIGIT}{60,80}[ \\t]*$`);
const LAST_BINHEX_LINE = new RegExp(`^:?${BINHEX_DIGIT}*:[ \\t]*$`);
const BINHEX_BANNER = /\(This file must be converted[^\n]*\s+$/;
/** The header of a BinHex file, or the banner and the empty lines above it, take less than this. */
const BINHEX_REACH = 200;
/** PostScript holds the same code in lines of other widths. */
const FULL_BTOA_LINE = /^[!-uyz]{78,79}$/;
const RULE = /^([-=_*#])\1*\s*$/;
/** No encoder of yEnc writes shorter lines. */
const SHORTEST_YENC_LINE = 32;

export const BINHEX: Form = {
  encoding: "BinHex",
  initial: ":",
  opening({ line, bytes, at, budget }) {
    if (!BINHEX_OPENING.test(line)) return undefined;
    const name = binHexName(bytes.subarray(at, at + BINHEX_REACH), budget);
    const isAnnounced = BINHEX_BANNER.test(toByteString(bytes, Math.max(at - BINHEX_REACH, 0), at));
    return name !== undefined || isAnnounced ? { name: name ?? "", isData: true } : undefined;
  },
  isPiece(lines) {
    if (!FULL_BINHEX_LINE.test(lines.line) || !isMixed(lines.line)) return false;
    const [second = ""] = lines.following();
    return FULL_BINHEX_LINE.test(second) || LAST_BINHEX_LINE.test(second);
  },
  isData: (lines, afterGap) => (afterGap ? BINHEX.isPiece(lines) : isSolid(lines)),
  // After other text, `Re:` is no data.
  closes: ({ line }, beforeGap) => LAST_BINHEX_LINE.test(line) && (beforeGap === undefined || line.length > 8),
};

export const BTOA: Form = {
  encoding: "btoa",
  initial: "x",
  opening(lines) {
    const header = BTOA_HEADER.exec(lines.line);
    const opensData = header && /^(?:\S+\s*$|xbtoa End)/.test(lines.following()[0] ?? "");
    return opensData ? { name: header[1]?.replace(/^-$/, "") ?? "" } : undefined;
  },
  isPiece(lines) {
    if (!FULL_BTOA_LINE.test(lines.line) || !isMixed(lines.line)) return false;
    const [second = "", third = ""] = lines.following();
    return FULL_BTOA_LINE.test(second) || isBtoaEnd(second) || isBtoaEnd(third);
  },
  isData(lines, afterGap) {
    if (afterGap ? BTOA.isPiece(lines) : isSolid(lines)) return true;
    return /^\S+\s*$/.test(lines.line) && isBtoaEnd(lines.following()[0] ?? "");
  },
  closes: ({ line }) => isBtoaEnd(line),
};

export const YENC: Form = {
  encoding: "yEnc",
  initial: "=",
  opening(lines) {
    if (!lines.line.startsWith("=ybegin ")) return undefined;
    const { name, size, line, part, total } = yencFields(lines.line);
    if (!name || !Number.isInteger(Number(size)) || line === undefined) return undefined;
    const second = lines.lineAt(lines.next);
    if (!second.startsWith("=ypart ")) return { name };
    lines.next = lines.after(lines.next);
    const { begin, end } = yencFields(second);
    const [number, isLast] = [Number(part) || 1, Number(end) >= Number(size)];
    const place = { title: name, number, total: Number(total) || undefined, isLast };
    return { name: Number(begin) === 1 ? name : undefined, place };
  },
  // Each part has an opening line of its own.
  isPiece: () => false,
  isData: (lines, afterGap) =>
    !afterGap &&
    (lines.line.length >= SHORTEST_YENC_LINE || lines.isCutShort || lines.lineAt(lines.next).startsWith("=yend")),
  closes: ({ line }) => line.startsWith("=yend"),
};

function isBtoaEnd(line: ByteString): boolean {
  return line.startsWith("xbtoa End");
}

/** A long line with no blank, or what is left of one at the end of the text. */
function isSolid({ line, isCutShort }: Lines): boolean {
  return /^\S+\s*$/.test(line) && (line.length >= 40 || isCutShort) && !RULE.test(line);
}

/** It has lower-case letters, which uuencode lacks, and signs that base64 lacks. */
function isMixed(line: ByteString): boolean {
  return /[a-z].*[a-z].*[a-z]/.test(line) && /[!-*,@[`]/.test(line);
}
