import { areDigits } from "../../codecs/base64.js";
import { readBeginLine } from "../../codecs/uu.js";
import { CUT_LINE, FULL_LINE, FULL_LINE_MARK, widthOf } from "../../codecs/uu-lines.js";
import { type ByteString, NEWLINE } from "../../core/bytes.js";
import { type Form, type Lines, type Opening, STEPS_PER_LINE } from "./form.js";

// The three encodings that open with `begin MODE NAME`.

const UU_LINE = /^[ -`][\t -`]*[!-~]{0,2}[ \t]*$/;
const FULL_UU_LINE = /^M[ -`]{60}.{0,2}$/;
const LAST_UU_LINE = /^(?:[ `][!-~]?[ \t]*)?$/;
const BASE64_LINE = /^(?:[A-Za-z0-9+/]{4})*[A-Za-z0-9+/]{2}[A-Za-z0-9+/=]{2}[ \t]*$/;
/** As wide as `uuencode -m` and MIME write it. Keys and signatures are 64 wide. */
const FULL_BASE64_LINE = /^[A-Za-z0-9+/]{60}(?:[A-Za-z0-9+/]{16})?$/;
const FULL_XX_LINE = /^h[-+\dA-Za-z]{60,61}[ \t]*$/;
const SHORT_XX_LINE = /^[-\dA-Za-h](?:[-+\dA-Za-z]{4})+[-+\dA-Za-z]?[ \t]*$/;

