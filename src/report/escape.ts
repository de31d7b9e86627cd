import { unicodeClass } from "../core/unicode.js";

/** Controls, and the characters that are invisible or turn the direction of text. */
const unsafe = unicodeClass("Cc", "Cf", "Cs", "Zl", "Zp", "Default_Ignorable_Code_Point");
const NAMED: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Makes text fit for one line of a terminal. */
export function escapeText(text: string): string {
  return /[^ -~]/.test(text) ? text.replace(unsafe(), spell) : text;
}

/** Also doubles backslashes, so that no name can pose as another one's escaped form. */
export function escapeName(name: string): string {
  return escapeText(name.replaceAll("\\", "\\\\"));
}

/** For a file's text: tabs and line feeds stay. */
export function escapeLines(text: string): string {
  return text.replace(unsafe(), (character) =>
    character === "\n" || character === "\t" ? character : spell(character),
  );
}

/** JSON that is safe to show, too: `JSON.stringify` leaves all but the first 32 controls as they are. */
export function toJson(value: unknown): string {
  const unit = (half: string): string => `\\u${half.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const json = JSON.stringify(value, undefined, 2);
  return `${json.replace(/[^\n -~]+/g, (run) => run.replace(unsafe(), (found) => found.split("").map(unit).join("")))}\n`;
}

function spell(character: string): string {
  const code = character.codePointAt(0) as number;
  const hex = code.toString(16);
  return NAMED[character] ?? (code < 0x100 ? `\\x${hex.padStart(2, "0")}` : `\\u{${hex}}`);
}
