import type { CollectionReport, JudgedArchive } from "../../collection/types.js";
import { GRADES } from "../../core/effects.js";
import { type InputReader, type Subject, sarifReport } from "../sarif.js";

/** The news of a collection: nothing that the baseline holds or the allow file covers. */
export function checkSarif(report: CollectionReport, version: string, read: InputReader): string {
  const gone = { findings: report.gone.map(({ finding }) => finding).filter(({ known }) => !known) };
  const grade = GRADES.findLast((wanted) => report.archives.some((archive) => archive.grade === wanted));
  const subjects = report.archives.map((archive) => subjectOf(archive, report));
  return sarifReport([...subjects, gone], { version, firstInput: report.root, grade, read });
}

function subjectOf(
  { findings, effects, notFollowed, members, known, fails }: JudgedArchive,
  { allow }: CollectionReport,
): Subject {
  const news = findings.filter((found) => !found.known);
  const isJudged = known || allow !== undefined;
  if (isJudged && !fails) return { findings: news, isJudged };
  return { findings: news, effects, notFollowed, isJudged, unpacks: members.some(({ withheld }) => !withheld) };
}
