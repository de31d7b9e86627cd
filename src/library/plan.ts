import { checkOptions } from "../core/check-options.js";
import { SafesharError } from "../core/errors.js";
import type { Finding } from "../core/findings.js";
import type { Inspection } from "../core/members.js";
import { type CommitOptions, commitPlan } from "../disk/commit.js";
import { Folder } from "../disk/folder.js";
import { recoverDestination } from "../disk/recover.js";
import { makePlan, NOWHERE, type PlainInspection } from "../policy/plan.js";
import type { Plan, PlanOptions } from "../policy/types.js";

/** Decides what becomes of each member: write, skip or withhold. It reads the destination and changes nothing. */
export async function plan(inspection: PlainInspection, options: PlanOptions = {}): Promise<Plan> {
  checkOptions(options);
  return makePlan(inspection, options.destination === undefined ? NOWHERE : new Folder(options.destination), options);
}

/** Finishes or undoes a commit that a crash left in a folder, and says what it did. With `dryRun` it only looks. */
export async function recover(destination: string, options: { dryRun?: boolean | undefined } = {}): Promise<Finding[]> {
  checkOptions(options);
  return (await recoverDestination(destination, options.dryRun ? "look" : "recover")).findings;
}

/** An inspection with the findings of `recover`, so that a plan shows and counts them. */
export function withRecovery(inspection: Inspection, recovered: readonly Finding[]): Inspection {
  return recovered.length === 0 ? inspection : { ...inspection, findings: [...recovered, ...inspection.findings] };
}

/** Writes all that the plan says, or leaves the destination as it was and throws. */
export async function commit(approved: Plan, options: CommitOptions = {}): Promise<void> {
  checkOptions(options);
  const { signal, onProgress, onFinding } = options;
  const { destination } = approved;
  if (destination === undefined) throw new SafesharError("usage", "the plan has no destination");
  signal?.throwIfAborted();
  const { findings, changed } = await recoverDestination(destination);
  for (const found of findings) onFinding?.(found);
  const current =
    changed.length === 0
      ? approved
      : await (await import("../policy/refresh.js")).refresh(approved, new Folder(destination), changed);
  const done = await commitPlan(current, { signal, onProgress, strict: !onFinding });
  for (const found of done.findings.slice(current.findings.length)) onFinding?.(found);
}
