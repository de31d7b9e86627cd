import type { ByteString } from "../../core/bytes.js";
import { toByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { baseName } from "../../core/names.js";
import type { Part } from "../../core/part.js";
import { isSystemPath, WORK } from "../../sandbox/host.js";
import { mayControl } from "../../sandbox/watch.js";
import { isWild, WILDCARD } from "../../sandbox/wildcard.js";
import { isProgram } from "../../sh/programs/dispatch.js";
import { commandOnFirstLine } from "../../sh/script/readings.js";
import type { Statement, Statements } from "../../sh/script/statements.js";
import { preamblesOf, stopsShell } from "../../sh/script/statements.js";
import { parseText } from "../../sh/syntax/text.js";
import type { AndOr, Command, If, Redirect, Simple, Word } from "../../sh/syntax/tree.js";
import { alwaysExits } from "../../sh/syntax/tree.js";
import { NAME } from "../../sh/variables/look-up.js";
import { comparesTexts, equalitiesOf, folderFoundBy, isAssignment } from "./conditions.js";
import { Functions } from "./functions.js";
import type { Names } from "./names.js";
import { copiesText, echoed, measures, programAt, proveProgram, talks } from "./programs.js";
import type { Texts } from "./values.js";
import { ANY, ARGS, MEMBER_TEXT, mayHoldCommand, must, SURE, Values } from "./values.js";

/** No program or shell obeys a variable whose name is not one of these. */
const STEERING =
  /^(?:LD_|DYLD_|BASH|ENV$|CDPATH$|PROMPT_|PS4$|HIST|TAR_|GCONV_|GZIP$|BZIP|XZ_|POSIXLY_|SHELLOPTS$|GLOB|EXEC|FUNCNEST|RANDOM$|OPTIND$)/;
const MOST_ROUNDS = 6;
const MOST_DEPTH = 8;
/** Calls and loops are gone through more than once, and the proof must stay quick. */
const MOST_COMMANDS_PER_BYTE = 4;

function isSure(redirect: Redirect): boolean {
  return redirect.operator === "<<" || redirect.operator === ">&" || redirect.target.plain === "/dev/null";
}

/** The proof of one script. */
export class ScriptProof {
  hasEnded = false;
  private readonly values = new Values((body) => this.substitution(body));
  private readonly functions = new Functions(this.values, (body) => this.command(body));
  private readonly parsed = new Map<ByteString, Command>();
  private readonly traps: Command[] = [];
  /** The here-documents that standard input holds, if that is all that it holds. */
  private input: readonly Buffer[] | undefined;
  private isProse = false;
  private depth = 0;
  private commands = 0;
  /** What the last word like `$echo` stood for. */
  private lastTalker: readonly Texts[] | undefined;

  constructor(
    private readonly proof: { readonly names: Names; readonly proseWords: Set<ByteString> },
    private readonly part: Part,
    private readonly budget: Budget,
  ) {}

  begin(): void {
    this.proof.names.values = this.values;
    must(commandOnFirstLine(this.part) === undefined);
    this.isProse = true;
    const preambles = preamblesOf(this.part, this.budget);
    this.values.join([undefined, ...preambles.map(({ commands }) => this.values.apart(() => this.all(commands)))]);
  }

  read(statement: Statement, statements: Statements): void {
    const { command, place } = statement;
    must(place !== "data");
    this.isProse = place !== "script";
    this.proof.names.origin = { part: this.part, offset: command.offset };
    if (place === "diff") for (const unit of statements.diff(statement)) this.command(unit.command);
    else if (this.isProse && stopsShell(command)) this.hasEnded = true;
    else this.command(command);
    this.hasEnded ||= alwaysExits(command) && command.kind === "simple" && command.words.length <= 2;
  }

  /** A trap may run at any time, and so with any value that a variable has had. */
  end(): void {
    must(this.hasEnded || !this.part.content || this.part.content.length === this.part.bytes.length);
    this.isProse = false;
    this.values.recallAll();
    for (const trap of this.traps.splice(0)) must(this.values.apart(() => this.command(trap)) === undefined);
    this.input = [];
    this.functions.callTheRest();
    must(this.traps.length === 0);
  }

  private all(commands: readonly Command[]): void {
    for (const command of commands) this.command(command);
  }

  private command(command: Command): void {
    const { values } = this;
    must(++this.commands < MOST_COMMANDS_PER_BYTE * (this.part.bytes.length + 1024));
    switch (command.kind) {
      case "function":
        this.functions.define(command);
        break;
      case "simple":
        this.simple(command);
        break;
      case "list":
      case "lines":
        this.all(command.commands);
        break;
      case "and-or":
        this.andOr(command);
        break;
      case "if":
        this.branches(command, 0);
        break;
      case "case":
        for (const word of [command.word, ...command.items.flatMap(({ patterns }) => patterns)]) values.texts(word);
        must(command.items.every(({ terminator }) => terminator === ";;"));
        values.join([undefined, ...command.items.map(({ body }) => values.apart(() => this.command(body)))]);
        break;
      case "for": {
        const items = command.words ? values.fields(command.words).flat() : ANY;
        const known = items.map((item) => (/[*?[]/.test(item) ? WILDCARD : item));
        this.loop(() => this.assign(command.name, known, true), command.body);
        break;
      }
      case "while":
      case "until":
        this.loop(() => this.command(command.condition), command.body);
        break;
      case "not":
        this.command(command.body);
        break;
      case "subshell":
        values.apart(() => this.command(command.body));
        break;
      case "pipeline":
        this.pipeline(command.stages);
        break;
      case "redirected": {
        const { input } = this;
        this.input = this.redirect(command.redirects, false);
        values.join([undefined, values.apart(() => this.command(command.body))]);
        this.input = input;
        break;
      }
      default:
        must(command.kind === "invalid" && !command.recovered && this.isProse);
    }
  }

  private andOr({ commands, operators }: AndOr): void {
    const { values } = this;
    const first = commands[0] as Command;
    const apart = (index: number) => values.apart(() => this.command(commands[index] as Command));
    this.command(first);
    // In `test && a=1 || a=2`, one assignment or the other is sure to be made.
    if (operators.length === 2 && operators[0] === "&&" && operators[1] === "||" && isAssignment(commands[1])) {
      values.join([apart(1), apart(2)]);
      return;
    }
    values.join([values.apart(() => this.learn(first, operators[0] === "||")), apart(1)]);
    for (let index = 2; index < commands.length; index++) values.join([undefined, apart(index)]);
  }

  private branches(command: If, index: number): void {
    const { values } = this;
    const next = command.branches[index];
    if (!next) {
      this.all(command.otherwise ? [command.otherwise] : []);
      return;
    }
    this.command(next.condition);
    const otherwise = (): void => {
      this.learn(next.condition, false);
      this.branches(command, index + 1);
    };
    values.join([values.apart(() => this.command(next.body)), values.apart(otherwise)]);
  }

  /** Where `test -d` has found a folder, it is there. Where a variable was found to differ from a text, it does. */
  private learn(condition: Command, holds: boolean): void {
    const folder = folderFoundBy(condition, holds);
    if (folder) this.values.set(this.proof.names.pathOf(folder), SURE, true);
    if (!holds) for (const [name, text] of equalitiesOf(condition)) this.values.exclude(name, text);
  }

  private loop(begin: () => void, body: Command): void {
    const { values } = this;
    values.adding(() => {
      for (let round = 0, before = -1; before !== values.changes; round++) {
        must(round < MOST_ROUNDS);
        before = values.changes;
        const run = (): void => {
          begin();
          this.command(body);
        };
        values.join([undefined, values.apart(run)]);
      }
    });
  }

  private pipeline(stages: readonly Command[]): void {
    const { input, values } = this;
    for (const stage of stages) {
      let output: readonly Buffer[] | undefined;
      const changed = values.apart(() => {
        output = stage === stages.at(-1) ? void this.command(stage) : this.outputOf(stage);
      });
      // Some shells run the last stage in the shell itself.
      if (stage === stages.at(-1)) values.join([undefined, changed]);
      this.input = output;
    }
    this.input = input;
  }

  /** Proves a command, and gives the texts that it prints if they are known. */
  private outputOf(command: Command): readonly Buffer[] | undefined {
    if (command.kind === "list") {
      const outputs = command.commands.map((each) => this.outputOf(each));
      return outputs.every((output) => output !== undefined) ? outputs.flat() : undefined;
    }
    if (command.kind !== "simple") return void this.command(command);
    const line = command.redirects.length === 0 && echoed(command.words.map(({ plain }) => plain ?? WILDCARD));
    return this.simple(command) ?? (line ? [line] : undefined);
  }

  private substitution(body: Command): Texts {
    const { values } = this;
    const stages = body.kind === "pipeline" ? body.stages : [body];
    const isAny =
      (isIt: (name: ByteString) => boolean) =>
      (stage: Command): boolean =>
        stage.kind === "simple" && values.fields(stage.words.slice(0, 1)).every(([name = ""]) => isIt(name));
    values.apart(() => this.command(body));
    if (stages.slice(-1).some(isAny((name) => name === "test"))) return [""];
    return stages.some(isAny(measures)) ? ANY : MEMBER_TEXT;
  }

  /** Gives the here-documents that the command passes on, if that is all that it does. */
  private simple(command: Simple): readonly Buffer[] | undefined {
    const { words, assignments, redirects } = command;
    if (assignments.length + redirects.length === 0 && this.provesTalk(words)) return undefined;
    if (comparesTexts(command)) {
      for (const word of words) this.values.texts(word);
      return undefined;
    }
    const isExport = words[0]?.plain === "export";
    const lists = isExport ? [[":"]] : this.values.fields(words);
    const copies = lists.length === 1 && copiesText(lists[0] as Texts);
    const input = redirects.length > 0 || copies ? this.redirect(redirects, copies) : this.input;
    if (isExport || assignments.length > 0) this.assignAll(command, isExport);
    // A redirection that fails would keep the command from running.
    must(
      redirects.length === 0 ||
        !lists.some(([name]) => /^(?:cd|set|eval|mkdir)$/.test(name ?? "")) ||
        redirects.every(isSure),
    );
    if (lists.length === 1) this.run(lists[0] as Texts, input);
    else this.values.join(lists.map((list) => this.values.apart(() => this.run(list, input))));
    return copies ? input : undefined;
  }

  /** Most commands only print. Each word of one is proved by itself, which saves trying their combinations. */
  private provesTalk(words: readonly Word[]): boolean {
    const { values } = this;
    const first = words[0];
    if (!first) return false;
    if (first.plain !== undefined ? !talks([first.plain]) : !this.isTalker(first)) return false;
    for (let index = 1; index < words.length; index++) {
      const word = words[index] as Word;
      if (word.plain !== undefined) must(!mayControl(word.plain));
      else for (const fields of values.optionsOf(word)) must(!fields.some(mayControl));
    }
    return true;
  }

  private isTalker(word: Word): boolean {
    if (word.parts.length !== 1 || word.parts[0]?.kind !== "parameter") return false;
    const options = this.values.optionsOf(word);
    if (options !== this.lastTalker && options.every(talks)) this.lastTalker = options;
    return options === this.lastTalker;
  }

  private assignAll({ words, assignments, redirects }: Simple, isExport: boolean): void {
    must(!isExport || words.every(({ assignment, plain = "" }) => assignment || NAME.test(plain)));
    const exported = isExport ? words.slice(1).flatMap((word) => word.assignment ?? []) : [];
    // An assignment may be undone after its command, or be lost with a redirection that fails.
    const lasts = words.length === Number(isExport) + exported.length && redirects.length === 0;
    for (const { name, value, subscript, appends } of [...assignments, ...exported]) {
      must(!subscript && !appends && "parts" in value);
      this.assign(name, this.values.texts(value), lasts ? undefined : false);
    }
  }

  private assign(name: string, texts: Texts, replaces?: boolean): void {
    must(!STEERING.test(name));
    for (const folder of name === "PATH" ? texts.flatMap((text) => text.split(":")) : []) {
      must(folder === "" || (isSystemPath(folder) && !isWild(folder)));
      if (folder !== "") continue;
      const { names } = this.proof;
      names.searchesOwnFolder = true;
      must(![...names.everMade.keys()].some((path) => isProgram(baseName(path))));
    }
    this.values.set(name, texts, replaces);
  }

  /** Gives the here-documents that standard input then holds. */
  private redirect(redirects: readonly Redirect[], copies: boolean): readonly Buffer[] | undefined {
    const { names } = this.proof;
    let { input } = this;
    for (const redirect of redirects) {
      must(!redirect.variable);
      if (redirect.operator === "<<") {
        if ("parts" in redirect.body) this.values.texts(redirect.body);
        input = "parts" in redirect.body || redirect.descriptor !== 0 ? undefined : [redirect.body];
      } else if (redirect.operator === "<") {
        const texts = this.values.texts(redirect.target);
        for (const name of texts) names.read(name);
        input = texts.length === 1 ? names.textsOf(texts[0] as ByteString) : undefined;
      }
    }
    for (const redirect of redirects) {
      if (redirect.operator === "<<" || redirect.operator === "<") continue;
      if (redirect.operator === ">&") must(/^[12-]$/.test(redirect.target.plain ?? ""));
      else {
        must(redirect.operator === ">" || redirect.operator === ">>");
        const text = copies && input?.length === 1 ? input[0] : undefined;
        // Bash splits the word, and so drops the blanks around a name.
        const targets = this.values.texts(redirect.target);
        must(targets.every((name) => name === name.trim()));
        for (const name of targets) names.write(name, text);
      }
    }
    const isShown = copies && !redirects.some(({ operator }) => operator === ">" || operator === ">>");
    must(!isShown || !input?.some((text) => text.includes(0x1b)));
    return input;
  }

  private run(words: Texts, input: readonly Buffer[] | undefined): void {
    const path = words[0];
    if (path === undefined) return;
    const args = words.slice(1);
    const { values, proof } = this;
    if (this.functions.has(path)) {
      const outer = this.input;
      this.input = input;
      this.functions.call(path, args);
      this.input = outer;
      return;
    }
    if (proveProgram(proof.names, programAt(path), args, input)) return;
    if (path === "set") {
      const first = args.findIndex((arg) => !/^[-+][eux]+$/.test(arg));
      const given = first < 0 ? [] : args.slice(/^--?$/.test(args[first] ?? "") ? first + 1 : first);
      must(args.length > 0 && (args[first] === "--" || !/^[-+]/.test(given[0] ?? "")));
      if (first >= 0) values.set(ARGS, [given.map((arg) => (/[*?[]/.test(arg) ? WILDCARD : arg)).join("\0")]);
    } else if (path === "cd") {
      must(args.length === 1 && !values.isAdding);
      proof.names.enter(args[0] as ByteString);
    } else if (path === "shift") values.set(ARGS, ANY);
    else if (path === "read" || path === "unset") {
      must(args.every((each) => NAME.test(each) && !this.functions.has(each)));
      for (const each of args) this.assign(each, path === "read" ? ANY : [""], false);
      must(path === "unset" || (args.length > 0 && !input?.some((text) => mayHoldCommand(toByteString(text)))));
    } else if (path === "eval") this.evaluate(args.join(" "));
    else if (path === "trap") {
      values.rememberAll();
      this.traps.push(this.parse(/^(?:\d+|-)$/.test(args[0] ?? "") ? "" : (args[0] ?? "")));
    } else {
      must(
        this.isProse &&
          !isWild(path) &&
          !isProgram(path) &&
          !/^\.{0,2}\/(?!\*+$)/.test(path) &&
          !proof.names.everMade.has(`${WORK}/${path}`),
      );
      proof.proseWords.add(path);
    }
  }

  private evaluate(text: ByteString): void {
    must(++this.depth < MOST_DEPTH);
    this.budget.step(0.25);
    this.command(this.parse(text));
    this.depth--;
  }

  private parse(text: ByteString): Command {
    must(!isWild(text));
    const command = this.parsed.get(text) ?? parseText(text, this.part.start, this.budget);
    this.parsed.set(text, command);
    return command;
  }
}
