import { type ByteString, NEWLINE, toByteString, toBytes } from "../../core/bytes.js";
import { FileError } from "../../sandbox/nodes.js";
import { type Call, Unsupported } from "../call.js";
import { matchesOf, type Regex } from "../support/regex/regex.js";
import { escapeByte } from "../support/text/escapes.js";
import type { Output } from "../support/text/output.js";
import { checkLength } from "../support/text/strings.js";
import type { Input } from "./input.js";
import type { Action, Command, Pattern, Substitution } from "./parse.js";
import { replacementFor } from "./replacement.js";
import { Selector } from "./selector.js";

export interface Program {
  readonly commands: readonly Command[];
  readonly quiet: boolean;
  /** Has no entry for an empty pattern. */
  readonly regexes: ReadonlyMap<Pattern, Regex>;
  /** The files of `w`, which are made before any input is read. */
  readonly outputs: ReadonlyMap<ByteString, Output>;
}

/** How a cycle ends: with the usual printing, without it, or by starting again on what is left of the line. */
type Ending = "print" | "delete" | "restart";

const COMMAND_COST = 0.03;
const LISTING_WIDTH = 69;

/** Runs a program over one stream of lines. */
export class Editor {
  /** Set by `q` and `Q`. */
  quitStatus: number | undefined;
  private space = "";
  private hold = "";
  /** Whether each of the two is printed with a line feed. The last line of a file may lack it. */
  private terminated = true;
  private holdTerminated = true;
  private replaced = false;
  private lastRegex: Regex | undefined;
  private appended: { name: string; text: ByteString }[] = [];
  private readonly selectors: Selector[];

  constructor(
    private readonly call: Call,
    private readonly program: Program,
    private readonly input: Input,
    private readonly output: Output,
  ) {
    const matches = (pattern: Pattern): boolean => this.regex(pattern).test(this.space);
    this.selectors = program.commands.map((command) => new Selector(command, input, matches));
  }

  run(): void {
    let ending: Ending = "print";
    while (this.quitStatus === undefined) {
      if (ending !== "restart") {
        if (this.finishAtOnce() || this.input.ended) return;
        this.space = this.readLine();
        this.replaced = false;
      }
      ending = this.cycle();
      if (ending === "print" && !this.program.quiet) this.printSpace();
      // GNU's `q` ends even a line that had no line feed.
      if (ending === "print" && this.quitStatus !== undefined) this.write("");
      this.flushAppended();
    }
  }

  /** Once every later line is sure to be copied, or sure to be dropped, a huge payload need not be read as lines. */
  private finishAtOnce(): boolean {
    const { commands, quiet } = this.program;
    let copies = quiet ? 0 : 1;
    for (let index = 0; index < commands.length; index++) {
      const { action } = commands[index] as Command;
      const applies = this.selectors[index]?.settled;
      this.call.budget.step(COMMAND_COST / 4);
      if (applies === undefined) return false;
      if (!applies) index = action.name === "{" ? action.target - 1 : index;
      else if (action.name === "p") copies++;
      else if (action.name === "d") {
        if (!quiet) copies--;
        break;
      } else if (action.name !== "{") return false;
    }
    const rest = copies <= 1 && !this.output.owesNewline ? this.input.rest() : undefined;
    if (rest && copies === 1) {
      this.output.writeBytes(rest);
      this.output.owesNewline = rest.read(rest.length - 1, rest.length)[0] !== NEWLINE;
    }
    return rest !== undefined;
  }

  private cycle(): Ending {
    const { commands } = this.program;
    for (let index = 0; index < commands.length; ) {
      this.call.budget.step(COMMAND_COST);
      const { action } = commands[index] as Command;
      const selector = this.selectors[index++] as Selector;
      const selected = selector.selects();
      if ("target" in action) {
        if (action.name === "{" ? !selected : selected && this.branches(action.name)) index = action.target;
      } else if (selected) {
        const ending = this.perform(action, selector);
        if (ending) return ending;
      }
    }
    return "print";
  }

  private branches(name: string): boolean {
    if (name === "b") return true;
    const { replaced } = this;
    this.replaced = false;
    return replaced === (name === "t");
  }

  /** Does the commands that can end a cycle, and hands on the others. */
  private perform(action: Action, selector: Selector): Ending | undefined {
    switch (action.name) {
      case "c":
        if (!selector.inRange) this.write(action.text);
        return "delete";
      case "d":
        return "delete";
      case "D": {
        const { length } = this.firstLine();
        if (length === this.space.length) return "delete";
        this.space = this.space.slice(length + 1);
        return "restart";
      }
      case "n":
      case "N":
        if (this.input.ended) return "print";
        if (action.name === "n" && !this.program.quiet) this.printSpace();
        this.flushAppended();
        this.space = action.name === "n" ? this.readLine() : this.join(this.space, this.readLine());
        return undefined;
      case "q":
      case "Q":
        this.quitStatus = action.status;
        if (action.name === "Q") this.appended = [];
        return action.name === "q" ? "print" : "delete";
      default:
        this.edit(action);
        return undefined;
    }
  }

