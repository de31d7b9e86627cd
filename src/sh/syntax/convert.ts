import type * as Bash from "unbash";
import { parse } from "unbash";
import { type ByteString, toBytes } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { convertAssignment } from "./assignments.js";
import { convertCondition, splitForHeader } from "./conditions.js";
import {
  type Arithmetic,
  type Assignment,
  type Command,
  plainWord,
  type Redirect,
  type Simple,
  type Word,
  wordOf,
} from "./tree.js";
import type { Excerpt, Unclosed } from "./window.js";
import {
  convertArgument,
  convertArithmetic,
  convertHereDocument,
  convertWord,
  type Disagreement,
  type WordContext,
} from "./words.js";

type Node = Bash.PipelineNode | Bash.AndOr | Bash.CompoundList;

interface Difference {
  syntax: ByteString;
  needsBash: boolean;
  unresolvable: boolean;
}

export const PARSE_STEPS_PER_BYTE = 1 / 8;
const NONE: readonly never[] = [];
/** `let` is left out unless it calculates, since many a sentence begins with it. */
const BASH_BUILTIN = /^(?:declare|typeset|shopt|mapfile|readarray|pushd|popd)$/;

/** Text that was made at run time, all of which stands at one offset. */
export function madeAt(offset: number, text: ByteString): Excerpt {
  return { text, offsetAt: () => offset };
}

/** The parser's time is quadratic in the openers that are pending at once, and only parsing tells how many are. */
export function chargeOpeners(text: ByteString, budget: Budget): void {
  for (const opener of ["<<", "$(", "<(", ">("]) {
    let count = 0;
    for (let at = text.indexOf(opener); at >= 0; at = text.indexOf(opener, at + 2)) count++;
    budget.step((count * count) / 500);
  }
}

/** The first error that a Bourne shell would also see. Throws if the parser gave up on deep nesting. */
export function firstError(script: Bash.ParsedScript, budget: Budget): Bash.ParseError | undefined {
  // Only bash insists on braces around a function's body.
  const error = script.errors?.find(({ message }) => message !== "expected compound command as function body");
  if (error?.message.includes("nesting depth")) throw budget.exceeded("nesting");
  return error;
}

/** Turns unbash's tree into ours. */
export class Converter implements WordContext {
  readonly words = new Map<ByteString, Word>();
  /** Where the last here-document ends in the text; infinite if one is never closed. */
  hereDocumentsEnd = 0;
  firstUnclosed: Unclosed | undefined;
  /** How many here-documents were met that look like a member rather than a message. */
  members = 0;
  /** How many commands were met that make sense only in bash. */
  bashCommands = 0;
  private difference: Difference | undefined;
  private depth = 0;

  constructor(
    private source: Excerpt,
    private readonly budget: Budget,
    /** True for a script that names bash, and while the other reading of a command is made. */
    public asBash: boolean,
  ) {}

  differs(syntax: ByteString, how: Disagreement): void {
    if (this.asBash) return;
    this.difference ??= { syntax, needsBash: false, unresolvable: false };
    if (how !== "meaning" && !this.difference.needsBash) this.difference.syntax = syntax;
    this.difference.needsBash ||= how === "bash-only";
    this.difference.unresolvable ||= how === "extent";
  }

  nested<T>(convert: () => T): T {
    this.budget.check("nesting", ++this.depth / 2);
    const result = convert();
    this.depth--;
    return result;
  }

  script(script: Bash.ParsedScript | undefined, holder = { pos: 0 }): Command {
    if (!script) throw this.budget.exceeded("nesting");
    const offset = this.offsetOf(holder);
    const convert = (): Command => this.list(script);
    const body = script.source === undefined ? convert() : this.within(madeAt(offset, script.source), convert);
    const error = firstError(script, this.budget);
    return error ? { kind: "invalid", offset, message: error.message, recovered: body } : body;
  }

