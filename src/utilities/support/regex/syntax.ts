import type { ByteString } from "../../../core/bytes.js";
import { type ByteSet, characterClass } from "../../../core/glob.js";
import type { Budget } from "../../../core/limits.js";
import { Unsupported } from "../../call.js";
import { readEscape } from "../text/escapes.js";

export interface Syntax {
  /** `awk` is extended syntax in which a backslash also works inside brackets. */
  readonly dialect: "basic" | "extended" | "awk" | "fixed";
  readonly ignoreCase?: boolean;
  /** Reads `\n`, `\t` and `\xHH` as the bytes they name, as sed does. */
  readonly escapes?: boolean;
  /** Matches only whole lines, or whole words. Group 1 is then the match, less the byte that follows a word. */
  readonly within?: "line" | "word" | undefined;
}

/** A POSIX pattern in the notation that JavaScript and RE2 share, and what decides the cost of matching it. */
export interface Translation {
  readonly source: string;
  readonly groups: number;
  /** The number of atoms, with counted repeats written out. */
  readonly size: number;
  /** The number of ways through its alternatives and optional parts; infinite if a group repeats. */
  readonly paths: number;
  /** The number of atoms that repeat without bound. */
  readonly loops: number;
  /** Every match starts at the start of the text. */
  readonly anchored: boolean;
  /** The atom that repeats at the very start of the pattern, if one does. */
  readonly leadingLoop: string | undefined;
  /** Text that every match holds; empty if none is known. */
  readonly required: ByteString;
}

const WORD = "0-9A-Za-z_";
const GNU_ATOMS: ReadonlyMap<string, string> = new Map(
  Object.entries({ w: `[${WORD}]`, W: `[^${WORD}]`, s: "[\\t-\\r ]", S: "[^\\t-\\r ]" }),
);
const GNU_ASSERTIONS: ReadonlyMap<string, string> = new Map(
  Object.entries({ b: "\\b", B: "\\B", "<": `\\b(?<![${WORD}])`, ">": `\\b(?<=[${WORD}])`, "`": "^", "'": "$" }),
);
const ANY_BYTE = "[\\x00-\\xff]";
const STEPS_PER_ATOM = 1;

/** Throws `Unsupported` for a back-reference, which no linear engine has, and for a pattern that is not valid. */
export function translate(pattern: ByteString, syntax: Syntax, budget: Budget): Translation {
  budget.step(pattern.length * STEPS_PER_ATOM);
  return new Translator(pattern, syntax, budget).run();
}

/** The latest thing that a repeat could apply to. */
interface Piece {
  /** Its index in `parts`. */
  readonly start: number;
  readonly sizeBefore: number;
  readonly kind: "atom" | "group" | "repeat";
}

class Translator {
  private at = 0;
  private readonly parts: string[] = [];
  private readonly open: Piece[] = [];
  private last: Piece | undefined;
  private branchStart = true;
  private topLevelChoice = false;
  private readonly shape = { groups: 0, size: 0, paths: 1, loops: 0, leadingLoop: undefined as string | undefined };

  constructor(
    private readonly pattern: ByteString,
    private readonly syntax: Syntax,
    private readonly budget: Budget,
  ) {}

  run(): Translation {
    while (this.at < this.pattern.length) this.readToken();
    if (this.open.length > 0) throw new InvalidPattern();
    const anchored = this.parts[0] === "^" && !this.topLevelChoice;
    const whole = { ...this.shape, source: this.parts.join(""), anchored, required: this.requiredText() };
    const { within } = this.syntax;
    if (!within) return whole;
    const source = within === "line" ? `^(${whole.source})$` : `(?<![${WORD}])(${whole.source})(?:[^${WORD}]|$)`;
    return {
      ...whole,
      source,
      groups: whole.groups + 1,
      anchored: anchored || within === "line",
      leadingLoop: undefined,
    };
  }

  /** The first run of plain bytes, up to any group. */
  private requiredText(): ByteString {
    let text = "";
    for (const [index, part] of this.topLevelChoice ? [] : this.parts.entries()) {
      const isPlain = part.startsWith("\\x") && !this.parts[index + 1]?.startsWith("{");
      if (isPlain) text += String.fromCharCode(Number.parseInt(part.slice(2), 16));
      else if (text || part[0] === "(") break;
    }
    return text;
  }