export const UUENCODE: Form = {
  encoding: "uuencode",
  initial: "b",
  opening: (lines) =>
    begins(lines, false, (first, second) => {
      if (isEnd(first) || resemblesData(first) || /^M[ -`]*$/.test(first)) return true;
      // Three backquotes close a block of Markdown.
      return UU_LINE.test(first) && first !== "```" && (fits(first) || LAST_UU_LINE.test(second) || isEnd(second));
    }),
  isPiece: isUuPiece,
  isData(lines, afterGap) {
    if (!isUuData(lines, afterGap)) return false;
    skipFullLines(lines);
    return true;
  },
  // After other text, a closing line counts only if the data was seen to end.
  closes: (lines, beforeGap) => isEnd(lines.line) && beforeGap?.[0] !== "M" && takeSizeLine(lines),
};

export const BASE64: Form = {
  encoding: "base64",
  initial: "b",
  opening: (lines) => begins(lines, true, (first) => BASE64_LINE.test(first) || first === "===="),
  isPiece(lines) {
    const { line } = lines;
    if (line === "====") return lines.isAlone;
    if (!BASE64_LINE.test(line) || FULL_UU_LINE.test(line)) return false;
    const [second = ""] = lines.following();
    if (!FULL_BASE64_LINE.test(line)) return second === "====" && (line.includes("=") || lines.at === 0);
    return /[a-z]/.test(line) && /[G-Z]/.test(line) && (second === "====" || BASE64_LINE.test(second));
  },
  isData(lines, afterGap) {
    if (!isBase64Data(lines, afterGap)) return false;
    if (FULL_BASE64_LINE.test(lines.line)) skipBase64Lines(lines, lines.line.length);
    return true;
  },
  // A rule may be `====` too.
  closes: (lines, beforeGap) =>
    lines.line.trimEnd() === "====" && !FULL_BASE64_LINE.test(beforeGap ?? "") && takeSizeLine(lines),
};

export const XXENCODE: Form = {
  encoding: "xxencode",
  initial: "b",
  opening: (lines) => begins(lines, false, (first, second) => FULL_XX_LINE.test(first) || endsXx(first, second)),
  isPiece(lines) {
    const { line } = lines;
    if (!FULL_XX_LINE.test(line) && !SHORT_XX_LINE.test(line)) return false;
    const [second = "", third = ""] = lines.following();
    if (second.trimEnd() === "+") return isEnd(third);
    return FULL_XX_LINE.test(line) && (FULL_XX_LINE.test(second) || endsXx(second, third));
  },
  isData(lines, afterGap) {
    const { line } = lines;
    if (FULL_XX_LINE.test(line) || endsXx(line, lines.following()[0] ?? "")) return true;
    return !afterGap && (/^h\S{40}/.test(line) || (lines.isCutShort && /^\S+$/.test(line)));
  },
  closes: (lines, beforeGap) => isEnd(lines.line) && beforeGap?.[0] !== "h" && takeSizeLine(lines),
};

/** A `begin` line counts if the two lines after it show that it is no sentence. */
function begins(
  lines: Lines,
  base64: boolean,
  opensData: (first: ByteString, second: ByteString) => boolean,
): Opening | undefined {
  const header = readBeginLine(lines.line);
  if (header?.base64 !== base64) return undefined;
  const [first = "", second = ""] = lines
    .following()
    .slice(0, 3)
    .filter((line) => line !== "");
  return opensData(first, second) ? { name: header.name } : undefined;
}

function isEnd(line: ByteString): boolean {
  return line.trimEnd() === "end";
}

function takeSizeLine(lines: Lines): true {
  if (/^size \d+$/.test(lines.lineAt(lines.next))) lines.next = lines.after(lines.next);
  return true;
}

/** Whether two lines are the last of data and the line of no bytes, or that and the closing one. */
function endsXx(first: ByteString, second: ByteString): boolean {
  return first.trimEnd() === "+" ? isEnd(second) : second.trimEnd() === "+" && SHORT_XX_LINE.test(first);
}

function fits(line: ByteString): boolean {
  const surplus = line.length - widthOf(line);
  return line[0] !== " " && surplus >= 0 && line.trimEnd().length - widthOf(line) <= 2 && !CUT_LINE.test(line);
}

/** True of a long line of mixed signs, as uuencoded data is even when it has been damaged. Prose and rules are not. */
export function resemblesData(line: ByteString): boolean {
  if (line.length < 30 || /[a-z]{3}/.test(line) || CUT_LINE.test(line)) return false;
  return (line.match(/[^A-Za-z\s]/g)?.length ?? 0) * 5 >= line.length;
}

function isUuPiece(lines: Lines): boolean {
  const { line } = lines;
  if (line === "end") return lines.isAlone;
  if (line[0] !== "M") {
    if (!UU_LINE.test(line) || !(line === "`" || fits(line))) return false;
    return endFollows(lines) || (lines.at === 0 && line.length > 1 && lines.following().join("").length <= 1);
  }
  if (lines.at < lines.rejected) return false;
  // Lines of zeros may have lost their blanks, so it may be a later line of the run that shows what it is.
  let { at } = lines;
  for (let count = 1, one = line; one[0] === "M" && UU_LINE.test(one); count++, one = lines.lineAt(at)) {
    lines.budget.step(STEPS_PER_LINE);
    if (FULL_UU_LINE.test(one) ? resemblesData(one) || count > 1 : one === "M" && count > 2) return true;
    at = lines.after(at);
  }
  lines.rejected = at;
  return false;
}

function endFollows(lines: Lines): boolean {
  const [first = "", second = ""] = lines.following();
  return isEnd(first) || (LAST_UU_LINE.test(first) && isEnd(second));
}

function isUuData(lines: Lines, afterGap: boolean): boolean {
  const { line } = lines;
  if (line[0] === "M" && UU_LINE.test(line)) {
    if (afterGap ? isUuPiece(lines) : !/^M[A-Z ]+$/.test(line) || line.length >= 40) return true;
    if (!afterGap && /^M[ -`]*$/.test(lines.following()[0] ?? "")) return true;
  }
  if (CUT_LINE.test(line)) return false;
  if (UU_LINE.test(line) && endFollows(lines)) return line[0] !== " " || !afterGap;
  if (afterGap) return false;
  return line === "`" || resemblesData(line) || (UU_LINE.test(line) && (lines.isCutShort || fits(line)));
}

function isBase64Data(lines: Lines, afterGap: boolean): boolean {
  const { line } = lines;
  if (BASE64_LINE.test(line)) return !afterGap || line.length >= 60 || lines.following()[0] === "====";
  if (afterGap || CUT_LINE.test(line)) return false;
  if (lines.isCutShort && /^[\w+/=]+$/.test(line)) return true;
  return /^\S{40,}$/.test(line) || (line !== "" && lines.following()[0] === "====");
}

/** The decoder judges their characters. */
function skipFullLines(lines: Lines): void {
  const { bytes } = lines;
  let { next } = lines;
  while (bytes[next] === FULL_LINE_MARK && bytes[next + FULL_LINE - 1] === NEWLINE) {
    if ((bytes[next + 1] as number) > 0x60) break;
    next += FULL_LINE;
  }
  lines.next = next;
}

function skipBase64Lines(lines: Lines, width: number): void {
  const { bytes } = lines;
  const isFull = (at: number): boolean => bytes[at + width] === NEWLINE && areDigits(bytes, at, at + width);
  while (isFull(lines.next)) lines.next += width + 1;
}
