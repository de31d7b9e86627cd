import { Content } from "./content.js";

export type Dialect = "sh" | "dcl";

/** One script, with the headers and prose that came with it and with every wrapper undone. */
export interface Part {
  readonly input: string;
  /** Set for a script that the input's own script unpacked or wrote, and then started. */
  readonly member?: string | undefined;
  readonly dialect: Dialect;
  /** The text. Of a large installer it is only the beginning, which holds the script. */
  readonly bytes: Buffer;
  /** All of it, where `bytes` may not be. Read it through `wholeOf`. */
  readonly content?: Content | undefined;
  /** Where the script begins. What comes before is the preamble: audited, but not unpacked. */
  readonly start: number;
  /** True if it came in a message or after other text, so that it may have prose. Otherwise every line is a command. */
  readonly isPosting?: boolean | undefined;
  /** The line of the user's file for a line of `bytes`, both counted from 1. */
  readonly userLine: (line: number) => number;
  /** The part's number within its archive, where that is known. */
  readonly number?: number | undefined;
  /** True if the part before it, or the part after it, is missing. */
  readonly followsGap?: boolean | undefined;
  readonly precedesGap?: boolean | undefined;
}

/** A position in a script. It becomes a line number only when a finding needs one. */
export interface Origin {
  readonly part: Part;
  readonly offset: number;
}

/** What the script finds in `$0`. */
export function wholeOf({ bytes, content }: Pick<Part, "bytes" | "content">): Content {
  return content ?? Content.of(bytes);
}

/** Whether its `#!` line names Python, so that it is a zip of a program and no script for a shell. */
export function isPythonProgram({ bytes }: Pick<Part, "bytes">): boolean {
  return /^#![^\n]{0,200}(?<![\w.-])(?:python|pypy|jython)[\d.]*w?(?:\.exe)?\b(?!\/)/.test(
    bytes.toString("latin1", 0, 256),
  );
}

/** The script goes on past the beginning that was read of it. The library then starts again, with all of the text. */
export class ScriptGoesOn {}

/** Call on reaching the end of a part's text while the script could still go on. */
export function requireWholeText(part: Pick<Part, "bytes" | "content">): void {
  if (wholeOf(part).length > part.bytes.length) throw new ScriptGoesOn();
}
