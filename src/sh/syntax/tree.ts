import type { ByteString } from "../../core/bytes.js";

export type WordPart =
  | { readonly kind: "text"; readonly text: ByteString; readonly quoted: boolean }
  | { readonly kind: "tilde"; readonly user: ByteString }
  | Parameter
  | Substitution
  | { readonly kind: "arithmetic"; readonly expression: Word; readonly quoted: boolean }
  | Opaque;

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
  /** `length`, or an operator as it is written: `:-`, `##` and so on. */
  readonly operator?: string | undefined;
  readonly operand?: Word | undefined;
}

/** An expansion that the Bourne language lacks. Its value is unknown, but the commands inside it are not. */
export interface Opaque {
  readonly kind: "opaque";
  readonly text: ByteString;
  readonly commands: readonly Command[];
}

export interface Word {
  readonly parts: readonly WordPart[];
  /** Set if the word is always exactly this one field. */
  readonly plain: ByteString | undefined;
}

export type Redirect =
  | {
      readonly operator: ">" | ">>" | ">|" | "<" | "<>" | "<&" | ">&";
      readonly descriptor: number;
      readonly target: Word;
    }
  | {
      readonly operator: "<<";
      readonly descriptor: number;
      /** A slice of the input, unless there is something to expand. */
      readonly body: Buffer | Word;
      /** The closing line that the text lacks. */
      readonly unclosed: ByteString | undefined;
    };

interface Node {
  /** In the part's bytes. */
  readonly offset: number;
}

/** The variables that a command's own words use. */
interface UsesVariables {
  readonly names: readonly string[];
}

export interface Simple extends Node, UsesVariables {
  readonly kind: "simple";
  readonly assignments: readonly { readonly name: string; readonly value: Word }[];
  readonly words: readonly Word[];
  readonly redirects: readonly Redirect[];
  /** True if nothing but the program itself could have an effect: no substitution, assignment or file. */
  readonly isQuiet: boolean;
}

export interface Pipeline extends Node, UsesVariables {
  readonly kind: "pipeline";
  readonly stages: readonly Command[];
}

export interface Redirected extends Node, UsesVariables {
  readonly kind: "redirected";
  readonly body: Command;
  readonly redirects: readonly Redirect[];
}

export interface For extends Node, UsesVariables {
  readonly kind: "for";
  readonly name: string;
  /** Absent for a loop over the positional parameters. */
  readonly words: readonly Word[] | undefined;
  readonly body: Command;
}

export interface List extends Node {
  readonly kind: "list";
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

export interface Case extends Node {
  readonly kind: "case";
  readonly word: Word;
  readonly items: readonly { readonly patterns: readonly Word[]; readonly body: Command }[];
}

export interface While extends Node {
  readonly kind: "while" | "until";
  readonly condition: Command;
  readonly body: Command;
}

export interface Wrapper extends Node {
  readonly kind: "subshell" | "background" | "not";
  readonly body: Command;
}

export interface FunctionDefinition extends Node {
  readonly kind: "function";
  readonly name: ByteString;
  readonly body: Command;
}

/** Text that bash and a Bourne shell read differently. The Bourne reading runs, and the other is audited. */
export interface TwoReadings extends Node {
  readonly kind: "two-readings";
  readonly syntax: ByteString;
  /** Absent where a Bourne shell sees a syntax error. */
  readonly bourne: Command | undefined;
  readonly bash: Command | undefined;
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
