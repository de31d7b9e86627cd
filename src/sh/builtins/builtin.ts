import type { ByteString } from "../../core/bytes.js";
import type { MarkedText, Marks } from "../../sandbox/marks.js";
import type { Shell } from "../shell.js";

export interface Invocation {
  readonly shell: Shell;
  readonly name: ByteString;
  readonly args: readonly MarkedText[];
  /** The marks of arguments that came to nothing. */
  readonly lost: Marks | undefined;
  runProgram(shell: Shell, words: readonly MarkedText[], lost?: Marks): Promise<void>;
  /** `script` is the file that the words would run. */
  runUnknown(shell: Shell, words: readonly MarkedText[], script?: ByteString): void;
  isProgram(name: ByteString): boolean;
}

/** A command that needs the shell's own state. It gives its exit status, and may throw `ShellError`. */
export type Builtin = (invocation: Invocation) => number | Promise<number>;

/** Splits `-r -p prompt name` into its option letters and the rest. `valued` lists the letters that take a value. */
export function splitOptions(args: readonly MarkedText[], valued = ""): { letters: string; operands: MarkedText[] } {
  let letters = "";
  let index = 0;
  for (let text = args[0]?.text; text !== undefined && /^-./.test(text); text = args[index]?.text) {
    index++;
    if (text === "--") break;
    letters += text.slice(1);
    if (valued.includes(text.at(-1) as string)) index++;
  }
  return { letters, operands: args.slice(index) };
}
