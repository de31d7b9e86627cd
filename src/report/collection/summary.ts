import type { CollectionReport, ExtractionReport, JudgedArchive } from "../../collection/types.js";
import type { Finding } from "../../core/findings.js";
import { STATUSES, type Status } from "../../core/statuses.js";
import { count } from "../report.js";

export const BLIND_BASELINE = "This baseline records no effects, so it misses a changed URL; write it again.";

export type Tally = Record<Status, number>;

export function tally(archives: readonly Pick<JudgedArchive, "status">[]): Tally {
  const counts = Object.fromEntries(STATUSES.map((status) => [status, 0])) as Tally;
  for (const { status } of archives) counts[status]++;
  return counts;
}

/** Such as "12 ok, 1 damaged". */
export function describeTally(counts: Tally): string {
  return STATUSES.flatMap((status) => (counts[status] > 0 ? `${counts[status]} ${status}` : [])).join(", ");
}

/** Such as "13 archives (12 ok, 1 damaged) and 2 other files". */
export function describeScope({ archives, otherFiles, shard }: CollectionReport | ExtractionReport): string {
  const statuses = archives.length > 0 ? ` (${describeTally(tally(archives))})` : "";
  const where = shard ? ` in shard ${shard.index}/${shard.count}` : "";
  return `${count(archives.length, "archive")}${statuses} and ${count(otherFiles.length, "other file")}${where}`;
}

/** Whether the run fails and why, in one sentence. */
export function describeVerdict({ archives, gone, hasBaseline, allow, fails }: CollectionReport): string {
  if (!fails && allow && !hasBaseline) return "Passed: nothing fails that the allow file does not cover.";
  if (!fails) return hasBaseline ? "Passed: nothing fails that the baseline does not know." : "Passed.";
  const failing = archives.filter((archive) => archive.fails).length;
  const reasons = [
    failing > 0 ? `${count(failing, "archive")} with ${hasBaseline ? "news" : "findings"}` : [],
    gone.length > 0 ? `${count(gone.length, "archive")} gone` : [],
  ];
  return `Failed: ${reasons.flat().join(" and ")}.`;
}

export function gravestFirst<Found extends Finding>(findings: readonly Found[]): Found[] {
  return ["danger", "warning", "info"].flatMap((wanted) => findings.filter(({ severity }) => severity === wanted));
}
