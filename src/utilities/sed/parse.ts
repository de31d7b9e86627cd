import type { ByteString } from "../../core/bytes.js";
import { Unsupported } from "../call.js";
import { CONTROL_ESCAPES, readEscape } from "../support/text/escapes.js";
import { trimEnd } from "../support/text/strings.js";

/** An empty source stands for the pattern that was used last. */
export interface Pattern {
  readonly source: ByteString;
  readonly ignoreCase: boolean;
}

export type Address =
  | { readonly type: "line"; readonly line: number }
  | { readonly type: "step"; readonly first: number; readonly step: number }
  | { readonly type: "following" | "multiple"; readonly count: number }
  | { readonly type: "last" }
  | { readonly type: "match"; readonly pattern: Pattern };

/** Text, the number of a group, or the letter of an escape that changes case. */
export type Part = ByteString | number | { readonly changesCase: string };

export interface Substitution {
  readonly name: "s";
  readonly pattern: Pattern;
  readonly replacement: readonly Part[];
  /** The first match to replace, counted from 1. */
  readonly occurrence: number;
  readonly global: boolean;
  readonly print: boolean;
  readonly file: ByteString | undefined;
}

type Plain = "=" | "d" | "D" | "g" | "G" | "h" | "H" | "l" | "n" | "N" | "p" | "P" | "x" | "z";

/** `target` is the index of a command: for a block, the one after its end. */
type Jump = { readonly name: "{" | "b" | "t" | "T"; target: number };

export type Action =
  | Substitution
  | Jump
  | { readonly name: Plain }
  | { readonly name: "a" | "i" | "c" | "r" | "w"; readonly text: ByteString }
  | { readonly name: "q" | "Q"; readonly status: number }
  | { readonly name: "y"; readonly table: Uint8Array };

export interface Command {
  readonly from: Address | undefined;
  readonly to: Address | undefined;
  readonly negated: boolean;
  readonly action: Action;
}

/** Turns a script into a flat list of commands, in which blocks and labels have become jumps. */
export function parseScript(script: ByteString): Command[] {
  return new Parser(script).run();
}

function invalid(): Unsupported {
  return new Unsupported("an invalid script");
}

class Parser {
  private at = 0;
  private readonly commands: Command[] = [];
  private readonly labels = new Map<ByteString, number>();
  private readonly branches: [Jump, ByteString][] = [];
  private readonly blocks: Jump[] = [];

  constructor(private readonly script: ByteString) {}

  run(): Command[] {
    for (this.take(/[ \t\r\n;]*/y); this.at < this.script.length; this.take(/[ \t\r\n;]*/y)) this.statement();
    if (this.blocks.length > 0) throw invalid();
    for (const [jump, label] of this.branches) {
      const target = label ? this.labels.get(label) : this.commands.length;
      if (target === undefined) throw invalid();
      jump.target = target;
    }
    return this.commands;
  }

  private statement(): void {
    if (this.take(/#[^\n]*/y)) return;
    if (this.take(/:/y)) this.labels.set(this.label(), this.commands.length);
    else if (this.take(/\}/y)) {
      const block = this.blocks.pop();
      if (!block) throw invalid();
      block.target = this.commands.length;
    } else {
      const from = this.address();
      const to = from && this.take(/[ \t]*,[ \t]*/y) ? this.endAddress() : undefined;
      const negated = this.take(/[ \t]*!?[ \t]*/y).includes("!");
      const action = this.action(this.script[this.at++] ?? "");
      const isZero = from?.type === "line" && from.line === 0;
      if ((isZero && to?.type !== "match") || (to && /[qQ]/.test(action.name))) throw invalid();
      this.commands.push({ from, to, negated, action });
    }
  }

  private address(): Address | undefined {
    const digits = this.take(/\d+/y);
    const step = digits && this.take(/~\d+/y);
    if (step) return { type: "step", first: Number(digits), step: Number(step.slice(1)) };
    if (digits) return { type: "line", line: Number(digits) };
    if (this.take(/\$/y)) return { type: "last" };
    const delimiter = this.take(/\/|\\[^\n]/y).at(-1);
    if (!delimiter) return undefined;
    return { type: "match", pattern: { source: this.pattern(delimiter), ignoreCase: this.take(/I/y) !== "" } };
  }

  private endAddress(): Address {
    const count = this.take(/[+~]\d+/y);
    const type = count[0] === "+" ? "following" : "multiple";
    const address = count ? ({ type, count: Number(count.slice(1)) } as const) : this.address();
    if (!address) throw invalid();
    return address;
  }

  private action(name: string): Action {
    switch (name) {
      case "{":
      case "b":
      case "t":
      case "T":
        return this.jump(name);
      case "a":
      case "i":
      case "c":
        return { name, text: this.text() };
      case "r":
      case "w":
        return { name, text: this.fileName() };
      case "q":
      case "Q":
        return this.ended({ name, status: Number(this.take(/[ \t]*\d+/y)) & 255 });
      case "s":
        return this.ended(this.substitution());
      case "y":
        return this.ended({ name, table: this.translation() });
      default:
        if (/[=dDgGhHlnNpPxz]/.test(name)) return this.ended({ name: name as Plain });
        throw /[eFRWv]/.test(name) ? new Unsupported(`the command ${name}`) : invalid();
    }
  }

  private jump(name: Jump["name"]): Jump {
    const jump = { name, target: 0 };
    if (name === "{") this.blocks.push(jump);
    else this.branches.push([jump, this.label()]);
    return jump;
  }

  private ended(action: Action): Action {
    this.take(/[ \t\r]*/y);
    if (!"\n;}#".includes(this.script[this.at] ?? "\n")) throw invalid();
    return action;
  }

  private label(): ByteString {
    this.take(/[ \t]*/y);
    return trimEnd(this.take(/[^\n;} \t]*/y), "\r");
  }

