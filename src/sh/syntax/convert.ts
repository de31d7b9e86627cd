import type * as Bash from "unbash";
import { parse } from "unbash";
import { type ByteString, toBytes } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { type Command, plainWord, type Redirect, type Simple, type TwoReadings, type Word } from "./tree.js";
import type { Excerpt, Unclosed } from "./window.js";
import { convertHereDocument, convertWord, opaque, type WordContext } from "./words.js";

type Difference = Pick<TwoReadings, "syntax" | "unresolvable">;

const PARSE_STEPS_PER_BYTE = 1 / 8;

/** Parses text that has no place of its own in the input, such as the argument of `eval`. */
export function parseText(text: ByteString, offset: number, budget: Budget): Command {
  budget.step(2 + text.length * PARSE_STEPS_PER_BYTE);
  chargeOpeners(text, budget);
  return new Converter(madeAt(offset, text), budget).script(parse(text));
}

function madeAt(offset: number, text: ByteString): Excerpt {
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
  asBash = false;
  readonly names: string[] = [];
  readonly words = new Map<ByteString, Word>();
  /** Where the last here-document ends in the text; infinite if one is never closed. */
  hereDocumentsEnd = 0;
  firstUnclosed: Unclosed | undefined;
  /** How many here-documents were met that look like a member rather than a message. */
  members = 0;
  private difference: Difference | undefined;
  private depth = 0;

  constructor(
    private source: Excerpt,
    private readonly budget: Budget,
  ) {}

  differs(syntax: ByteString, endsDiffer = false): void {
    if (!this.difference || endsDiffer) this.difference = { syntax, unresolvable: endsDiffer };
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
    return this.within(madeAt(offset, script), () => convertHereDocument(body, this));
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

  private namesSince(start: number): string[] {
    this.budget.step((this.names.length - start) / 64);
    return this.names.length === start ? [] : [...new Set(this.names.slice(start))];
  }

  private command(node: Bash.PipelineNode | Bash.AndOr | Bash.CompoundList): Command {
    const offset = this.offsetOf(node);
    this.budget.step(0.25);
    switch (node.type) {
      case "Command":
      case "Redirected":
      case "For":
      case "Case":
        return this.inBothReadings(node);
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
      case "Function": {
        const body = this.nested(() => this.command(node.body));
        const definition: Command = { kind: "function", offset, name: node.name.value, body };
        if (node.name.pos === node.pos) return definition;
        return { kind: "two-readings", offset, syntax: "function", bourne: definition, bash: undefined };
      }
      default:
        return this.bashCommand(node);
    }
  }

  /** Converts a command that has words of its own, and once more as bash if some word calls for it. */
  private inBothReadings(node: Bash.Command | Bash.Redirected | Bash.For | Bash.Case): Command {
    const outer = this.difference;
    this.difference = undefined;
    const bourne = this.withWords(node);
    const difference = this.difference as Difference | undefined;
    let command = bourne;
    if (difference && !this.asBash) {
      this.asBash = true;
      command = { kind: "two-readings", offset: bourne.offset, ...difference, bourne, bash: this.withWords(node) };
      this.asBash = false;
    }
    this.difference = outer;
    return command;
  }

  private withWords(node: Bash.Command | Bash.Redirected | Bash.For | Bash.Case): Command {
    const offset = this.offsetOf(node);
    const start = this.names.length;
    if (node.type === "Command") return this.simple(node);
    if (node.type === "Redirected") {
      const redirects = this.redirects(node.redirects);
      const names = this.namesSince(start);
      return { kind: "redirected", offset, redirects, names, body: this.command(node.command) };
    }
    if (node.type === "For") {
      const words = node.wordlist?.flatMap((word) => this.fields(word));
      const names = this.namesSince(start);
      return { kind: "for", offset, name: node.name.value, words, names, body: this.list(node.body) };
    }
    const items = node.items.map((item) => {
      if (item.terminator && item.terminator !== ";;") this.differs(item.terminator);
      return { patterns: item.pattern.map((word) => convertWord(word, this)), body: this.list(item.body) };
    });
    return { kind: "case", offset, word: convertWord(node.word, this), items };
  }

  private simple(node: Bash.Command): Simple {
    const start = this.names.length;
    const assignments = node.prefix.filter((item) => item.type === "Assignment").map((item) => this.assignment(item));
    const words = node.name ? this.fields(node.name) : [];
    for (const argument of node.args) {
      if (argument.type === "Word") for (const word of this.fields(argument)) words.push(word);
      else words.push(this.declaration(argument));
    }
    const redirects = this.redirects(node.redirects);
    // After `&>file`, a Bourne shell takes further words for a command of their own.
    const ampersand = node.redirects.find(({ operator }) => operator[0] === "&");
    if (ampersand && (node.args.at(-1) ?? node.name ?? ampersand).pos > ampersand.pos) this.differs("&>", true);
    const name = words[0]?.plain ?? "";
    if (redirects.some(({ operator }) => operator === "<<")) {
      const toFile = redirects.some(({ operator }) => operator === ">" || operator === ">>");
      if (toFile || name !== "cat") this.members++;
    }
    const isQuiet = assignments.length === 0 && words.every(isHarmless) && redirects.every(goesNowhere);
    const offset = this.offsetOf(node);
    return { kind: "simple", offset, assignments, words, redirects, isQuiet, names: this.namesSince(start) };
  }

  /** One word, or for bash the several that a plain `a{b,c}` stands for. */
  private fields(word: Bash.Word): Word[] {
    const braces = this.asBash && /^([\w./-]*)\{([\w./-]*,[\w./,-]*)\}([\w./-]*)$/.exec(word.text.slice(0, 512));
    if (!braces || braces[0] !== word.text) return [convertWord(word, this)];
    return (braces[2] as string).split(",").map((middle) => plainWord(`${braces[1]}${middle}${braces[3]}`));
  }

  private assignment(node: Bash.Assignment): Simple["assignments"][number] {
    if (node.value.type === "Word" && !node.append && !node.index) {
      return { name: node.name, value: convertWord(node.value, this) };
    }
    return { name: node.name, value: { parts: [opaque(node, node.text, this)], plain: undefined } };
  }

  /** `export NAME=value`: one field, whatever the value holds. */
  private declaration(node: Bash.Assignment): Word {
    const { name, value } = this.assignment(node);
    const parts = value.parts.map((part) => ("quoted" in part ? { ...part, quoted: true } : part));
    return { parts: [...plainWord(`${name}=`).parts, ...parts], plain: undefined };
  }

  private redirects(nodes: readonly Bash.Redirection[]): Redirect[] {
    return nodes.flatMap((node): Redirect | Redirect[] => {
      if (node.descriptor?.type === "FileDescriptorVariable") this.differs(`{${node.descriptor.name}}`);
      const given = node.descriptor?.type === "FileDescriptor" ? node.descriptor.value : undefined;
      const descriptor = given ?? (node.operator.startsWith("<") ? 0 : 1);
      if (node.type === "HereDoc") return this.hereDocument(node, descriptor);
      const target = node.target ? convertWord(node.target, this) : plainWord("");
      if (node.operator === "<<<") {
        this.differs(node.operator);
        const body = { parts: [...target.parts, ...plainWord("\n").parts], plain: undefined };
        return { operator: "<<", descriptor, body, unclosed: undefined };
      }
      if (node.operator !== "&>" && node.operator !== "&>>") return { operator: node.operator, descriptor, target };
      // A Bourne shell ends the command at `&`, and then opens the file for nothing.
      this.differs(node.operator);
      return { operator: node.operator === "&>" ? ">" : ">>", descriptor: this.asBash ? 1 : 9, target };
    });
  }

  private hereDocument(node: Bash.HereDoc, descriptor: number): Redirect {
    this.hereDocumentsEnd = Math.max(this.hereDocumentsEnd, node.closing?.end ?? Number.POSITIVE_INFINITY);
    const spelling = node.delimiter?.text ?? "";
    if (/\$['"]/.test(spelling) && !/^'[^']*'$|^"[^"]*"$/.test(spelling)) this.differs(spelling, true);
    const unclosed = node.closing ? undefined : (node.delimiter?.value ?? "");
    const { bytes, offsetAt } = this.source;
    const stripTabs = node.operator === "<<-";
    const isVerbatim = Boolean(node.delimiter?.quoted) && !stripTabs;
    if (unclosed !== undefined && bytes && node.body.pos > node.end) {
      this.firstUnclosed ??= { delimiter: unclosed, stripsTabs: stripTabs, start: offsetAt(node.body.pos), isVerbatim };
    }
    const text = stripTabs ? node.body.text.replace(/(^|\n)\t+/g, "$1") : node.body.text;
    let body: Buffer | Word;
    if (!node.delimiter?.quoted && /[$`\\]/.test(text)) {
      body = stripTabs ? this.expandable(text.replace(/\n$/, ""), node) : convertHereDocument(node.body, this);
      if (stripTabs && body.plain !== undefined && !body.plain.endsWith("\n")) body = plainWord(`${body.plain}\n`);
    } else
      body = bytes && !stripTabs ? bytes.subarray(offsetAt(node.body.pos), offsetAt(node.body.end)) : toBytes(text);
    return { operator: "<<", descriptor, body, unclosed };
  }

  private pipeline(node: Bash.Pipeline): Command {
    const offset = this.offsetOf(node);
    const start = this.names.length;
    const stages = node.commands.map((command) => this.command(command));
    if (node.commands.some((stage) => stage.type === "Command" && stage.redirects[0]?.type === "HereDoc"))
      this.members++;
    let body: Command = { kind: "pipeline", offset, stages, names: this.namesSince(start) };
    if (stages.length === 1) body = stages[0] as Command;
    const negations = node.prefixes.filter((prefix) => prefix.type === "Negation").length;
    if (negations % 2 === 1) body = { kind: "not", offset, body };
    if (!node.operators.includes("|&")) return body;
    return { kind: "two-readings", offset, syntax: "|&", bourne: undefined, bash: body };
  }

  private bashCommand(
    node: Bash.TestCommand | Bash.ArithmeticCommand | Bash.ArithmeticFor | Bash.Select | Bash.Coproc,
  ): TwoReadings {
    const offset = this.offsetOf(node);
    const text = this.source.text.slice(node.pos, node.end);
    const readings = { kind: "two-readings", offset, syntax: /^\S*/.exec(text)?.[0] ?? "", bourne: undefined } as const;
    if (node.type === "Coproc") {
      return { ...readings, bash: { kind: "background", offset, body: this.nested(() => this.command(node.body)) } };
    }
    const hasBody = node.type === "Select" || node.type === "ArithmeticFor";
    const head = hasBody ? ({ ...node, body: { ...node.body, commands: [] } } as Bash.SyntaxNode) : node;
    const unknown: Word = { parts: [opaque(head, readings.syntax, this)], plain: undefined };
    const body = hasBody ? this.list(node.body) : { kind: "list" as const, offset, commands: [] };
    const name = node.type === "Select" ? node.name.value : "_";
    const bash: Command = { kind: "for", offset, name, words: [unknown], names: [], body };
    if (hasBody) return { ...readings, bash };
    // To a Bourne shell `[[` is a missing program, after which `>` and `||` work as ever, and `((` is two subshells.
    const bourneText = node.type === "TestCommand" ? `false${text.slice(2)}` : `( ${text.slice(1)}`;
    this.budget.step(text.length * PARSE_STEPS_PER_BYTE);
    const bourne = this.within(madeAt(offset, bourneText), () => this.script(parse(bourneText)));
    // Bash evaluates array subscripts here, quoted or not.
    return { ...readings, bash, bourne, unresolvable: /\w\[\s*\\?(?:\$\(|`)/.test(text) };
  }
}

function isHarmless(word: Word): boolean {
  return word.parts.every((part) =>
    part.kind === "text" ? !/\x1b|\\(?:0?33|e)/.test(part.text) : part.kind === "parameter" && !part.operand,
  );
}

function goesNowhere(redirect: Redirect): boolean {
  return (
    redirect.operator !== "<<" && /^(?:[12]|\/dev\/null)$/.test(redirect.target.plain ?? "") && isDuplicate(redirect)
  );
}

function isDuplicate({ operator, target }: Extract<Redirect, { target: Word }>): boolean {
  return operator === ">&" || target.plain === "/dev/null";
}
