import { type FailOn, reaches } from "../../core/outcomes.js";
import type { Cover } from "./cover.js";
import type { AllowFile, Rule } from "./read.js";
import type { Claim, GateResult, Uncovered, UnusedRule } from "./types.js";
import { ruleFor } from "./write.js";

/** The claims that do not pass, each with its reason. */
export function uncoveredAmong(claims: readonly Claim[], cover: Cover): Uncovered[] {
  return claims.flatMap(({ deed, ...found }) => {
    const reason = cover(deed);
    return reason === undefined ? [] : { ...found, reason, rule: ruleFor(deed) };
  });
}

/** An effect or a thing not followed is as grave as a danger. */
export function resultOf(uncovered: readonly Uncovered[], unused: readonly UnusedRule[], failOn: FailOn): GateResult {
  const ok = !uncovered.some(({ finding }) => reaches(finding ?? { severity: "danger" }, failOn));
  return { ok, uncovered, unused };
}

/** The rules for all scripts, and those under a heading that matches `script`, its path from the file's folder. */
export function rulesFor({ rules }: AllowFile, script: string | undefined): Rule[] {
  return rules.filter(({ heading }) => !heading || (script !== undefined && heading.matches(script)));
}

export function unusedAmong(rules: readonly Rule[], used: ReadonlySet<Rule>): UnusedRule[] {
  return rules.filter((rule) => !used.has(rule)).map(({ line, text }) => ({ line, text }));
}
