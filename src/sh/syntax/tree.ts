import type { ByteString } from "../../core/bytes.js";

export type WordPart =
  | Text
  | Tilde
  | Parameter
  | Substitution
  | { readonly kind: "arithmetic"; readonly expression: Word; readonly quoted: boolean }
  | { readonly kind: "process"; readonly operator: "<" | ">"; readonly body: Command }
  /** Adds nothing to a word, but says that bash expands it by no rule that is simulated. */
  | { readonly kind: "erratic"; readonly text: ByteString }
  | { readonly kind: "malformed"; readonly bashText: ByteString };

export interface Text {
  readonly kind: "text";
  readonly text: ByteString;
  readonly quoted: boolean;
  /** What `$'\u00e9'` gives in a UTF-8 locale. */
  readonly inUtf8?: ByteString | undefined;
}

export interface Tilde {
  readonly kind: "tilde";
  readonly user: ByteString;
  /** True if a slash follows. */
  readonly beginsPath: boolean;
}

export interface Substitution {
  readonly kind: "command";
  readonly body: Command;
  readonly quoted: boolean;
  /** The name, if this is written like a macro of make: `$(NAME)`. */
  readonly macro: ByteString | undefined;
}

export interface Parameter {
  readonly kind: "parameter";
  readonly name: string;
  readonly quoted: boolean;
  /** True for `$name`, which brace expansion can make longer. */
  readonly isBare?: boolean | undefined;
  /** True in a here-document, where bash joins most lists with blanks, whatever `IFS` holds. */
  readonly isInText?: boolean | undefined;
  readonly prefix?: "#" | "!" | undefined;
  readonly subscript?: Word | "@" | "*" | undefined;
  /** As it is written: `:-`, `##`, `//`, `:`, `@Q` and so on. A lone `@` or `*` asks for names. */
  readonly operator?: string | undefined;
  readonly operand?: Word | undefined;
  /** The replacement, or the length of a slice. */
  readonly second?: Word | undefined;
  /** The whole expansion as it is written, if a Bourne shell lacks it. */
  readonly bashText?: ByteString | undefined;
}

export interface Word {
  readonly parts: readonly WordPart[];
  /** Set if the word is always exactly this one field. */
  readonly plain: ByteString | undefined;
  readonly hasBraces?: boolean | undefined;
  /** Set for an argument of `declare` and its kin, which is neither split nor matched against files. */
  readonly assignment?: Assignment | undefined;
}

/** One item of `name=(…)`. */
export interface ArrayItem {
  readonly key: Word | undefined;
  readonly appends: boolean;
  readonly value: Word;
  /** In an indexed array, braces turn `[key]={a,b}` into plain words. */
  readonly withBraces?: ArrayItem | undefined;
}

export interface Assignment {
  readonly name: string;
  readonly subscript: Word | undefined;
  readonly appends: boolean;
  readonly value: Word | { readonly items: readonly ArrayItem[] };
}

export type Redirect = {
  readonly descriptor: number;
  /** For `{name}>file`: the variable that holds the descriptor. */
  readonly variable?: string | undefined;
} & (
  | { readonly operator: ">" | ">>" | ">|" | "<" | "<>" | "<&" | ">&" | "&>" | "&>>" | "<<<"; readonly target: Word }
  | {
      readonly operator: "<<";
      /** A slice of the input, unless there is something to expand. */
      readonly body: Buffer | Word;
      /** The closing line that the text lacks. */
      readonly unclosed: ByteString | undefined;
    }
);

/** The inside of `[[ ]]`. */
export type Condition =
  | { readonly kind: "unary"; readonly operator: string; readonly operand: Word }
  | { readonly kind: "binary"; readonly operator: string; readonly left: Word; readonly right: Word }
  | { readonly kind: "&&" | "||"; readonly operands: readonly Condition[] }
  | { readonly kind: "not"; readonly operand: Condition };

interface Node {
  /** In the part's bytes. */
  readonly offset: number;
}

export interface Simple extends Node {
  readonly kind: "simple";
  readonly assignments: readonly Assignment[];
  readonly words: readonly Word[];
  readonly redirects: readonly Redirect[];
}

export interface Pipeline extends Node {
  readonly kind: "pipeline";
  readonly stages: readonly Command[];
}

export interface Redirected extends Node {
  readonly kind: "redirected";
  readonly body: Command;
  readonly redirects: readonly Redirect[];
}

export interface For extends Node {
  readonly kind: "for" | "select";
  readonly name: string;
  /** Absent for a loop over the positional parameters. */
  readonly words: readonly Word[] | undefined;
  readonly body: Command;
}

export interface Test extends Node {
  readonly kind: "test";
  readonly condition: Condition;
}

/** `(( ))`. */
export interface Arithmetic extends Node {
  readonly kind: "arithmetic";
  readonly expression: Word;
  /** True in the header of a loop, where it is no pipeline of its own. */
  readonly isHeader?: boolean | undefined;
}

