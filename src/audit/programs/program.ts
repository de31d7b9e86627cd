import type { ByteString } from "../../core/bytes.js";
import type { Action } from "../../sandbox/actions.js";
import type { Syntax } from "../../utilities/support/command-line/getopt.js";
import { changesSystem } from "./builders.js";
import type { CommandLine } from "./command-line.js";

/** What a program does with a command line. It gives nothing for a form that it does not know. */
export type Describe = (line: CommandLine) => readonly Action[] | undefined;

/**
 * Every option of a program, by what it does. Any other adds an `unknown` effect.
 *
 * Blanks part the options, and commas the spellings of one: `-o,--output=`. The last spelling, without its dashes, is
 * the key. `=` marks an option that takes a value, and `=?` one that may have a value attached. `-abc` declares three.
 */
export interface Roles {
  /** `describe` asks for these. */
  readonly options?: string;
  /** These change nothing that the audit lists. */
  readonly harmless?: string;
  /** With one of these the program only prints something, so `describe` is not asked. */
  readonly looks?: string;
  /** These print a version or the like. Beside an operand or a sub-command, some programs go on, so they are unknown. */
  readonly asks?: string;
  /** The value is a file that is read. */
  readonly reads?: string;
  /** The value is a file that is written. */
  readonly writes?: string;
  /** The value is a command for the shell. */
  readonly runs?: string;
  /** These turn off a check of certificates or signatures. */
  readonly insecure?: string;
  /** What these do is not known. They are declared so that their values are not taken for operands. */
  readonly unknown?: string;
}

export interface Program extends Roles, Syntax {
  /** No word is an option, as with `test`. */
  readonly onlyOperands?: boolean;
  /** Rewrites an old or odd way to give options as getopt's. */
  readonly respell?: (args: readonly ByteString[]) => readonly ByteString[];
  /** With `commands`, it is asked only if the first operand is none of them. */
  readonly describe?: Describe;
  /** The sub-commands. Each takes this entry's options too, unless `optionsComeFirst`. */
  readonly commands?: Programs;
  readonly optionsComeFirst?: boolean;
  /** What its options do, whatever the sub-command. */
  readonly besides?: Describe;
  /** Whether the value of some option turns off a check of certificates or signatures. */
  readonly isInsecure?: (line: CommandLine) => boolean;
}

/** Each key holds one or more names, with blanks between them. A bare function takes no options. */
export type Programs = Readonly<Record<string, Program | Describe>>;

/** A form that only looks, computes or talks to the user, with these options and any operands. */
export function looking(harmless = ""): Program {
  return { harmless, describe: () => [] };
}

/** As `looking`, but an operand would change something, as it does for BSD's `arch`. */
export function lookingAlone(harmless = ""): Program {
  return { harmless, describe: ({ operands }) => (operands.length === 0 ? [] : undefined) };
}

/** A program that is known only when asked for its version, or with the like of these options. */
export function asked(asks = ""): Program {
  return { asks, describe: () => undefined };
}

/** A form whose one effect is of the kind `system`. */
export function changing(harmless = ""): Program {
  return { harmless, describe: changesSystem };
}
