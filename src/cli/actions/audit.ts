import { reaches } from "../../core/outcomes.js";
import { STANDARD_INPUT } from "../../disk/inputs.js";
import type { Finding } from "../../index.js";
import { auditPlan } from "../../library/plan.js";
import type { Verdict } from "../../report/report.js";
import type { ExitStatus } from "../definition.js";
import type { GateFlags, InspectFlags } from "../flags.js";
import { print } from "../output.js";
import { showReport } from "../show.js";
import { inspectOperands } from "../sources.js";
import { version } from "../version.js";

export interface AuditFlags extends InspectFlags, GateFlags {
  readonly format: "text" | "json" | "sarif";
  readonly trace?: boolean;
}

export async function audit(files: string[], flags: AuditFlags): Promise<ExitStatus> {
  const inspection = await inspectOperands(files, flags, { trace: flags.trace });
  const planned = await auditPlan(inspection);
  const findings = planned.findings.filter(({ code }) => !flags.ignore?.includes(code));
  // Damage counts even if no finding speaks of it, since nobody can then have ignored it.
  const unexplained = !planned.ok && !planned.findings.some((found) => reaches(found, "warning"));
  const verdict = verdictOn(findings, unexplained);
  const ok = flags.failOn === "never" || verdict === "clean" || (verdict === "doubtful" && flags.failOn === "danger");

  if (flags.format === "sarif") {
    const { sarifReport } = await import("../../report/sarif.js");
    print(sarifReport(findings, version(), files[0] ?? STANDARD_INPUT));
  } else {
    const { generator, trace } = inspection;
    await showReport(
      { command: "audit", ok, verdict, generator, entries: planned.entries, findings, trace },
      flags.format,
    );
  }
  return ok ? 0 : 1;
}

function verdictOn(findings: readonly Finding[], unexplained: boolean): Verdict {
  if (findings.some((found) => reaches(found, "danger"))) return "dangerous";
  return unexplained || findings.some((found) => reaches(found, "warning")) ? "doubtful" : "clean";
}