  private edit(action: Action): void {
    const { name } = action;
    if (name === "s") this.substitute(action);
    else if (name === "p") this.printSpace();
    else if (name === "P") this.printFirstLine();
    else if (name === "g") [this.space, this.terminated] = [this.hold, this.holdTerminated];
    else if (name === "G") [this.space, this.terminated] = [this.join(this.space, this.hold), this.holdTerminated];
    else if (name === "h") [this.hold, this.holdTerminated] = [this.space, this.terminated];
    else if (name === "H") [this.hold, this.holdTerminated] = [this.join(this.hold, this.space), this.terminated];
    else if (name === "x") this.exchange();
    else if (name === "z") this.space = "";
    else if (name === "=") this.write(`${this.input.lineNumber}\n`);
    else if (name === "i") this.write(action.text);
    else if (name === "a" || name === "r") this.appended.push(action);
    else if (name === "w") this.writeTo(action.text);
    else if (name === "y") this.transliterate(action.table);
    else this.list();
  }

  private exchange(): void {
    [this.space, this.hold] = [this.hold, this.space];
    [this.terminated, this.holdTerminated] = [this.holdTerminated, this.terminated];
  }

  private printFirstLine(): void {
    const line = this.firstLine();
    if (line.length === this.space.length) this.printSpace();
    else this.write(`${line}\n`);
  }

  private substitute({ pattern, replacement, occurrence, global, print, file }: Substitution): void {
    const { space } = this;
    const { budget } = this.call;
    let result = "";
    let copied = 0;
    let count = 0;
    for (const match of matchesOf(this.regex(pattern), space)) {
      if (++count < occurrence) continue;
      budget.step(COMMAND_COST * (2 + replacement.length));
      result += space.slice(copied, match.start) + replacementFor(match, replacement, budget);
      checkLength(budget, result.length);
      copied = match.end;
      if (!global) break;
    }
    if (count < occurrence) return;
    this.space = result + space.slice(copied);
    checkLength(budget, this.space.length);
    budget.scan(result.length);
    this.replaced = true;
    if (print) this.printSpace();
    if (file !== undefined) this.writeTo(file);
  }

  private transliterate(table: Uint8Array): void {
    this.call.budget.step(0.2 + this.space.length / 512);
    const bytes = toBytes(this.space);
    for (let at = 0; at < bytes.length; at++) bytes[at] = table[bytes[at] as number] as number;
    this.space = toByteString(bytes);
  }

  private list(): void {
    this.call.budget.step(this.space.length / 16);
    let row = "";
    for (const char of this.space) {
      const shown = unambiguous(char);
      if (row.length + shown.length > LISTING_WIDTH) {
        this.write(`${row}\\\n`);
        row = "";
      }
      row += shown;
    }
    this.write(`${row}$\n`);
  }

  private regex(pattern: Pattern): Regex {
    this.lastRegex = this.program.regexes.get(pattern) ?? this.lastRegex;
    if (!this.lastRegex) throw new Unsupported("an empty pattern with none before it");
    return this.lastRegex;
  }

  private readLine(): ByteString {
    const line = this.input.next() ?? "";
    this.terminated = this.input.terminated;
    return line;
  }

  private firstLine(): ByteString {
    this.call.budget.scan(this.space.length);
    const end = this.space.indexOf("\n");
    return end < 0 ? this.space : this.space.slice(0, end);
  }

  /** Joining copies nothing, so the budget is charged when the result is read. */
  private join(first: ByteString, second: ByteString): ByteString {
    checkLength(this.call.budget, first.length + second.length + 1);
    this.call.budget.step(COMMAND_COST * 2);
    return `${first}\n${second}`;
  }

  private printSpace(): void {
    this.write(this.terminated ? `${this.space}\n` : this.space);
    this.output.owesNewline = !this.terminated;
  }

  private write(text: ByteString): void {
    this.call.budget.scan(text.length);
    this.output.write(this.output.owesNewline ? `\n${text}` : text);
    this.output.owesNewline = false;
  }

  private writeTo(path: ByteString): void {
    this.call.budget.scan(this.space.length);
    const output = this.program.outputs.get(path) as Output;
    output.write(`${output.owesNewline ? "\n" : ""}${this.space}${this.terminated ? "\n" : ""}`);
    output.owesNewline = !this.terminated;
  }

  private flushAppended(): void {
    if (this.appended.length === 0) return;
    for (const { name, text } of this.appended) {
      if (name === "a") this.write(text);
      else this.copyFile(text);
    }
    this.appended = [];
  }

  private copyFile(path: ByteString): void {
    this.call.budget.step();
    try {
      const content = this.call.content(path === "-" ? "./-" : path);
      this.write("");
      this.output.writeBytes(content);
    } catch (error) {
      // POSIX treats a file that cannot be read as empty.
      if (!(error instanceof FileError)) throw error;
    }
  }
}

function unambiguous(char: string): string {
  if (char >= " " && char <= "~") return char === "\\" ? "\\\\" : char;
  return escapeByte(char);
}
