import { type ByteString, toBytes } from "../../core/bytes.js";
import { type MarkedText, type Marks, unknownFrom } from "../../sandbox/marks.js";
import type { Options, OptionTable } from "../../utilities/support/command-line/options.js";
import type { Argument } from "../expand/words.js";
import type { ProgramRunner } from "../programs/caller.js";
import type { Shell } from "../shell.js";

export interface Invocation {
  readonly shell: Shell;
  readonly name: ByteString;
  readonly args: readonly Argument[];
  /** The marks of arguments that came to nothing. */
  readonly lost: Marks | undefined;
  readonly runProgram: ProgramRunner;
  /** Whether a name is simulated at all, and whether a real shell has it built in. */
  isProgram(name: ByteString): boolean;
  isBuiltin(name: ByteString): boolean;
}

/** A command that needs the shell's own state. It gives its exit status, and may throw `ShellError` or `Unsupported`. */
export type Builtin = (invocation: Invocation) => number | Promise<number>;

/** Reads the options, and gives the operands with their marks. */
export function parse(table: OptionTable, args: readonly Argument[]): { options: Options; operands: Argument[] } {
  const options = table.parse(args.map(({ text }) => text));
  return { options, operands: options.operandIndexes.map((index) => args[index] as Argument) };
}

/** For a builtin that has no options. */
export function withoutDashes(args: readonly Argument[]): readonly Argument[] {
  return args[0]?.text === "--" ? args.slice(1) : args;
}

export function printLine(shell: Shell, line: ByteString, marks?: Marks): void {
  shell.budget.step(0.125);
  shell.budget.produce(line.length + 1);
  shell.streams.stdout.write(toBytes(`${line}\n`), marks);
}

/** For output that changes nothing unless a member takes it in. */
export function printUnknown(shell: Shell, name: ByteString, reason = "its listing is not simulated"): void {
  shell.streams.stdout.write(Buffer.alloc(0), unknownFrom(name, reason));
}

/** A decimal number as builtins read it, or nothing. */
export function integerOf({ text }: MarkedText): number | undefined {
  return /^\s*[-+]?\d{1,18}[ \t]*$/.test(text) ? Number(text) : undefined;
}
