import type { Inspection } from "../core/members.js";
import { type CommitOptions, commitPlan } from "../disk/commit.js";
import { Folder } from "../disk/folder.js";
import { makePlan, NOWHERE } from "../policy/plan.js";
import type { Plan, PlanOptions } from "../policy/types.js";

/** Decides what becomes of each member: write, skip or withhold. It reads the destination and changes nothing. */
export async function plan(inspection: Inspection, options: PlanOptions = {}): Promise<Plan> {
  return makePlan(inspection, options.destination === undefined ? NOWHERE : new Folder(options.destination), options);
}

/** The plan for an empty folder, without the policy's word on members that the audit already calls a danger. */
export async function auditPlan(inspection: Inspection): Promise<Plan> {
  const planned = await plan(inspection, { allowSymlinks: true });
  const audited = new Set(inspection.findings);
  const dangerous = new Set([...audited].filter(({ severity }) => severity === "danger").map(({ member }) => member));
  return {
    ...planned,
    findings: planned.findings.filter((found) => audited.has(found) || !dangerous.has(found.member)),
  };
}

/** Writes all that the plan says, or leaves the destination as it was and throws. */
export function commit(approved: Plan, options: CommitOptions = {}): Promise<void> {
  return commitPlan(approved, options);
}