  expandable(text: ByteString, holder: { readonly pos: number }): Word {
    const offset = this.offsetOf(holder);
    if (!/[$`\\]/.test(text)) return plainWord(text);
    // The delimiter is outside Latin-1, so the text cannot contain it.
    const script = `: <<\u0100\n${text}\n\u0100\n`;
    this.budget.step(script.length * PARSE_STEPS_PER_BYTE);
    const { command } = parse(script).commands[0] as Bash.Statement;
    const { body } = (command as Bash.Command).redirects[0] as Bash.HereDoc;
    const { parts } = this.within(madeAt(offset, script), () => convertHereDocument(body, this));
    const last = parts.at(-1);
    // The line feed before the delimiter is no part of the text.
    return wordOf(last?.kind === "text" ? parts.with(-1, { ...last, text: last.text.replace(/\n$/, "") }) : parts);
  }

  statement(node: Bash.Statement): Command {
    const body = this.command(node.command);
    return node.background ? { kind: "background", offset: body.offset, body } : body;
  }

  private within<T>(source: Excerpt, convert: () => T): T {
    const outer = { source: this.source, hereDocumentsEnd: this.hereDocumentsEnd };
    this.source = source;
    const result = convert();
    Object.assign(this, outer);
    return result;
  }

  private offsetOf(node: { readonly pos: number }): number {
    return this.source.offsetAt(node.pos);
  }

  private list(node: Bash.CompoundList | Bash.Script): Command {
    const commands = this.nested(() => node.commands.map((statement) => this.statement(statement)));
    return commands.length === 1 ? (commands[0] as Command) : { kind: "list", offset: this.offsetOf(node), commands };
  }

  /** Converts a command, and once more as bash if the shells differ on one of its own words. */
  private command(node: Node): Command {
    this.budget.step(0.25);
    const outer = this.difference;
    this.difference = undefined;
    const first = this.reading(node);
    const difference = this.difference as Difference | undefined;
    this.difference = outer;
    if (!difference) return first;
    this.asBash = true;
    const bash = this.reading(node);
    this.asBash = false;
    if (difference.needsBash) this.bashCommands++;
    const bourne = this.bourneReading(node) ?? (difference.needsBash ? undefined : first);
    return { kind: "two-readings", offset: first.offset, ...difference, bourne, bash };
  }

  /** To a Bourne shell `[[` is a missing program, after which `>` and `||` work as ever, and `((` is two subshells. */
  private bourneReading(node: Node): Command | undefined {
    if (node.type !== "TestCommand" && node.type !== "ArithmeticCommand") return undefined;
    const text = this.source.text.slice(node.pos, node.end);
    const other = node.type === "TestCommand" ? `false${text.slice(2)}` : `( ${text.slice(1)}`;
    this.budget.step(text.length * PARSE_STEPS_PER_BYTE);
    return this.within(madeAt(this.offsetOf(node), other), () => this.script(parse(other)));
  }

  private reading(node: Node): Command {
    const offset = this.offsetOf(node);
    switch (node.type) {
      case "Command":
        return this.simple(node);
      case "Redirected": {
        const redirects = this.redirects(node.redirects);
        return { kind: "redirected", offset, redirects, body: this.command(node.command) };
      }
      case "For":
      case "Select": {
        const kind = node.type === "For" ? "for" : "select";
        if (kind === "select") this.differs(kind, "bash-only");
        const words = node.wordlist?.map((word) => convertArgument(word, this));
        return { kind, offset, name: node.name.text, words, body: this.list(node.body) };
      }
      case "Case": {
        const items = node.items.map(({ pattern, body, terminator = ";;" }) => {
          if (terminator !== ";;") this.differs(terminator, "bash-only");
          return { patterns: pattern.map((word) => convertWord(word, this)), body: this.list(body), terminator };
        });
        return { kind: "case", offset, word: convertWord(node.word, this), items };
      }
      case "CompoundList":
        return this.list(node);
      case "AndOr": {
        const commands = node.commands.map((command) => this.command(command));
        return { kind: "and-or", offset, commands, operators: node.operators };
      }
      case "Pipeline":
        return this.pipeline(node);
      case "If": {
        const branches = [node, ...node.elif].map((branch) => ({
          condition: this.list(branch.clause),
          body: this.list(branch.then),
        }));
        return { kind: "if", offset, branches, otherwise: node.else && this.list(node.else) };
      }
      case "While":
        return { kind: node.kind, offset, condition: this.list(node.clause), body: this.list(node.body) };
      case "Subshell":
        return { kind: "subshell", offset, body: this.list(node.body) };
      case "BraceGroup":
        return this.list(node.body);
      case "Function":
        if (node.name.pos !== node.pos) this.differs("function", "bash-only");
        if (this.asBash && node.body.type === "CompoundList")
          return { kind: "invalid", offset, message: "a function needs braces", recovered: this.list(node.body) };
        if (/[$`]/.test(node.name.text)) return { kind: "invalid", offset, message: "bad name", recovered: undefined };
        return { kind: "function", offset, name: node.name.value, body: this.nested(() => this.command(node.body)) };
      case "TestCommand": {
        this.differs("[[", "bash-only");
        const condition = convertCondition(node.expression, this);
        return { kind: "test", offset, condition };
      }
      case "ArithmeticCommand":
        this.differs("((", /\+\+|--\s*$|^\s*--|[=<>]/.test(node.body) ? "bash-only" : "meaning");
        return this.arithmetic(node.body, node);
      case "ArithmeticFor": {
        this.differs("for ((", "bash-only");
        const header = splitForHeader(this.source.text.slice(node.pos, node.body.pos));
        const part = (index: number): Arithmetic => ({
          ...this.arithmetic(header[index]?.trim() || "1", node),
          isHeader: true,
        });
        const body = this.list(node.body);
        return { kind: "counting-for", offset, start: part(0), condition: part(1), step: part(2), body };
      }
      case "Coproc":
        return { kind: "coprocess", offset, body: this.nested(() => this.command(node.body)) };
    }
  }

  private arithmetic(text: ByteString, node: Node): Arithmetic {
    const expression = convertArithmetic(text, node, this);
    return { kind: "arithmetic", offset: this.offsetOf(node), expression };
  }

  private simple(node: Bash.Command): Simple {
    const assignments: Assignment[] = [];
    for (const item of node.prefix) if (item.type === "Assignment") assignments.push(convertAssignment(item, this));
    const words = node.name ? [convertArgument(node.name, this)] : [];
    for (const argument of node.args) {
      if (argument.type === "Word") words.push(convertArgument(argument, this));
      else words.push({ parts: [], plain: undefined, assignment: convertAssignment(argument, this) });
    }
    const name = words[0]?.plain ?? "";
    const redirects = node.redirects.length > 0 ? this.ownRedirects(node, name) : NONE;
    if (BASH_BUILTIN.test(name) || (name === "let" && /=|\+\+/.test(node.args[0]?.text ?? "")))
      this.differs(name, "bash-only");
    const offset = this.offsetOf(node);
    return { kind: "simple", offset, assignments, words, redirects };
  }

  private ownRedirects(node: Bash.Command, name: ByteString): Redirect[] {
    const redirects = this.redirects(node.redirects);
    // After `&>file`, a Bourne shell takes further words for a command of their own.
    const ampersand = node.redirects.find(({ operator }) => operator[0] === "&");
    if (ampersand && (node.args.at(-1) ?? node.name ?? ampersand).pos > ampersand.pos) this.differs("&>", "extent");
    if (redirects.some(({ operator }) => operator === "<<")) {
      const toFile = redirects.some(({ operator }) => operator === ">" || operator === ">>");
      if (toFile || name !== "cat") this.members++;
    }
    return redirects;
  }

  private redirects(nodes: readonly Bash.Redirection[]): Redirect[] {
    return nodes.map((node): Redirect => {
      const variable = node.descriptor?.type === "FileDescriptorVariable" ? node.descriptor.name : undefined;
      if (variable) this.differs(`{${variable}}`, "bash-only");
      const given = node.descriptor?.type === "FileDescriptor" ? node.descriptor.value : undefined;
      const descriptor = given ?? (node.operator.startsWith("<") ? 0 : 1);
      if (node.type === "HereDoc") return this.hereDocument(node, descriptor, variable);
      const { operator } = node;
      const target = node.target
        ? (operator === "<<<" ? convertWord : convertArgument)(node.target, this)
        : plainWord("");
      if (operator === "<<<") this.differs(operator, "bash-only");
      if (operator[0] !== "&" || this.asBash) return { operator, descriptor, variable, target };
      // A Bourne shell ends the command at `&`, and then opens the file for nothing.
      this.differs(operator, "meaning");
      return { operator: operator === "&>" ? ">" : ">>", descriptor: 9, target };
    });
  }

  private hereDocument(node: Bash.HereDoc, descriptor: number, variable: string | undefined): Redirect {
    this.hereDocumentsEnd = Math.max(this.hereDocumentsEnd, node.closing?.end ?? Number.POSITIVE_INFINITY);
    const spelling = node.delimiter?.text ?? "";
    if (/\$['"]/.test(spelling) && !/^'[^']*'$|^"[^"]*"$/.test(spelling)) this.differs(spelling, "extent");
    const unclosed = node.closing ? undefined : (node.delimiter?.value ?? "");
    const { bytes, offsetAt } = this.source;
    const stripTabs = node.operator === "<<-";
    const isVerbatim = Boolean(node.delimiter?.quoted) && !stripTabs;
    if (unclosed !== undefined && bytes && node.body.pos > node.end) {
      this.firstUnclosed ??= { delimiter: unclosed, stripsTabs: stripTabs, start: offsetAt(node.body.pos), isVerbatim };
    }
    // A line that is continued is joined to the next first, which so keeps its tabs.
    const tabs = node.delimiter?.quoted ? /(^|\n)\t+/g : /(^|\n)\t+|(\\.)/gs;
    const text = stripTabs ? node.body.text.replace(tabs, node.delimiter?.quoted ? "$1" : "$1$2") : node.body.text;
    let body: Buffer | Word;
    if (!node.delimiter?.quoted && /[$`\\]/.test(text)) {
      // What looks like bash in a member's text is more likely meant for make, and says nothing of the shell.
      const { difference } = this;
      this.difference = undefined;
      body = stripTabs ? this.expandable(text, node) : convertHereDocument(node.body, this);
      if (!body.parts.some((part) => part.kind === "arithmetic")) this.difference = undefined;
      this.difference = difference ?? this.difference;
    } else
      body = bytes && !stripTabs ? bytes.subarray(offsetAt(node.body.pos), offsetAt(node.body.end)) : toBytes(text);
    return { operator: "<<", descriptor, variable, body, unclosed };
  }

  private pipeline(node: Bash.Pipeline): Command {
    const offset = this.offsetOf(node);
    const stages = node.commands.map((command, index): Command => {
      const body = this.command(command);
      if (node.operators[index] !== "|&") return body;
      this.differs("|&", "bash-only");
      const both: Redirect = { operator: ">&", descriptor: 2, target: plainWord("1") };
      if ("redirects" in command && "redirects" in body) return { ...body, redirects: [...body.redirects, both] };
      return { kind: "redirected", offset, redirects: [both], body };
    });
    if (node.commands.some((stage) => stage.type === "Command" && stage.redirects[0]?.type === "HereDoc"))
      this.members++;
    let body: Command = { kind: "pipeline", offset, stages };
    if (stages.length < 2) body = stages[0] ?? { kind: "list", offset, commands: [] };
    const negations = node.prefixes.filter((prefix) => prefix.type === "Negation").length;
    if (negations % 2 === 1) body = { kind: "not", offset, body };
    return negations < node.prefixes.length ? { kind: "timed", offset, body } : body;
  }
}
