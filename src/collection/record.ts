import { claimsOf } from "../audit/gate/claims.js";
import { decodeText } from "../core/bytes.js";
import { type Finding, finding } from "../core/findings.js";
import { contentOf } from "../core/member-content.js";
import type { Inspection } from "../core/members.js";
import { isDamaged, reaches } from "../core/outcomes.js";
import { sha256 } from "../core/sha256.js";
import { auditOf } from "../library/audit.js";
import type { Plan, PlanEntry } from "../policy/types.js";
import type { ArchiveName, ArchiveRecord, MemberRecord } from "./types.js";

/** What `audit` would say of an archive, with digests in place of the contents. */
export async function recordOf(
  { name, inputs }: ArchiveName,
  inspection: Inspection,
  listsMembers: boolean,
): Promise<ArchiveRecord> {
  const { plan: planned, grade } = await auditOf(inspection);
  const { generator, effects = [], notFollowed = [] } = inspection;
  const members = listsMembers ? planned.entries.map(memberRecord) : [];
  // An effect keeps its script's text in memory through `originOf`. A copy has no origin, so the text can be freed.
  const copies = effects.map((effect) => ({ ...effect }));
  const claims = structuredClone(claimsOf(inspection));
  const postings = listsMembers ? inspection.postings : undefined;
  return {
    name,
    inputs,
    generator,
    postings,
    members,
    findings: findingsOf(planned, inputs[0]),
    grade,
    effects: copies,
    notFollowed: notFollowed.map((one) => ({ ...one })),
    claims,
  };
}

export function unreadableRecord({ name, inputs }: ArchiveName, cause: string): ArchiveRecord {
  const unreadable = finding("unreadable", `This could not be examined: ${cause}.`, { input: inputs[0] });
  return { name, inputs, members: [], findings: [unreadable], effects: [], claims: [] };
}

/** A status rests on findings alone, so damage that none speaks of gets one. Among many archives, each needs a file. */
export function findingsOf({ findings, entries }: Plan, input: string | undefined): Finding[] {
  const explained = findings.some((found) => reaches(found, "warning"));
  const unexplained = (explained ? [] : entries)
    .filter(({ member, action }) => action === "write" && isDamaged(member))
    .map(({ name, member }) =>
      finding(member.check === "incomplete" ? "cut-off" : "check-failed", `'${name}' is not whole.`, { member: name }),
    );
  return [...findings, ...unexplained].map((found) => ({
    ...found,
    input: found.input ?? input,
    cause: found.cause && { ...found.cause },
  }));
}

function memberRecord({ member, action, reason }: PlanEntry): MemberRecord {
  const { path, name, type, mode, check, size, target, input } = member;
  return {
    path,
    name,
    type,
    mode,
    check,
    size,
    input,
    sha256: type === "file" ? sha256(contentOf(member)) : undefined,
    target: target && decodeText(target),
    withheld: action === "withhold" ? reason : undefined,
  };
}
