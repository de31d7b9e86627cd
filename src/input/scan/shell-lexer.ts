import { toByteString } from "../../core/bytes.js";
import type { HereDocument } from "../../core/here-document.js";

const [TAB, BLANK, DOUBLE_QUOTE, HASH, DOLLAR, QUOTE, ZERO, LESS, BACKSLASH, BRACE] = [
  0x09, 0x20, 0x22, 0x23, 0x24, 0x27, 0x30, 0x3c, 0x5c, 0x7b,
];
const LONGEST_DELIMITER = 1024;
const OPERATOR = /^<<(-?)[ \t]*((?:'[^'\n]*'|"[^"\n]*"|\\.|[^\s<>|&;()'"\\])+)/;

/** Follows just enough of the shell's quoting, a line at a time, to know where here-documents are. */
export class ShellLexer {
  /** The quote character that is still open, or 0. */
  quote = 0;
  /** True if the last line ended in a backslash. */
  continued = false;
  /** True if the last line expanded `$0`. */
  namesItself = false;
  private pending: HereDocument[] = [];

  /** Reads one line, and gives the here-documents whose bodies follow it. */
  read(bytes: Buffer, start: number, end: number): readonly HereDocument[] {
    this.continued = this.namesItself = false;
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      if (this.quote === QUOTE) {
        if (byte === QUOTE) this.quote = 0;
      } else if (byte === BACKSLASH) this.continued = ++at === end - 1;
      else if (byte === DOLLAR) this.namesItself ||= bytes[bytes[at + 1] === BRACE ? at + 2 : at + 1] === ZERO;
      else if (byte === DOUBLE_QUOTE) this.quote = this.quote ? 0 : byte;
      else if (this.quote) continue;
      else if (byte === QUOTE) this.quote = byte;
      else if (byte === HASH && (at === start || bytes[at - 1] === BLANK || bytes[at - 1] === TAB)) break;
      else if (byte === LESS && bytes[at + 1] === LESS) at += this.operator(bytes, at, end) - 1;
    }
    return this.quote || this.continued ? [] : this.pending.splice(0);
  }

  reset(): void {
    this.quote = 0;
    this.continued = false;
    this.pending = [];
  }

  /** Gives the number of bytes that the operator and its word take. */
  private operator(bytes: Buffer, at: number, end: number): number {
    if (bytes[at + 2] === LESS) return 3;
    const match = OPERATOR.exec(toByteString(bytes, at, Math.min(end, at + LONGEST_DELIMITER)));
    if (!match) return 2;
    // A shift in arithmetic is no here-document.
    if (bytes[at + match[0].length] !== 0x29 || bytes[at + match[0].length + 1] !== 0x29) {
      this.pending.push({ delimiter: unquote(match[2] as string), stripsTabs: match[1] === "-" });
    }
    return match[0].length;
  }
}

/** True if the line just read may open the script's own file, rather than name it in a message. */
export function readsItself(lexer: ShellLexer, line: string): boolean {
  return (lexer.namesItself && !/^\s*(?:echo|rm)\b[^`(|]*$/.test(line)) || /\$\{?BASH_SOURCE/.test(line);
}

export function unquote(word: string): string {
  return word.replace(/'([^']*)'|"([^"]*)"|\\(.)/g, "$1$2$3");
}
