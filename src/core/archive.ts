import type { Finding } from "./findings.js";

/** One file as the user holds it, wrappers and all. */
export interface Input {
  /** Shown in findings; it is never opened. */
  readonly name: string;
  readonly bytes: Buffer;
}

export type Dialect = "sh" | "dcl";

/** One script, with the headers and prose that came with it and with every wrapper undone. */
export interface Part {
  readonly input: string;
  readonly dialect: Dialect;
  readonly bytes: Buffer;
  /** Where the script begins. What comes before is the preamble: audited, but not unpacked. */
  readonly start: number;
  /** The line of the user's file for a line of `bytes`, both counted from 1. */
  readonly userLine: (line: number) => number;
  /** The part's number within its archive, where that is known. */
  readonly number?: number | undefined;
  /** True if the part before it, or the part after it, is missing. */
  readonly followsGap?: boolean | undefined;
  readonly precedesGap?: boolean | undefined;
}

/** The parts that belong together, in the order in which they run. */
export interface Archive {
  readonly parts: readonly Part[];
  /** What was undone, repeated or missing on the way from the inputs. */
  readonly findings: readonly Finding[];
}

/** A position in a script. It becomes a line number only when a finding needs one. */
export interface Origin {
  readonly part: Part;
  readonly offset: number;
}
