import type { ByteString } from "../../core/bytes.js";

/** What the letter after a backslash stands for in C. */
export const CONTROL_ESCAPES: ReadonlyMap<string, string> = new Map(
  Object.entries({ a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" }),
);

export interface Escape {
  readonly char: ByteString;
  /** The offset after the escape. */
  readonly end: number;
}

const C_NUMBER = /^(?:([0-7]{1,3})|x([0-9a-fA-F]{1,2}))/;
const ECHO_NUMBER = /^(?:(0?[0-7]{1,3})|x([0-9a-fA-F]{1,2}))/;

/** Reads the escape whose backslash is at `at`: a control letter, a second backslash, or an octal or hex number. */
export function readEscape(text: ByteString, at: number, numbers = C_NUMBER): Escape | undefined {
  const letter = text[at + 1] ?? "";
  const control = letter === "\\" ? letter : CONTROL_ESCAPES.get(letter);
  if (control) return { char: control, end: at + 2 };
  const match = numbers.exec(text.slice(at + 1, at + 5));
  if (!match) return undefined;
  const code = match[1] ? Number.parseInt(match[1], 8) : Number.parseInt(match[2] as string, 16);
  return { char: String.fromCharCode(code & 255), end: at + 1 + match[0].length };
}

/** Expands escapes as System V `echo` and `printf %b` do. `\c` ends all output. */
export function expandEchoEscapes(text: ByteString): { text: ByteString; stopped: boolean } {
  let expanded = "";
  let start = 0;
  for (let at = text.indexOf("\\"); at >= 0; at = text.indexOf("\\", start)) {
    expanded += text.slice(start, at);
    if (text[at + 1] === "c") return { text: expanded, stopped: true };
    const sequence = text[at + 1] === "e" ? { char: "\x1b", end: at + 2 } : readEscape(text, at, ECHO_NUMBER);
    expanded += sequence?.char ?? "\\";
    start = sequence?.end ?? at + 1;
  }
  return { text: expanded + text.slice(start), stopped: false };
}
