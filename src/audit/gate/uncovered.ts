import type { Effect, NotFollowed } from "../../core/effects.js";
import type { Finding } from "../../core/findings.js";
import type { GateResult } from "./types.js";

/** What a gate does not cover, in the lists that an audit has. */
export function uncoveredIn({ uncovered }: GateResult): {
  effects: Effect[];
  notFollowed: NotFollowed[];
  findings: Finding[];
} {
  return {
    effects: uncovered.flatMap(({ effect }) => effect ?? []),
    notFollowed: uncovered.flatMap(({ notFollowed }) => notFollowed ?? []),
    findings: uncovered.flatMap(({ finding }) => finding ?? []),
  };
}
