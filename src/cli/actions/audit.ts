import type { OpenInput } from "../../core/archive.js";
import { fits } from "../../core/effects.js";
import type { InspectOptions } from "../../core/options.js";
import { readWhole, STANDARD_INPUT } from "../../disk/inputs.js";
import { Storage } from "../../disk/storage.js";
import { version } from "../../disk/version.js";
import { type Audit, auditOf } from "../../library/audit.js";
import { auditSummary, verboseAudit } from "../../report/effects/text.js";
import type { Report } from "../../report/report.js";
import type { ExitStatus } from "../definition.js";
import { type GateFlags, type InspectFlags, toLimits } from "../flags.js";
import type { AuditGateFlags } from "../gate.js";
import { coloursFor, complain, print, STDOUT } from "../output.js";
import type { RunFlags } from "../run-flags.js";
import { showReport } from "../show.js";
import { claimStandardInput, startInspecting } from "../sources.js";

export interface AuditFlags extends InspectFlags, GateFlags, RunFlags, AuditGateFlags {
  readonly format: "text" | "json" | "sarif" | "markdown";
  readonly trace?: boolean;
  readonly verbose?: boolean;
}

export async function audit(files: string[], flags: AuditFlags): Promise<ExitStatus> {
  claimStandardInput(files, [flags.against, flags.allow, ...(flags.download ?? []).map(({ file }) => file)]);
  const run = givenRun(flags);
  const isGated = [flags.against, flags.allow, flags.writeAllow].some((file) => file !== undefined);
  const gate = isGated && (await import("../gate.js")).openGate(files, flags, (old) => reportOn([old], flags, run));
  const whole = await reportOn(files, flags, run);
  pointOutUnfetched(run, whole);
  const report = gate ? await gate(whole) : whole;
  // The allow file has taken standard output.
  if (flags.writeAllow === "-") return report.ok ? 0 : 1;
  if (flags.format === "sarif") {
    const { sarifReport } = await import("../../report/sarif.js");
    const read = (input: string) => whole.inputs.find(({ name }) => name === input)?.content.pieces();
    const unpacks = whole.entries.some(({ action }) => action !== "withhold");
    const options = { version: version(), firstInput: files[0] ?? STANDARD_INPUT, grade: report.grade, read };
    print(sarifReport({ ...report, unpacks }, options));
  } else if (flags.format === "markdown") print((await import("../../report/markdown.js")).auditMarkdown(report));
  else if (flags.format === "json") await showReport(report, "json");
  else {
    const colours = await coloursFor(STDOUT);
    if (report.gate) print((await import("../../report/gate.js")).gateText(report.gate, colours));
    else print((flags.verbose || flags.trace ? verboseAudit : auditSummary)(report, colours));
  }
  return report.ok ? 0 : 1;
}

function givenRun(flags: AuditFlags): InspectOptions {
  const downloads = flags.download?.map(({ url, file }) => ({
    url,
    bytes: readWhole(file, new Storage({ limits: toLimits(flags) })),
  }));
  return { environment: flags.env, host: flags.host, downloads };
}

/** A misspelt URL would otherwise leave its script unread in silence. */
function pointOutUnfetched({ downloads = [] }: InspectOptions, { effects = [] }: Report): void {
  const fetched = effects.filter(({ kind, target }) => kind.endsWith("download") && /[^*/]/.test(target));
  for (const { url } of downloads)
    if (!fetched.some(({ target }) => fits(url, target)))
      complain(`--download: the script was not seen to fetch '${url}'`);
}

async function reportOn(
  files: readonly string[],
  flags: AuditFlags,
  run: InspectOptions,
): Promise<Report & { inputs: readonly OpenInput[]; audit: Audit }> {
  const { inputs, inspection: pending } = startInspecting(files, flags, {
    ...run,
    trace: flags.trace,
    scripts: true,
    effects: true,
  });
  const inspection = await pending;
  const audited = await auditOf(inspection, flags.ignore);
  const { verdict, grade, plan, findings } = audited;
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
    audit: audited,
  };
}
