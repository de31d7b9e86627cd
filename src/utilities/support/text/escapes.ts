import { type ByteString, encodeText } from "../../../core/bytes.js";
import { Unsupported } from "../../call.js";

/** What the letter after a backslash stands for in C. */
export const CONTROL_ESCAPES: ReadonlyMap<string, string> = new Map(
  Object.entries({ a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" }),
);

export interface Escape {
  readonly char: ByteString;
  /** The offset after the escape. */
  readonly end: number;
}

/** What a backslash can start, beside a control letter, a second backslash and a hex number. */
export interface EscapeRules {
  readonly octal: RegExp;
  readonly others?: Readonly<Record<string, string>>;
  /** Given if `\u` and `\U` name characters. It is asked only about one beyond ASCII. */
  readonly usesUtf8?: () => boolean;
}

const ESCAPE = "\x1b";
const C_ESCAPES: EscapeRules = { octal: /^[0-7]{1,3}/ };
const SYSTEM_V_ESCAPES: EscapeRules = { octal: /^0?[0-7]{1,3}/, others: { e: ESCAPE } };
export const BASH_ECHO_ESCAPES: EscapeRules = { octal: /^0[0-7]{0,3}/, others: { e: ESCAPE, E: ESCAPE } };
export const BASH_ARGUMENT_ESCAPES: EscapeRules = { ...BASH_ECHO_ESCAPES, octal: SYSTEM_V_ESCAPES.octal };
export const BASH_FORMAT_ESCAPES: EscapeRules = {
  ...C_ESCAPES,
  others: { ...BASH_ECHO_ESCAPES.others, '"': '"', "'": "'", "?": "?" },
};

/** Reads the escape whose backslash is at `at`. */
export function readEscape(text: ByteString, at: number, rules = C_ESCAPES): Escape | undefined {
  const letter = text[at + 1] ?? "";
  const char = letter === "\\" ? letter : (CONTROL_ESCAPES.get(letter) ?? rules.others?.[letter]);
  if (char) return { char, end: at + 2 };
  const ahead = text.slice(at + 1, at + 10);
  const number = rules.octal.exec(ahead)?.[0] ?? /^x[\da-fA-F]{1,2}/.exec(ahead)?.[0];
  if (number) {
    const code = letter === "x" ? Number.parseInt(number.slice(1), 16) : Number.parseInt(number, 8);
    return { char: String.fromCharCode(code & 255), end: at + 1 + number.length };
  }
  const point = rules.usesUtf8 && /^(?:u[\da-fA-F]{1,4}|U[\da-fA-F]{1,8})/.exec(ahead)?.[0];
  if (!point) return undefined;
  return { char: character(Number.parseInt(point.slice(1), 16), rules), end: at + 1 + point.length };
}

function character(code: number, rules: EscapeRules): ByteString {
  if (code < 0x80) return String.fromCharCode(code);
  if (code > 0x10ffff || (code >= 0xd800 && code < 0xe000)) throw new Unsupported("an escape that names no character");
  if (rules.usesUtf8?.()) return encodeText(String.fromCodePoint(code));
  const digits = code.toString(16).toUpperCase();
  return code > 0xffff ? `\\U${digits.padStart(8, "0")}` : `\\u${digits.padStart(4, "0")}`;
}

/** Expands escapes as `echo` and `printf %b` do. `\c` ends all output. */
export function expandEchoEscapes(text: ByteString, rules = SYSTEM_V_ESCAPES): { text: ByteString; stopped: boolean } {
  let expanded = "";
  let start = 0;
  for (let at = text.indexOf("\\"); at >= 0; at = text.indexOf("\\", start)) {
    expanded += text.slice(start, at);
    if (text[at + 1] === "c") return { text: expanded, stopped: true };
    const sequence = readEscape(text, at, rules);
    expanded += sequence?.char ?? "\\";
    start = sequence?.end ?? at + 1;
  }
  return { text: expanded + text.slice(start), stopped: false };
}

/** A byte as C would write it in a string: `\n`, or `\001`. */
export function escapeByte(char: string): string {
  for (const [letter, control] of CONTROL_ESCAPES) if (control === char) return `\\${letter}`;
  return `\\${char.charCodeAt(0).toString(8).padStart(3, "0")}`;
}
