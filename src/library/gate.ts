import { claimsOf, findingClaims, unspokenDamage } from "../audit/gate/claims.js";
import { byEarlier, byRules } from "../audit/gate/cover.js";
import { resultOf, rulesFor, uncoveredAmong, unusedAmong } from "../audit/gate/judge.js";
import type { AllowFile, Rule } from "../audit/gate/read.js";
import type { Claim, GateResult } from "../audit/gate/types.js";
import { formatAllowFile } from "../audit/gate/write.js";
import { checkOptions } from "../core/check-options.js";
import type { FailOn } from "../core/outcomes.js";
import type { Audit } from "./audit.js";

export { type AllowFile, parseAllowFile } from "../audit/gate/read.js";
export type { GateResult, Uncovered, UnusedRule } from "../audit/gate/types.js";

export interface GateOptions {
  /** The least finding that fails. What a script does counts as a danger. */
  readonly failOn?: FailOn | undefined;
}

export interface AllowOptions extends GateOptions {
  /** The script's path from the allow file's folder. Without it, no rule under a heading applies. */
  readonly script?: string | undefined;
}

/** The text of an allow file that covers what the audit found, but for damage. */
export function writeAllowFile(audit: Audit): string {
  return formatAllowFile([{ deeds: allClaims(audit).map(({ deed }) => deed) }]);
}

/** What the audit found that the rules do not cover. */
export function checkAllowed(audit: Audit, file: AllowFile, options: AllowOptions = {}): GateResult {
  checkOptions(options);
  const rules = rulesFor(file, options.script);
  const used = new Set<Rule>();
  const uncovered = uncoveredAmong(allClaims(audit), byRules(rules, used));
  return resultOf(uncovered, unusedAmong(rules, used), options.failOn ?? "warning");
}

/** What the audit found that the audit of an `old` script did not. */
export function compareAudits(audit: Audit, old: Audit, options: GateOptions = {}): GateResult {
  checkOptions(options);
  const cover = byEarlier(allClaims(old).map(({ deed }) => deed));
  return resultOf(uncoveredAmong(allClaims(audit), cover), [], options.failOn ?? "warning");
}

function allClaims({ inspection, findings, plan }: Audit): Claim[] {
  const claims = claimsOf(inspection);
  const damage = unspokenDamage(inspection.members, plan.findings);
  return [...claims, ...findingClaims([...findings, ...damage], claims.length > 0)];
}
