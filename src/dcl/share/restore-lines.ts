import type { ByteString } from "../../core/bytes.js";
import type { Dialect } from "./dialect.js";

/** Generators wrap a record between these two columns. Collapsed blanks make a full line look shorter. */
const NEARLY_FULL = 74;
const WIDEST = 80;
const SHORTEST_FULL = 40;
/** VALUE and Victoria are more likely words than a prefix and the rest of one. */
const LOOKS_LIKE_WORD = /^V(?:[A-Z]{2}|[aeiou][a-z]{3})/;

/** Puts back the line breaks of flattened X and V lines. A word that begins with X is taken for a new line. */
export function restoreLines(flat: ByteString, joins: Dialect["joins"]): ByteString {
  const text = flat.trim();
  if (text === "") return "";
  const lines: ByteString[] = [];
  for (const run of text.split(/ (?=X)/)) {
    for (const line of joins === "previous" ? splitAfterFullLines(run) : splitBeforeFullLines(run)) lines.push(line);
  }
  return `${lines.join("\n")}\n`;
}

/** From version 7, V follows a line that is full. */
function splitAfterFullLines(run: ByteString): ByteString[] {
  const lines: ByteString[] = [];
  let start = 0;
  for (const { index } of run.matchAll(/ V/g)) {
    const needed = LOOKS_LIKE_WORD.test(run.slice(index + 1, index + 6)) ? NEARLY_FULL : SHORTEST_FULL;
    if (index - start < needed) continue;
    lines.push(run.slice(start, index));
    start = index + 1;
  }
  return [...lines, run.slice(start)];
}

/** Up to version 6, V begins a line that is full itself. */
function splitBeforeFullLines(run: ByteString): ByteString[] {
  const lines: ByteString[] = [];
  let end = run.length;
  for (let index = run.lastIndexOf(" V"); index > 0; index = run.lastIndexOf(" V", index - 1)) {
    const needed = LOOKS_LIKE_WORD.test(run.slice(index + 1, index + 6)) ? NEARLY_FULL : SHORTEST_FULL;
    if (end - index < needed || (end <= WIDEST && end - index < NEARLY_FULL)) continue;
    lines.push(run.slice(index + 1, end));
    end = index;
  }
  return [run.slice(0, end), ...lines.reverse()];
}
