import type { Option } from "commander";

/** 0: done. 1: done, and something needs attention. 2: not done, and nothing written. */
export type ExitStatus = 0 | 1 | 2;

export interface Example {
  readonly command: string;
  readonly purpose: string;
}

/** A command as data. Its help, the manual page and the completions are all made from this. */
export interface CommandDefinition<Flags = never> {
  readonly name: string;
  /** One line, for the list of commands. */
  readonly summary: string;
  readonly description: string;
  /** The syntax is commander's, and must take a list: `[file...]` or `<path...>`. */
  readonly operands: { readonly syntax: string; readonly description: string };
  readonly examples: readonly Example[];
  options(): Option[];
  /** Loads its code with `await import`, so that other commands do not pay for it. */
  run(operands: string[], flags: Flags): Promise<ExitStatus>;
}

export const ARCHIVE_OPERANDS = {
  syntax: "[file...]",
  description: "archives, their parts, or folders of them; none, or -, is standard input",
} as const;
