import { SafesharError } from "./errors.js";

/** Blanks, or one piece of a word: in single quotes, in double quotes, after a backslash, or bare. */
const PIECE = /([ \t\n]+)|'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)|([^ \t\n'"\\]+)/sy;

/** Splits a text into words by a shell's quotes and backslashes. Nothing is expanded, and no other sign is special. */
export function splitWords(text: string): string[] {
  const words: string[] = [];
  let isInWord = false;
  for (let at = 0; at < text.length; at = PIECE.lastIndex) {
    PIECE.lastIndex = at;
    const match = PIECE.exec(text);
    if (!match)
      throw new SafesharError("usage", text[at] === "\\" ? "it ends in a backslash" : `a ${text[at]} is not closed`);
    const [, blanks, single, double, escaped, bare] = match;
    if (escaped === "\n") continue;
    const piece = single ?? double?.replace(/\\(?:\n|([$`"\\]))/g, "$1") ?? escaped ?? bare;
    if (piece !== undefined) words.push((isInWord ? words.pop() : "") + piece);
    isInWord = blanks === undefined;
  }
  return words;
}
