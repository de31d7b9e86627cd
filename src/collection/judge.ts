import { noLongerScript } from "../audit/gate/findings.js";
import { type Finding, finding } from "../core/findings.js";
import { type FailOn, reaches } from "../core/outcomes.js";
import { memberChanges } from "./baseline/news.js";
import { type Gates, passThrough } from "./gates.js";
import { statusOf } from "./status.js";
import type { ArchiveRecord, GoneArchive, JudgedArchive, JudgedFinding } from "./types.js";

export interface Standard {
  readonly failOn: FailOn;
  readonly ignore?: readonly string[] | undefined;
}

/** Gives an archive its status, and decides whether it fails the run. */
export function judgeArchive(record: ArchiveRecord, gates: Gates, standard: Standard): JudgedArchive {
  const heeded = ({ code }: Finding): boolean => !standard.ignore?.includes(code);
  const own = record.findings.filter(heeded);
  const { known } = gates;
  const { findings: gated, excused } = passThrough(record, own, gates);
  // Nothing is known of an unreadable archive's members, so they are not reported as lost.
  const unreadable = statusOf(record.findings) === "unreadable";
  const changes = known && !unreadable ? memberChanges(record, known).filter(heeded) : [];
  const findings = [...gated.filter(heeded), ...changes].map((each) => judgeFinding(each, excused.has(each), standard));
  const status = unreadable ? "unreadable" : statusOf(own);
  const { name, inputs, generator, grade, effects, notFollowed } = record;
  return {
    name,
    inputs,
    generator,
    grade,
    effects,
    notFollowed,
    // They may lie in a file, and are read only when they are shown.
    get members() {
      return record.members;
    },
    get postings() {
      return record.postings;
    },
    status,
    findings,
    known: known !== undefined,
    fails: findings.some(({ fails }) => fails),
  };
}

export function judgeGone(names: readonly string[], standard: Standard): GoneArchive[] {
  if (standard.ignore?.includes("archive-gone")) return [];
  return names.map((name) => {
    const gone = finding("archive-gone", "The baseline has this archive, but it is no longer there.", { input: name });
    return { name, finding: judgeFinding(gone, false, standard) };
  });
}

/** For the files that an allow file has rules for, and that hold no script. */
export function judgeUnexamined(names: readonly string[], standard: Standard): GoneArchive[] {
  return (standard.ignore?.includes("not-allowed") ? [] : names).map((name) => ({
    name,
    finding: judgeFinding(noLongerScript(name), false, standard),
  }));
}

function judgeFinding(judged: Finding, known: boolean, { failOn }: Standard): JudgedFinding {
  // What could not be read could hold any danger.
  const severity = judged.code === "unreadable" ? "danger" : judged.severity;
  return { ...judged, known, fails: !known && reaches({ severity }, failOn) };
}
