import { type ByteString, toBytes } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { findBlocks } from "../encoded/blocks.js";
import { findScripts } from "../scan/scripts.js";
import { inside, slicer, stringOf, type Text } from "../text.js";

/** Quote marks and indents, a quoter's initials, or the one mark that a poster put before every line. */
const PREFIX = /[> \t]{1,40}|[ \t]{0,8}(?:\w{1,12}>|[|\]}%]) ?|[A-Z]{1,2}|[x@]/;
const OPENING =
  /#! ?\/|[#:].{0,80}shell archive|(?:sed|cat) .{0,200}<<|\$ ?!|-\+-\+-\+-\+.{0,12}START OF PART|begin(?:-\w+)* [0-7]{3,6} |xbtoa5? |\(This file must be converted/;
const FIRST_LINE = new RegExp(`^(${PREFIX.source})(?=${OPENING.source})`, "m");
const ARCHIVE_BANNER = /^[#:].{0,80}(?:shell archive|\bshar\b)|^\$.{0,80}VMS_SHAR|START OF PART/im;
/** A cut line and a few words may have been marked with the script. */
const MOST_LEADING_LINES = 8;
const DIFF_HUNK = /^(?:@@ -\d|\*\*\* \d+(?:,\d+)? \*\*\*|\d+(?:,\d+)?[acd]\d+(?:,\d+)?$)/m;

/** Undoes `> `, an indent or a letter before every line of an archive. For a text in which no script was found as it stood. */
export function undoQuoting(text: Text, budget: Budget): Text[] | undefined {
  if (text.bytes.subarray(0, 1024).includes(0)) return undefined;
  const source = stringOf(text, budget);
  const first = FIRST_LINE.exec(source);
  if (!first || DIFF_HUNK.test(source.slice(0, first.index))) return undefined;
  const isMark = /[^> \t]/.test(first[1] as string);
  const prefix = isMark ? (first[1] as string) : commonPrefix(source, first.index, first[1] as string);
  // A headless piece of an archive has an X before every line too, and one of its members may be a script.
  if (/^\w+$/.test(prefix) && followsMarkedLines(source, first.index, prefix)) return undefined;
  const pattern = patternOf(prefix);
  const start = isMark ? first.index : 0;
  const end = blockEnd(source, first.index, pattern);
  const bare = source.slice(0, start) + source.slice(start, end).replace(new RegExp(`^(?:${pattern})`, "gm"), "");
  // A manual indents its examples too, but they are a small share of it and do not call themselves archives.
  const isWhole =
    isMark || (end - first.index) * 2 > source.length || prefix.includes(">") || ARCHIVE_BANNER.test(bare);
  const bytes = toBytes(bare);
  if (!isWhole || !holdsArchive(bytes, prefix.includes(">"), budget)) return undefined;
  const wrapper = prefix.includes(">") ? "mail quoting" : isMark ? `'${prefix}' before every line` : "an indent";
  return [{ ...inside(text, wrapper, bytes), fromLines: undefined }, slicer(text)(end, source.length)];
}

/** A reply quotes a few lines of what it answers, so quoted text counts as an archive only if it holds a whole file. */
function holdsArchive(bytes: Buffer, isQuoted: boolean, budget: Budget): boolean {
  const hasFile = findBlocks(bytes, budget).some(
    ({ name, ends, runs }) => name !== undefined && (!isQuoted || (ends && runs.length === 1)),
  );
  if (hasFile) return true;
  return findScripts(bytes, budget).some(
    ({ dialect, outline, unclosed }) =>
      dialect === "dcl" || outline.length > Number(isQuoted && unclosed !== undefined),
  );
}

function followsMarkedLines(source: ByteString, offset: number, mark: string): boolean {
  const lines = source.slice(Math.max(0, offset - 4096), offset).split("\n");
  const before = lines.slice(-MOST_LEADING_LINES - 1, -1);
  return before.length === MOST_LEADING_LINES && before.every((line) => line.startsWith(mark));
}

/** The prefix loses its last blank on an empty line, and mailers leave that out before a further `>`. */
function patternOf(prefix: string): string {
  const literal = prefix.replace(/[|\]}]/g, "\\$&");
  return `${literal}|${literal.trimEnd()}${prefix.endsWith("> ") ? "(?=>|$)" : "$"}`;
}

/** The first line may have an indent of its own, which the lines after it lack. */
function commonPrefix(source: ByteString, from: number, candidate: string): string {
  let prefix = candidate;
  const lines = source.slice(from, from + 2000).split("\n", 8);
  for (const line of lines.slice(0, -1)) {
    const own = /^[> \t]*/.exec(line)?.[0] ?? "";
    if (own !== "" && own !== line && prefix.startsWith(own)) prefix = own;
  }
  return prefix;
}

/** The end of the last line that has the prefix, before the first line of text that lacks it. */
function blockEnd(source: ByteString, from: number, pattern: string): number {
  const outside = new RegExp(`\\n(?!${pattern}|$)`, "gm");
  outside.lastIndex = from;
  return outside.test(source) ? outside.lastIndex : source.length;
}
