import type { Finding, FindingCode } from "../core/findings.js";
import type { Inspection } from "../core/members.js";
import { isDamaged, isLeftOut, reaches } from "../core/outcomes.js";
import { Planner } from "./planner.js";
import { select } from "./select.js";
import type { Destination, Plan, PlanEntry, PlanOptions } from "./types.js";

const PAYLOAD_CODES: readonly FindingCode[] = ["payload-interpreted", "payload-by-signature"];

/** Stands in where nothing will be written to a folder: for a listing or a tar file. */
export const NOWHERE: Destination = {
  look: () => undefined,
  read: () => Buffer.alloc(0),
  fromHome: () => undefined,
  foldsNames: () => false,
  hasWindowsNames: () => false,
};

export async function makePlan(inspection: Inspection, destination: Destination, options: PlanOptions): Promise<Plan> {
  options.signal?.throwIfAborted();
  const planner = new Planner(inspection.members, destination, options);
  const entries = await planner.run(select(inspection.members, options));

  const leftOut = namesLeftOut(entries);
  const counts = ({ member }: Finding): boolean => member === undefined || !leftOut.has(member);
  // A danger is shown even where it does not count: it says something about the whole archive.
  const shown = inspection.findings.filter((found) => counts(found) || found.severity === "danger");
  const findings = [...shown, ...planner.findings];
  const counted = [...alarms(inspection.findings).filter(counts), ...alarms(planner.findings)];
  const ok = counted.length === 0 && !entries.some(needsAttention);
  return { destination: options.destination, entries, findings, ok };
}

function namesLeftOut(entries: readonly PlanEntry[]): Set<string> {
  const names = new Set(entries.filter(isLeftOut).map(({ member }) => member.name));
  if (names.size > 0) for (const entry of entries) if (!isLeftOut(entry)) names.delete(entry.member.name);
  return names;
}

/**
 * Every installer has a start-up command, and branches that would run other programs.
 * They are shown, but counting them would give each intact installer the status of a damaged one.
 */
function alarms(findings: readonly Finding[]): Finding[] {
  const installers = new Set(findings.filter(({ code }) => PAYLOAD_CODES.includes(code)).map(({ input }) => input));
  const isUsual = ({ code, conditional, input }: Finding): boolean =>
    code === "startup-command" || (conditional === true && installers.has(input));
  return findings.filter((found) => reaches(found, "warning") && !isUsual(found));
}

function needsAttention(entry: PlanEntry): boolean {
  return entry.action === "withhold" || (!isLeftOut(entry) && isDamaged(entry.member));
}
