import { type ByteString, toBytes } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { findScripts } from "../scan/scripts.js";
import { inside, slicer, stringOf, type Text } from "../text.js";

const FIRST_LINE =
  /^([> \t]{1,40})(?=#! ?\/|[#:].{0,80}shell archive|(?:sed|cat) .{0,200}<<|\$ ?!|-\+-\+-\+-\+.{0,12}START OF PART)/m;
const ARCHIVE_BANNER = /^[#:].{0,80}(?:shell archive|\bshar\b)|^\$.{0,80}VMS_SHAR|START OF PART/im;
const DIFF_HUNK = /^(?:@@ -\d|\*\*\* \d+(?:,\d+)? \*\*\*|\d+(?:,\d+)?[acd]\d+(?:,\d+)?$)/m;

/** Undoes `> ` or an indent before every line of an archive. For a text in which no script was found as it stood. */
export function undoQuoting(text: Text, budget: Budget): Text[] | undefined {
  if (text.bytes.subarray(0, 1024).includes(0)) return undefined;
  const source = stringOf(text, budget);
  const first = FIRST_LINE.exec(source);
  if (!first || DIFF_HUNK.test(source.slice(0, first.index))) return undefined;
  const prefix = commonPrefix(source, first.index, first[1] as string);
  const end = blockEnd(source, first.index, prefix);
  const bare = source.slice(0, end).replace(new RegExp(`^(?:${prefix}|${prefix.trimEnd()}$)`, "gm"), "");
  // A manual indents its examples too, but they are a small share of it and do not call themselves archives.
  const isWhole = (end - first.index) * 2 > source.length || prefix.includes(">") || ARCHIVE_BANNER.test(bare);
  const bytes = toBytes(bare);
  if (!isWhole || !findScripts(bytes, budget).some((script) => script.dialect === "dcl" || script.outline.length > 0)) {
    return undefined;
  }
  return [inside(text, prefix.includes(">") ? "mail quoting" : "an indent", bytes), slicer(text)(end, source.length)];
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
function blockEnd(source: ByteString, from: number, prefix: string): number {
  const outside = new RegExp(`\\n(?!${prefix}|${prefix.trimEnd()}$|$)`, "gm");
  outside.lastIndex = from;
  return outside.test(source) ? outside.lastIndex : source.length;
}
