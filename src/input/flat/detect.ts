import type { Dialect } from "../../core/archive.js";
import { type ByteString, lineEnd, toByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { unquote } from "../scan/shell-lexer.js";

/** An archive whose every run of white space, line breaks included, became one blank. */
export interface Flat {
  readonly dialect: Dialect;
  /** Where the line that holds it begins. */
  readonly offset: number;
  /** What it says of its parts. */
  readonly remarks: readonly ByteString[];
}

/** A page may leave a title and a byline above the text. */
const LINES_ABOVE = 40;
/** Each costs a search of the whole line, and the prose above an archive mentions few. */
const MOST_TRIED = 8;
const SHORTEST = 60;
const LONGEST = 1 << 26;
const DCL_DATA =
  /\$ ?(?:create(?:\/\w+)? 'f'|copy sys\$input \S+) [XV]|(?:START OF PART|Beginning of part) \d+ [-+]{7,} [XV$]/i;
const DCL_REMARK =
  /(?:START OF|END OF|Beginning of) part \d+ [-+]{7}|\$ ?goto part\d+|\$ ?part\d+:|\$!.{0,70} \d+ parts/gi;
const SH_REMARK = /(?:End of archive|is part|is kit) \d+ \(?of [\w.-]+|continue with part \d+/gi;

/** A word of a command. It ends in only one place, so that a hostile line cannot make a pattern backtrack. */
export const WORD = String.raw`(?:'[^']{1,200}'|"[^"]{1,200}"|[^\s<>;&|'"]{1,200}(?![^\s<>;&|'"]))`;
const ARGUMENT = String.raw` ?(?:-e|'[^']{0,40}'|"[^"]{0,40}"|s/\S{0,20}(?!\S)|>>? ?${WORD})`;
/** `cat` or `sed` with a here-document: its arguments, then its delimiter. The file may be named on either side. */
export const FLAT_WRITER = new RegExp(String.raw`(?<![^\s;(])(?:cat|sed)((?:${ARGUMENT}){0,4}) ?<<-? ?(${WORD})`, "g");

export function findFlat(bytes: Buffer, budget: Budget): Flat | undefined {
  for (let offset = 0, line = 0; line < LINES_ABOVE && offset * 2 < bytes.length; line++) {
    const end = lineEnd(bytes, offset);
    const length = end - offset;
    if (length * 2 > bytes.length && length > SHORTEST && length < LONGEST) {
      budget.scan(length);
      return recognise(toByteString(bytes, offset, end), offset, budget);
    }
    offset = end + 1;
  }
  return undefined;
}

function recognise(line: ByteString, offset: number, budget: Budget): Flat | undefined {
  if (/[\t\0]|\S {2,}\S/.test(line)) return undefined;
  if (DCL_DATA.test(line)) return { dialect: "dcl", offset, remarks: line.match(DCL_REMARK) ?? [] };
  let tried = 0;
  for (const writer of line.matchAll(FLAT_WRITER)) {
    if (++tried > MOST_TRIED) break;
    budget.scan(line.length);
    const rest = `${line.slice(writer.index + writer[0].length)} `;
    // A copy that is cut off as well has no closing word, but its prefixed lines show what it was.
    if (rest.includes(` ${unquote(writer[2] as string)} `) || rest.split(" X", 20).length === 20) {
      return { dialect: "sh", offset, remarks: line.match(SH_REMARK) ?? [] };
    }
  }
  return undefined;
}
