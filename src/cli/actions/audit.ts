import type { OpenInput } from "../../core/archive.js";
import { SafesharError } from "../../core/errors.js";
import { STANDARD_INPUT } from "../../disk/inputs.js";
import { version } from "../../disk/version.js";
import { addedEffects, auditOf } from "../../library/audit.js";
import { addedEffectsText, auditSummary, verboseAudit } from "../../report/effects/text.js";
import type { Report } from "../../report/report.js";
import type { ExitStatus } from "../definition.js";
import type { GateFlags, InspectFlags } from "../flags.js";
import { coloursFor, print, STDOUT } from "../output.js";
import { showReport } from "../show.js";
import { claimStandardInput, startInspecting } from "../sources.js";

export interface AuditFlags extends InspectFlags, GateFlags {
  readonly format: "text" | "json" | "sarif";
  readonly trace?: boolean;
  readonly verbose?: boolean;
  readonly against?: string;
}

export async function audit(files: string[], flags: AuditFlags): Promise<ExitStatus> {
  if (flags.against !== undefined && (flags.trace || flags.ignore?.length))
    throw new SafesharError("usage", "--against compares only effects, so it takes neither --trace nor --ignore");
  claimStandardInput(files, [flags.against]);
  const whole = await reportOn(files, flags);
  const report = flags.against === undefined ? whole : whatIsNew(whole, await reportOn([flags.against], flags), flags);
  if (flags.format === "sarif") {
    const { sarifReport } = await import("../../report/sarif.js");
    const read = (input: string) => whole.inputs.find(({ name }) => name === input)?.content.pieces();
    print(sarifReport(report.findings, version(), files[0] ?? STANDARD_INPUT, report.effects, read));
  } else if (flags.format === "json") await showReport(report, "json");
  else {
    const colours = await coloursFor(STDOUT);
    if (flags.against !== undefined) print(addedEffectsText({ ...report, verdict: undefined }, flags.against, colours));
    else print((flags.verbose || flags.trace ? verboseAudit : auditSummary)(report, colours));
  }
  return report.ok ? 0 : 1;
}

async function reportOn(
  files: readonly string[],
  flags: AuditFlags,
): Promise<Report & { inputs: readonly OpenInput[] }> {
  const { inputs, inspection: pending } = startInspecting(files, flags, {
    trace: flags.trace,
    scripts: true,
    effects: true,
  });
  const inspection = await pending;
  const { verdict, grade, plan, findings } = await auditOf(inspection, flags.ignore);
  const ok = flags.failOn === "never" || verdict === "clean" || (verdict === "doubtful" && flags.failOn === "danger");
  const { generator, trace, effects = [], notFollowed = [] } = inspection;
  return {
    command: "audit",
    ok,
    verdict,
    grade,
    generator,
    entries: plan.entries,
    findings,
    effects,
    notFollowed,
    trace,
    inputs,
  };
}

function whatIsNew(fresh: Report, old: Report, { failOn }: AuditFlags): Report {
  const effects = addedEffects(old.effects ?? [], fresh.effects ?? []);
  return { ...fresh, ok: effects.length === 0 || failOn === "never", entries: [], findings: [], effects };
}