/** `for ((start; condition; step))`. */
export interface CountingFor extends Node {
  readonly kind: "counting-for";
  readonly start: Arithmetic;
  readonly condition: Arithmetic;
  readonly step: Arithmetic;
  readonly body: Command;
}

export interface List extends Node {
  /** `lines` are those of a text given to `eval`: after some errors, bash goes on with the next one. */
  readonly kind: "list" | "lines";
  readonly commands: readonly Command[];
}

export interface AndOr extends Node {
  readonly kind: "and-or";
  readonly commands: readonly Command[];
  /** One fewer than the commands. */
  readonly operators: readonly ("&&" | "||")[];
}

export interface If extends Node {
  readonly kind: "if";
  readonly branches: readonly { readonly condition: Command; readonly body: Command }[];
  readonly otherwise: Command | undefined;
}

export interface CaseItem {
  readonly patterns: readonly Word[];
  readonly body: Command;
  readonly terminator: ";;" | ";&" | ";;&";
}

export interface Case extends Node {
  readonly kind: "case";
  readonly word: Word;
  readonly items: readonly CaseItem[];
}

export interface While extends Node {
  readonly kind: "while" | "until";
  readonly condition: Command;
  readonly body: Command;
}

export interface Wrapper extends Node {
  readonly kind: "subshell" | "background" | "not" | "timed" | "coprocess";
  readonly body: Command;
}

export interface FunctionDefinition extends Node {
  readonly kind: "function";
  readonly name: ByteString;
  readonly body: Command;
}

/** Text that bash and a Bourne shell read differently.  */
export interface TwoReadings extends Node {
  readonly kind: "two-readings";
  readonly syntax: ByteString;
  /** Absent where a Bourne shell sees an error. */
  readonly bourne: Command | undefined;
  readonly bash: Command;
  /** True if the text makes sense only in bash. */
  readonly needsBash: boolean;
  /** True if the shells do not even agree on where the command ends. */
  readonly unresolvable?: boolean | undefined;
}

/** A syntax error. It matters only if execution reaches it. */
export interface Invalid extends Node {
  readonly kind: "invalid";
  readonly message: string;
  /** True if the only fault is that the text ends before the command does. */
  readonly isCutOff?: boolean | undefined;
  /** What the parser could still make of the text. */
  readonly recovered: Command | undefined;
}

export type Command =
  | Simple
  | Pipeline
  | Redirected
  | For
  | CountingFor
  | Test
  | Arithmetic
  | List
  | AndOr
  | If
  | Case
  | While
  | Wrapper
  | FunctionDefinition
  | TwoReadings
  | Invalid;

export function plainWord(text: ByteString): Word {
  return { parts: [{ kind: "text", text, quoted: true }], plain: text };
}

export function isSimpleNamed(command: Command, name: ByteString): boolean {
  return command.kind === "simple" && command.words[0]?.plain === name;
}

/** True if the command ends the shell on every host. */
export function alwaysExits(command: Command): boolean {
  if (command.kind === "list") return command.commands.some(alwaysExits);
  // Bash goes on if a redirection of `exit` fails.
  return command.kind === "simple" && command.redirects.length === 0 && isSimpleNamed(command, "exit");
}

export function wordOf(parts: readonly WordPart[]): Word {
  let plain: ByteString | undefined = parts.length > 0 ? "" : undefined;
  for (const part of parts) {
    if (part.kind !== "text" || part.inUtf8 !== undefined || (!part.quoted && /[*?([]/.test(part.text)))
      return { parts, plain: parts.length === 1 && part.kind === "text" && part.text === "[" ? "[" : undefined };
    plain += part.text;
  }
  return { parts, plain };
}

/** Adds text to a word, joining it to the text before if that is quoted alike. */
export function addText(text: ByteString, quoted: boolean, parts: WordPart[]): void {
  // Shells drop NUL bytes from a script, so one cannot be used to hide a name.
  const clean = text.includes("\0") ? text.replaceAll("\0", "") : text;
  const last = parts.at(-1);
  if (last?.kind === "text" && last.quoted === quoted && last.inUtf8 === undefined)
    parts[parts.length - 1] = { kind: "text", text: last.text + clean, quoted };
  else parts.push({ kind: "text", text: clean, quoted });
}

/** The commands that a compound command is made of, but for those within its words. */
export function innerCommands(command: Command): readonly Command[] {
  switch (command.kind) {
    case "list":
    case "lines":
    case "and-or":
      return command.commands;
    case "pipeline":
      return command.stages;
    case "if":
      return [...command.branches.flatMap(({ condition, body }) => [condition, body]), command.otherwise ?? []].flat();
    case "case":
      return command.items.map(({ body }) => body);
    case "while":
    case "until":
      return [command.condition, command.body];
    case "two-readings":
      return [command.bash];
    default:
      return "body" in command ? [command.body] : [];
  }
}
