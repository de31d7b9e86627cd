import type { Effect, NotFollowed } from "../../core/effects.js";
import type { Finding } from "../../core/findings.js";

/** Something that a gate must know of, in the terms of a rule and without its place. Baselines store these. */
export interface Deed {
  /** The kind of an effect, `not-followed`, `cut-short`, or the code of a finding. */
  readonly kind: string;
  readonly target: string;
  /** `root`, its risks, how it is done, and `with-options`. */
  readonly words: readonly string[];
  /** What is written, passed or not followed. `*` if nothing of it is known. */
  readonly text?: string | undefined;
  /** Of a file that is started, or of a script that was cut short. */
  readonly sha256?: string | undefined;
}

/** What an audit found. Exactly one of the three is there. */
export interface Found {
  readonly effect?: Effect | undefined;
  readonly notFollowed?: NotFollowed | undefined;
  readonly finding?: Finding | undefined;
}

export interface Claim extends Found {
  readonly deed: Deed;
}

export interface Uncovered extends Found {
  /** Why it does not pass: "no rule covers it", "it is done as root". */
  readonly reason: string;
  /** The line of an allow file that would let it pass. Damage has none. */
  readonly rule?: string | undefined;
}

export interface UnusedRule {
  readonly line: number;
  readonly text: string;
}

/** Every text field may hold archive text, and must be escaped before it is shown. */
export interface GateResult {
  readonly ok: boolean;
  readonly uncovered: readonly Uncovered[];
  /** The rules of an allow file that covered nothing. They fail nothing. */
  readonly unused: readonly UnusedRule[];
}