  private fileName(): ByteString {
    this.take(/[ \t]*/y);
    const name = this.take(/[^\n]+/y);
    if (!name) throw invalid();
    return name;
  }

  /** The text of `a`, `i` or `c`: on the lines after a backslash, or on the same line as GNU allows. */
  private text(): ByteString {
    const opening = this.take(/[ \t]*(?:\\\n?)?/y);
    if (!opening.endsWith("\n") && (this.script[this.at] ?? "\n") === "\n") throw new Unsupported("adding no text");
    let text = this.take(/[^\\\n]*/y);
    while (this.take(/\\/y)) {
      const char = this.script[this.at++] ?? "";
      text += (char === "b" ? char : (CONTROL_ESCAPES.get(char) ?? char)) + this.take(/[^\\\n]*/y);
    }
    return `${text}\n`;
  }

  private substitution(): Substitution {
    const delimiter = this.delimiter();
    const source = this.pattern(delimiter);
    const replacement = this.replacement(delimiter);
    const flags = this.take(/[gpiIemM\d]*/y);
    if (/(?:^|\D)0|\d\D+\d|g.*g|p.*p/.test(flags.slice(0, 99))) throw invalid();
    const unsupported = /[emM]/.exec(flags);
    if (unsupported) throw new Unsupported(`the flag ${unsupported[0]} of s`);
    return {
      name: "s",
      pattern: { source, ignoreCase: /i/i.test(flags) },
      replacement,
      occurrence: Number(/\d+/.exec(flags)?.[0] ?? 1),
      global: flags.includes("g"),
      print: flags.includes("p"),
      file: this.take(/[ \t]*w/y) ? this.fileName() : undefined,
    };
  }

  private delimiter(): string {
    const delimiter = this.take(/[^\n\\]/y);
    if (!delimiter) throw invalid();
    return delimiter;
  }

  /** Inside brackets the delimiter is an ordinary character. */
  private pattern(delimiter: string): ByteString {
    let source = "";
    for (let char = this.next(); char !== delimiter; char = this.next()) {
      if (char === "\n") throw invalid();
      if (char === "[") source += `[${this.bracket()}`;
      else if (char !== "\\") source += char;
      else {
        const escaped = this.next();
        source += escaped === delimiter && !".*[^$".includes(escaped) ? escaped : `\\${escaped}`;
      }
    }
    return source;
  }

  private bracket(): ByteString {
    let source = this.take(/\^?\]?/y);
    while (!this.take(/\]/y)) source += this.take(/\[:[a-z]{1,6}:\]|\[[.=].[.=]\]/y) || this.next();
    return `${source}]`;
  }

  private replacement(delimiter: string): Part[] {
    const parts: Part[] = [];
    const add = (part: Part): void => {
      if (typeof part === "string" && typeof parts.at(-1) === "string") parts.push(`${parts.pop()}${part}`);
      else parts.push(part);
    };
    for (let char = this.next(); char !== delimiter; char = this.next()) {
      const following = this.script[this.at] ?? "";
      if (char !== "\\") add(char === "&" ? 0 : char);
      else if (following === delimiter) add(this.next());
      else if (/\d/.test(following)) add(Number(this.next()));
      else if (/[LUluE]/.test(following)) add({ changesCase: this.next() });
      else if (/[cdo]/.test(following)) throw new Unsupported(`the escape \\${following} in a replacement`);
      else add(this.escaped());
    }
    return parts;
  }

  private translation(): Uint8Array {
    const delimiter = this.delimiter();
    const list = (): ByteString => {
      let chars = "";
      for (let char = this.next(); char !== delimiter; char = this.next())
        chars += char === "\\" ? this.escaped() : char;
      return chars;
    };
    const [from, to] = [list(), list()];
    if (from.length !== to.length) throw invalid();
    const table = Uint8Array.from({ length: 256 }, (_, byte) => byte);
    for (let index = from.length - 1; index >= 0; index--) table[from.charCodeAt(index)] = to.charCodeAt(index);
    return table;
  }

  /** The character named after a backslash that was just read. */
  private escaped(): ByteString {
    const sequence = this.script[this.at] === "b" ? undefined : readEscape(this.script, this.at - 1);
    if (!sequence) return this.next();
    this.at = sequence.end;
    return sequence.char;
  }

  private next(): string {
    const char = this.script[this.at++];
    if (char === undefined) throw invalid();
    return char;
  }

  /** Takes what a sticky expression matches here, which may be nothing. */
  private take(expression: RegExp): ByteString {
    expression.lastIndex = this.at;
    const text = expression.exec(this.script)?.[0] ?? "";
    this.at += text.length;
    return text;
  }
}
