import { gradeOf } from "../audit/grade.js";
import { type Verdict, verdictOn } from "../audit/verdict.js";
import type { Effect, Grade, NotFollowed } from "../core/effects.js";
import type { Finding, FindingCode } from "../core/findings.js";
import type { Inspection } from "../core/members.js";
import type { InspectOptions } from "../core/options.js";
import { reaches } from "../core/outcomes.js";
import { auditPlan } from "../policy/plan.js";
import type { Plan } from "../policy/types.js";

export { uncoveredIn } from "../audit/gate/uncovered.js";

export interface AuditOptions extends Omit<InspectOptions, "scripts" | "effects"> {
  /** The kinds of finding to leave out. */
  readonly ignore?: readonly FindingCode[] | undefined;
}

export interface Audit {
  readonly verdict: Verdict;
  readonly grade: Grade;
  readonly effects: readonly Effect[];
  readonly notFollowed: readonly NotFollowed[];
  readonly inspection: Inspection;
  /** For an empty folder, without the policy's word on members that the audit already calls a danger. */
  readonly plan: Plan;
  /** The plan's, less those that are ignored. */
  readonly findings: readonly Finding[];
}

export async function auditOf(inspection: Inspection, ignored: readonly FindingCode[] = []): Promise<Audit> {
  const plan = await auditPlan(inspection);
  const findings = plan.findings.filter(({ code }) => !ignored.includes(code));
  const isDamaged = !plan.ok && !plan.findings.some((found) => reaches(found, "warning"));
  const grade = gradeOf({ ...inspection, findings });
  const { effects = [], notFollowed = [] } = inspection;
  return {
    verdict: verdictOn(findings, isDamaged),
    grade,
    effects,
    notFollowed,
    inspection,
    plan,
    findings,
  };
}
