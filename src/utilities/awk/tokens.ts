import type { ByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { Unsupported } from "../call.js";
import { readEscape } from "../support/text/escapes.js";

export interface Token {
  /** A `call` is a name with a parenthesis straight after it. Keywords and line ends are symbols. */
  readonly kind: "number" | "string" | "regex" | "name" | "call" | "builtin" | "symbol" | "end";
  readonly text: ByteString;
}

const KEYWORDS =
  /^(?:BEGIN|END|function|func|if|else|while|for|do|break|continue|next|exit|return|delete|in|getline|printf?)$/;
const BUILTINS =
  /^(?:length|substr|index|split|g?sub|match|sprintf|to(?:lower|upper)|int|sqrt|exp|log|sin|cos|atan2|close|fflush)$/;
const NOT_SIMULATED =
  /^(?:system|s?rand|nextfile|switch|BEGINFILE|ENDFILE|IGNORECASE|FIELDWIDTHS|FPAT|PROCINFO|RT|ARGIND|SYMTAB)$/;
const BLANK = /[ \t\r]+|\\\r?\n|#[^\n]*/y;
const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?/y;
const NAME = /[A-Za-z_]\w*/y;
const SYMBOL = /&&|\|\||\+\+|--|>>|!~|[-+*/%^<>=!]=?|[\n{}()[\];,?:~$|]/y;
const END: Token = { kind: "end", text: "" };

export function invalid(): Unsupported {
  return new Unsupported("an invalid program");
}

/** Expands the escapes of a string constant. An unknown one keeps its backslash, for use in a pattern. */
export function unescapeText(text: ByteString): ByteString {
  let result = "";
  let start = 0;
  for (let at = text.indexOf("\\"); at >= 0; at = text.indexOf("\\", start)) {
    const sequence = readEscape(text, at);
    const char = text[at + 1] ?? "";
    result += text.slice(start, at) + (sequence?.char ?? (char === "\n" ? "" : /["/]/.test(char) ? char : `\\${char}`));
    start = sequence?.end ?? at + 2;
  }
  return result + text.slice(start);
}

/** The tokens of a program, and a position among them. */
export class Tokens {
  private readonly list: Token[] = [];
  private at = 0;
  private depth = 0;

  constructor(
    source: ByteString,
    private readonly budget: Budget,
  ) {
    budget.step(source.length / 8);
    for (let offset = 0; offset < source.length; ) {
      const blank = matchAt(BLANK, source, offset);
      offset += blank ? blank.length : this.scan(source, offset);
    }
  }

  peek(offset = 0): Token {
    return this.list[this.at + offset] ?? END;
  }

  next(): Token {
    return this.list[this.at++] ?? END;
  }

  sees(...symbols: string[]): boolean {
    const { kind, text } = this.peek();
    return kind === "symbol" && symbols.includes(text);
  }

  accept(...symbols: string[]): string | undefined {
    return this.sees(...symbols) ? this.next().text : undefined;
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) throw invalid();
  }

  name(): string {
    const { kind, text } = this.next();
    if (kind !== "name" && kind !== "call") throw invalid();
    return text;
  }

  skip(...symbols: string[]): void {
    while (this.sees(...symbols)) this.at++;
  }

  /** Every way in which the grammar recurses passes through here. */
  nested<Result>(parse: () => Result): Result {
    this.budget.check("nesting", ++this.depth);
    const result = parse();
    this.depth--;
    return result;
  }

  /** Adds the token at `offset` and gives its length. */
  private scan(source: ByteString, offset: number): number {
    const char = source[offset];
    if (char === '"' || (char === "/" && !this.followsOperand())) {
      const text = source.slice(offset + 1, closingOffset(source, offset));
      this.list.push(char === '"' ? { kind: "string", text: unescapeText(text) } : { kind: "regex", text });
      return text.length + 2;
    }
    const number = matchAt(NUMBER, source, offset);
    const name = matchAt(NAME, source, offset);
    const text = number ?? name ?? matchAt(SYMBOL, source, offset);
    if (!text) throw invalid();
    if (number && /^0[xX\d]/.test(source.slice(offset, offset + 2)) && !/^0+[0-7]$/.test(number)) {
      throw new Unsupported("a number that might be octal or hex");
    }
    // These are refused wherever they stand, since another input might reach them.
    if (text === "|" || NOT_SIMULATED.test(text)) throw new Unsupported(text === "|" ? "a pipe" : `the use of ${text}`);
    this.list.push({
      kind: number ? "number" : name ? kindOfWord(name, source[offset + name.length]) : "symbol",
      text,
    });
    return text.length;
  }

  /** Tells a division from the start of a pattern. */
  private followsOperand(): boolean {
    const last = this.list.at(-1);
    return last !== undefined && (last.kind !== "symbol" || [")", "]", "++", "--"].includes(last.text));
  }
}

function kindOfWord(word: string, following: string | undefined): Token["kind"] {
  if (KEYWORDS.test(word)) return "symbol";
  if (BUILTINS.test(word)) return "builtin";
  return following === "(" ? "call" : "name";
}

function closingOffset(source: ByteString, open: number): number {
  let bracket = -1;
  for (let at = open + 1; at < source.length && source[at] !== "\n"; at++) {
    const char = source[at];
    if (char === "\\") at++;
    else if (bracket >= 0) bracket = char === "]" && at > bracket + 1 ? -1 : bracket;
    else if (char === source[open]) return at;
    else if (char === "[" && source[open] === "/") bracket = source[at + 1] === "^" ? at + 1 : at;
  }
  throw invalid();
}

function matchAt(expression: RegExp, source: ByteString, offset: number): string | undefined {
  expression.lastIndex = offset;
  return expression.exec(source)?.[0];
}
