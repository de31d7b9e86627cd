import { SafesharError } from "../../core/errors.js";
import type { Finding } from "../../core/findings.js";
import type { Inspection } from "../../core/members.js";
import { commitPlan, rehearseCommit } from "../../disk/commit.js";
import { readList } from "../../disk/inputs.js";
import type { Plan, PlanOptions } from "../../index.js";
import type { Continuation } from "../../library/continue.js";
import { plan, recover, withRecovery } from "../../library/plan.js";
import { makePlan } from "../../policy/plan.js";
import type { Report } from "../../report/report.js";
import { parseSha256sum } from "../../report/sha256sum.js";
import { showProgress } from "../byte-progress.js";
import type { ExitStatus } from "../definition.js";
import type { ExtractFlags } from "../extract-flags.js";
import { interruptibly } from "../interrupt.js";
import { complain, STDERR, STDOUT } from "../output.js";
import { showAlarms, showReport } from "../show.js";
import { claimStandardInput, inspectOperands, toSelection } from "../sources.js";

export async function extract(files: string[], flags: ExtractFlags): Promise<ExitStatus> {
  const options = toPlanOptions(files, flags);
  const inspection = await inspectOperands(files, flags);
  return afterRecovery(options, flags, (found) => extractInspection(withRecovery(inspection, found), options, flags));
}

/** Puts right what an interrupted run left in the destination, before `work` looks there. */
export async function afterRecovery(
  { destination }: PlanOptions,
  { dryRun }: ExtractFlags,
  work: (recovered: readonly Finding[]) => Promise<ExitStatus>,
): Promise<ExitStatus> {
  const recovered = destination === undefined ? [] : await recover(destination, { dryRun });
  try {
    return await work(recovered);
  } catch (error) {
    // There will be no report to say it.
    for (const { message } of recovered) complain(message);
    throw error;
  }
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
    absoluteLinks: flags.toTar !== undefined,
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
  let planned = await (flags.interactive ? (await import("../review.js")).review(planWith, options) : planWith());
  if (flags.toTar !== undefined) await (await import("../to-tar.js")).writeTar(planned, flags.toTar, flags);
  else if (flags.dryRun) rehearseCommit(planned);
  else {
    const state = continuation?.stateAfter(planned.entries);
    planned = await interruptibly((signal) => commitPlan(planned, { signal, state, onProgress: showProgress }));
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
  if (flags.quiet) return showAlarms({ findings, ok });
  const { toTar, dryRun = false } = flags;
  const destination = toTar ?? rest.destination;
  const facts: Report = {
    command: "extract",
    ok,
    entries,
    findings,
    generator: inspection.generator,
    postings: inspection.postings,
    destination,
    dryRun,
  };
  try {
    await showReport(facts, flags.format, toTar === "-" && !dryRun ? STDERR : STDOUT);
  } catch (error) {
    // The members are on disk by now, so a failure to print must not give status 2, which means that nothing was
    // written.
    if (dryRun || !(error instanceof SafesharError)) throw error;
    complain(`the members were written, but not the report: ${error.message}`);
  }
}
