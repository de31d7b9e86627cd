// How words are spelled in an allow file. Quotes only keep spaces in; a backslash takes a character's meaning away.

/** A line of an allow file that cannot be read. The reader adds the place. */
export class Unreadable extends Error {}

export const VERSION_MARK = "<version>";
export const UNKNOWN_MARK = "<unknown>";

const NAMED: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t" };

/** One escape, as the source of a pattern. */
export const ESCAPE = String.raw`\\(?:u\{[0-9a-fA-F]{1,6}\}|[^])`;

/** The words of a line, up to any comment, with their quotes and escapes still in them. */
export function wordsOf(line: string): string[] {
  const words: string[] = [];
  let word = "";
  let isQuoted = false;
  for (let at = 0; at < line.length; at++) {
    const character = line[at] as string;
    if (!isQuoted && (character === " " || character === "\t")) {
      if (word) words.push(word);
      word = "";
      continue;
    }
    if (!word && character === "#") break;
    if (!word && character === "'") throw new Unreadable("use double quotes, not single ones");
    if (character === '"') isQuoted = !isQuoted;
    if (character === "\\" && at + 1 === line.length) throw new Unreadable("a rule cannot go on in the next line");
    word += character === "\\" ? character + line[++at] : character;
  }
  if (isQuoted) throw new Unreadable("a quote is not closed");
  return word ? [...words, word] : words;
}

export function withoutQuotes(word: string): string {
  return word.replace(/\\.|"/gs, (found) => (found === '"' ? "" : found));
}

export function withQuotes(spelled: string): string {
  return /^[^ #'"[][^ "]*$/.test(spelled) ? spelled : `"${spelled}"`;
}

export function unescaped(spelled: string): string {
  const body = spelled.slice(1);
  const code = body.length > 1 ? Number.parseInt(body.slice(2), 16) : undefined;
  if (code !== undefined && code <= 0x10ffff) return String.fromCodePoint(code);
  if (/^\W$/.test(body)) return body;
  const named = NAMED[body];
  if (named === undefined) throw new Unreadable(`'${spelled}' is no escape; write a backslash twice`);
  return named;
}

/** Plain ASCII, so that no character can hide in a rule or pose as another. */
export function escaped(text: string): string {
  return text.replace(/["\\]|[^ -~]/gu, (character) => {
    const name = Object.keys(NAMED).find((key) => NAMED[key] === character);
    if (name || character === '"' || character === "\\") return `\\${name ?? character}`;
    return `\\u{${(character.codePointAt(0) as number).toString(16)}}`;
  });
}
