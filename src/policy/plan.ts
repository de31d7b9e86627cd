import { Content } from "../core/content.js";
import type { Finding, FindingCode } from "../core/findings.js";
import { adoptMember } from "../core/member-content.js";
import type { Member } from "../core/members.js";
import { isDamaged, isLeftOut, reaches } from "../core/outcomes.js";
import { isKeptAbsolute } from "./links.js";
import { Planner } from "./planner.js";
import { select } from "./select.js";
import type { Destination, Plan, PlanEntry, PlanOptions } from "./types.js";

const PAYLOAD_CODES: readonly FindingCode[] = ["payload-interpreted", "payload-by-signature"];

/**
 * These findings do not put a payload's members in doubt: a file that an unsimulated program made has its own finding.
 */
const BESIDE_THE_PAYLOAD: readonly FindingCode[] = [
  "not-simulated",
  "unresolved-command",
  "runs-member",
  "host-read",
  "background-job",
  "changes-commands",
  "installer-branches",
];

/** All that a plan needs of an inspection. A program may have made or copied the members itself. */
export interface PlainInspection {
  readonly generator?: string | undefined;
  readonly members: readonly Omit<Member, "size" | "stream">[];
  readonly findings: readonly Finding[];
}

/** Stands in where nothing will be written to a folder: for a listing or a tar file. */
export const NOWHERE: Destination = {
  look: () => undefined,
  read: () => Content.of(Buffer.alloc(0)),
  fromHome: () => undefined,
  foldsNames: () => false,
  hasWindowsNames: () => false,
  keepsModes: () => true,
  needsUtf8: () => false,
};

export async function makePlan(
  inspection: PlainInspection,
  destination: Destination,
  options: PlanOptions,
): Promise<Plan> {
  options.signal?.throwIfAborted();
  const members = inspection.members.map(adoptMember);
  const planner = new Planner(members, destination, options);
  const entries = await planner.run(select(members, options));

  const leftOut = namesLeftOut(entries);
  const keptLinks = new Set(
    entries
      .filter(({ action, member }) => action === "write" && isKeptAbsolute(member, options))
      .map(({ member }) => member.name),
  );
  const counts = ({ member, about = member, code }: Finding): boolean =>
    about === undefined || !(leftOut.has(about) || (code === "outside-link" && keptLinks.has(about)));
  // A danger is shown even where it does not count: it says something about the whole archive.
  const shown = inspection.findings.filter((found) => counts(found) || found.severity === "danger");
  const findings = [...shown, ...planner.findings];
  const counted = [...alarms(inspection.findings).filter(counts), ...alarms(planner.findings)];
  const ok = counted.length === 0 && !entries.some(needsAttention);
  return { destination: options.destination, entries, findings, ok };
}

/** The plan for an empty folder, without the policy's word on members that the audit already calls a danger. */
export async function auditPlan(inspection: PlainInspection): Promise<Plan> {
  const planned = await makePlan(inspection, NOWHERE, { allowSymlinks: true });
  const audited = new Set(inspection.findings);
  const dangerous = new Set([...audited].filter(({ severity }) => severity === "danger").map(({ member }) => member));
  return {
    ...planned,
    findings: planned.findings.filter((found) => audited.has(found) || !dangerous.has(found.member)),
  };
}

function namesLeftOut(entries: readonly PlanEntry[]): Set<string> {
  const names = new Set(entries.filter(isLeftOut).map(({ member }) => member.name));
  if (names.size > 0) for (const entry of entries) if (!isLeftOut(entry)) names.delete(entry.member.name);
  return names;
}

/** The findings to print where there is no report. Of an installer that needs no attention there are none. */
export function findingsToShow({ findings, ok }: Pick<Plan, "findings" | "ok">): Finding[] {
  const installers = installersIn(findings);
  return findings.filter(({ input }) => !ok || !installers.has(input));
}

function installersIn(findings: readonly Finding[]): Set<string | undefined> {
  return new Set(findings.filter(({ code }) => PAYLOAD_CODES.includes(code)).map(({ input }) => input));
}

/**
 * Every installer has a start-up command, and branches that would run other programs.
 * They are shown, but counting them would give each intact installer the status of a damaged one.
 */
function alarms(findings: readonly Finding[]): Finding[] {
  const installers = installersIn(findings);
  const isUsual = ({ code, conditional, input }: Finding): boolean =>
    code === "startup-command" ||
    (installers.has(input) && (conditional === true || BESIDE_THE_PAYLOAD.includes(code)));
  return findings.filter((found) => reaches(found, "warning") && !isUsual(found));
}

function needsAttention(entry: PlanEntry): boolean {
  return entry.action === "withhold" || (!isLeftOut(entry) && isDamaged(entry.member));
}