  private readToken(): void {
    const { dialect } = this.syntax;
    const char = this.pattern[this.at++] as string;
    const basic = dialect === "basic";
    if (dialect === "fixed") this.literal(char);
    else if (char === "\\") this.readEscaped();
    else if (char === ".") this.atom(ANY_BYTE);
    else if (char === "[") this.atom(this.readBracket());
    else if (char === "^" && (!basic || this.branchStart)) this.assertion("^");
    else if (char === "$" && (!basic || /^(?:$|\\[)|])/.test(this.ahead(2)))) this.assertion("$");
    else if (!((char === "*" || !basic) && this.operator(char))) this.literal(char);
  }

  private readEscaped(): void {
    const { dialect, escapes } = this.syntax;
    const char = this.pattern[this.at++];
    if (char === undefined) throw new InvalidPattern();
    if (dialect !== "awk" && /[1-9]/.test(char)) throw new Unsupported("a back-reference in a pattern");
    if (dialect === "basic" && char !== "*" && this.operator(char)) return;
    const atom = GNU_ATOMS.get(char);
    const assertion = GNU_ASSERTIONS.get(dialect === "awk" ? ({ b: "", y: "b" }[char] ?? char) : char);
    const sequence = escapes ? readEscape(this.pattern, this.at - 2) : undefined;
    if (atom) this.atom(atom);
    else if (assertion) this.assertion(assertion);
    else if (escapes && /^(?:[od]\d|c.)/.test(char + this.ahead(1)))
      throw new Unsupported(`the escape \\${char} in a pattern`);
    else {
      this.at = sequence?.end ?? this.at;
      this.literal(sequence?.char ?? char);
    }
  }

  /** Gives false if the character is an ordinary one here. */
  private operator(char: string): boolean {
    if (char === "(") this.openGroup();
    else if (char === ")" && this.open.length > 0) {
      this.parts.push(")");
      this.last = this.open.pop();
      this.branchStart = false;
    } else if (char === ")" && (this.syntax.dialect === "basic" || this.syntax.escapes)) throw new InvalidPattern();
    else if (char === "|") {
      this.topLevelChoice ||= this.open.length === 0;
      this.shape.paths *= 2;
      this.startBranch("|");
    } else if (!this.last) return this.repeatOfNothing(char);
    else if (char === "*" || char === "+") this.repeat(this.last, char === "*" ? 0 : 1, Infinity);
    else if (char === "?") this.repeat(this.last, 0, 1);
    else return char === "{" && this.readInterval(this.last);
    return true;
  }

  /** Versions differ, but for a star at the start of a basic pattern, which is an ordinary character. */
  private repeatOfNothing(char: string): false {
    const isPlain = this.syntax.dialect === "basic" && char === "*" && (this.branchStart || this.parts.at(-1) === "^");
    const isAwkBrace = this.syntax.dialect === "awk" && char === "{";
    if ("*+?{".includes(char) && !isPlain && !isAwkBrace) throw new Unsupported("a repeat with nothing before it");
    return false;
  }

  private openGroup(): void {
    this.open.push({ start: this.parts.length, sizeBefore: this.shape.size++, kind: "group" });
    this.budget.check("nesting", this.open.length);
    this.shape.groups++;
    this.startBranch("(");
  }

  private startBranch(source: string): void {
    this.parts.push(source);
    this.last = undefined;
    this.branchStart = true;
  }

  private readInterval(piece: Piece): boolean {
    const basic = this.syntax.dialect === "basic";
    const match = (basic ? /^(\d*)(,?)(\d*)\\\}/ : /^(?=[\d,])(\d*)(,?)(\d*)\}/).exec(this.ahead(16));
    if (!match && basic) throw new InvalidPattern();
    if (!match) return false;
    this.at += match[0].length;
    const least = Number(match[1]);
    const most = match[2] ? Number(match[3] || Infinity) : least;
    if (most < least) throw new InvalidPattern();
    this.repeat(piece, least, most);
    return true;
  }

  private repeat(piece: Piece, least: number, most: number): void {
    const { shape, parts } = this;
    if (piece.kind === "repeat" && this.syntax.dialect === "basic") throw new Unsupported("a repeat of a repeat");
    const added = (shape.size - piece.sizeBefore) * (Math.max(most === Infinity ? least : most, 1) - 1);
    this.budget.step(added * STEPS_PER_ATOM);
    shape.size += added;
    if (piece.kind !== "atom" && most !== 1) shape.paths = Infinity;
    else if (most !== Infinity) shape.paths *= most - least + 1;
    else if (shape.loops++ === 0 && !this.topLevelChoice && parts.length === this.open.length + 1) {
      shape.leadingLoop = parts[piece.start];
    }
    if (piece.kind === "repeat") {
      parts[piece.start] = `(?:${parts[piece.start]}`;
      parts.push(")");
    }
    parts.push(`{${least},${most === Infinity ? "" : most}}`);
    this.last = { ...piece, kind: "repeat" };
  }

  private literal(char: string): void {
    const cased = this.syntax.ignoreCase && /[A-Za-z]/.test(char);
    this.atom(cased ? `[${char.toLowerCase()}${char.toUpperCase()}]` : hex(char.charCodeAt(0)));
  }

  private atom(source: string): void {
    this.last = { start: this.parts.length, sizeBefore: this.shape.size++, kind: "atom" };
    this.parts.push(source);
    this.branchStart = false;
  }

  private assertion(source: string): void {
    this.atom(source);
    this.last = undefined;
  }

  private readBracket(): string {
    // GNU's programs take this for a class that lacks its outer brackets, and refuse it.
    if (/^\^?:[a-z]+:\]/.test(this.ahead(12))) throw new InvalidPattern();
    const negated = this.pattern[this.at] === "^";
    if (negated) this.at++;
    const set = new Uint8Array(256);
    do this.readBracketItem(set);
    while (this.pattern[this.at] !== "]");
    this.at++;
    if (this.syntax.ignoreCase) {
      for (let upper = 65; upper <= 90; upper++) if (set[upper] || set[upper + 32]) set[upper] = set[upper + 32] = 1;
    }
    return classSource(set, negated);
  }

  private readBracketItem(set: ByteSet): void {
    const name = /^\[:([a-z]+):\]/.exec(this.ahead(10));
    if (name) {
      const members = characterClass(name[1] as string);
      if (!members) throw new InvalidPattern();
      for (let byte = 0; byte < 128; byte++) if (members[byte]) set[byte] = 1;
      this.at += name[0].length;
      return;
    }
    const low = this.readBracketByte();
    const isRange = /^-[^\]]/.test(this.ahead(2));
    if (isRange) this.at++;
    set.fill(1, low, (isRange ? this.readBracketByte() : low) + 1);
  }

  private readBracketByte(): number {
    const { pattern, syntax } = this;
    if (this.at >= pattern.length) throw new InvalidPattern();
    const symbol = /^\[([.=])(.)\1\]/s.exec(this.ahead(5));
    const escaped = pattern[this.at] === "\\" && syntax.escapes;
    const named = escaped && (syntax.dialect === "awk" || /[afnrtvx]/.test(pattern[this.at + 1] ?? ""));
    const sequence = named ? readEscape(pattern, this.at) : undefined;
    if (escaped && !sequence && syntax.dialect === "awk") this.at++;
    const char = symbol?.[2] ?? sequence?.char ?? pattern[this.at] ?? "";
    this.at = sequence?.end ?? this.at + (symbol ? 5 : 1);
    return char.charCodeAt(0);
  }

  private ahead(count: number): ByteString {
    return this.pattern.slice(this.at, this.at + count);
  }
}

function classSource(set: ByteSet, negated: boolean): string {
  let ranges = "";
  for (let low = set.indexOf(1); low >= 0; ) {
    const end = set.indexOf(0, low);
    ranges += `${hex(low)}-${hex(end < 0 ? 255 : end - 1)}`;
    low = end < 0 ? -1 : set.indexOf(1, end);
  }
  if (!ranges) throw new InvalidPattern();
  return `[${negated ? "^" : ""}${ranges}]`;
}

function hex(byte: number): string {
  return `\\x${byte.toString(16).padStart(2, "0")}`;
}

export class InvalidPattern extends Unsupported {
  constructor() {
    super("an invalid pattern");
  }
}
