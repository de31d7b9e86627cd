import type { ByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import type { Part } from "../../core/part.js";
import type { Audience } from "../../sh/script/run.js";
import { Names } from "./names.js";
import { ScriptProof } from "./script.js";
import { Doubt } from "./values.js";

// A quick proof that a script stays in its folder on every path. It reads each statement once, as the exact interpreter
// does, and knows only what archives are made of. Where it holds the analysis would find nothing, and need not run.

export class Proof {
  readonly names = new Names();
  /** Words that begin a line of prose, and must be no programs for the proof to hold. */
  readonly proseWords = new Set<ByteString>();
  private isInDoubt = false;

  constructor(private readonly budget: Budget) {}

  get holds(): boolean {
    return !this.isInDoubt && this.names.areAllOwn;
  }

  /** Gives what must be shown each statement of the part, and then be told of its end. */
  of(part: Part): (Audience & { end(): void }) | undefined {
    const script = new ScriptProof(this, part, this.budget);
    const isBegun = this.attempt(() => script.begin());
    if (!isBegun) return undefined;
    return {
      read: (statement, statements) => this.attempt(() => script.read(statement, statements)) && !script.hasEnded,
      end: () => this.attempt(() => script.end()),
    };
  }

  private attempt(prove: () => void): boolean {
    try {
      if (!this.isInDoubt) prove();
    } catch (error) {
      if (!(error instanceof Doubt)) throw error;
      this.isInDoubt = true;
    }
    return !this.isInDoubt;
  }
}
