import { SafesharError } from "../../core/errors.js";
import { commitPlan, rehearseCommit, type StateFile } from "../../disk/commit.js";
import { readList } from "../../disk/inputs.js";
import type { Inspection, Plan, PlanOptions } from "../../index.js";
import { plan } from "../../library/plan.js";
import { makePlan } from "../../policy/plan.js";
import type { Destination } from "../../policy/types.js";
import type { Report } from "../../report/report.js";
import { parseSha256sum } from "../../report/sha256sum.js";
import type { ExitStatus } from "../definition.js";
import type { ExtractFlags } from "../extract-flags.js";
import { interruptibly } from "../interrupt.js";
import { complain, STDERR, STDOUT } from "../output.js";
import { showAlarms, showReport } from "../show.js";
import { claimStandardInput, inspectOperands, toSelection } from "../sources.js";

/** What `--continue` adds to a run: its own view of the destination, and state that changes in the same commit. */
export interface Continuation {
  readonly destination: Destination;
  stateAfter(plan: Plan): StateFile;
}

export async function extract(files: string[], flags: ExtractFlags): Promise<ExitStatus> {
  const options = toPlanOptions(files, flags);
  return extractInspection(await inspectOperands(files, flags), options, flags);
}

/** Reads the lists that the flags name. The result is plain data, which can be sent to a worker. */
export function toPlanOptions(files: readonly string[], flags: ExtractFlags): PlanOptions {
  const { approved, touch, allowSymlinks, backup, filesFrom = [], excludeFrom = [] } = flags;
  claimStandardInput(files, [approved, ...filesFrom, ...excludeFrom]);
  return {
    ...toSelection(files, flags),
    destination: flags.toTar === undefined ? (flags.directory ?? ".") : undefined,
    existing: existingRule(flags),
    approved: approved === undefined ? undefined : parseSha256sum(readList(approved), approved),
    touch,
    allowSymlinks,
    backup,
  };
}

/** All that follows the inspection: plan, ask, commit and report. */
export async function extractInspection(
  inspection: Inspection,
  options: PlanOptions,
  flags: ExtractFlags,
  continuation?: Continuation,
): Promise<ExitStatus> {
  const planWith = (approve?: PlanOptions["approve"]): Promise<Plan> =>
    continuation
      ? makePlan(inspection, continuation.destination, { ...options, approve })
      : plan(inspection, { ...options, approve });
  const planned = await (flags.interactive ? (await import("../review.js")).review(planWith, options) : planWith());
  if (flags.toTar !== undefined) await (await import("../to-tar.js")).writeTar(planned, flags.toTar, flags);
  else if (flags.dryRun) rehearseCommit(planned);
  else {
    await interruptibly((signal) => commitPlan(planned, { signal }, continuation?.stateAfter(planned)));
  }
  await report(planned, inspection, flags);
  return planned.ok ? 0 : 1;
}

function existingRule({ skipOldFiles, keepNewerFiles, overwrite }: ExtractFlags): PlanOptions["existing"] {
  if (skipOldFiles) return "skip";
  if (keepNewerFiles) return "keep-newer";
  return overwrite ? "overwrite" : undefined;
}

async function report(
  { ok, entries, findings, ...rest }: Plan,
  inspection: Inspection,
  flags: ExtractFlags,
): Promise<void> {
  if (flags.quiet) return showAlarms(findings);
  const { toTar, dryRun = false } = flags;
  const destination = toTar ?? rest.destination;
  const facts: Report = {
    command: "extract",
    ok,
    entries,
    findings,
    generator: inspection.generator,
    destination,
    dryRun,
  };
  try {
    await showReport(facts, flags.format, toTar === "-" && !dryRun ? STDERR : STDOUT);
  } catch (error) {
    // Status 2 would say that nothing was written.
    if (dryRun || !(error instanceof SafesharError)) throw error;
    complain(`the members were written, but not the report: ${error.message}`);
  }
}
