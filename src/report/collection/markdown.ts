import type { CollectionReport, JudgedArchive } from "../../collection/types.js";
import { GRADES } from "../../core/effects.js";
import { reaches } from "../../core/outcomes.js";
import { code, findingItem, foundLines, unusedList, withinLimit } from "../markdown.js";
import { BLIND_BASELINE, describeScope, describeVerdict, gravestFirst } from "./summary.js";

/** Beyond this, one archive would use up the room of the others. */
const MOST_LINES = 40;

/** The outcome, then the archives that need attention, the gravest first. What the baseline knows is only counted. */
export function checkMarkdown(report: CollectionReport): string {
  const rank = ({ fails, grade = "contained" }: JudgedArchive): number =>
    Number(fails) * GRADES.length + GRADES.indexOf(grade);
  return withinLimit([
    `### ${describeVerdict(report)}`,
    "",
    `Checked ${describeScope(report)}.`,
    ...(report.isBaselineBlind ? [BLIND_BASELINE] : []),
    ...report.gone.flatMap(({ name }) => ["", `#### gone: ${code(name)}`]),
    ...report.archives.toSorted((a, b) => rank(b) - rank(a)).flatMap((archive) => archiveLines(archive, report)),
    ...(report.allow ? unusedList(report.allow) : []),
  ]);
}

function archiveLines(archive: JudgedArchive, { allow }: CollectionReport): string[] {
  const { name, status, grade, findings, known } = archive;
  const news = findings.filter((found) => !found.known && reaches(found, "warning"));
  if (news.length === 0) return [];
  const isJudged = known || allow !== undefined;
  const lines = isJudged ? ["", ...gravestFirst(news).map(findingItem)] : foundLines(archive);
  const more =
    lines.length > MOST_LINES ? ["", `And ${lines.length - MOST_LINES} more lines; \`--format json\` has all.`] : [];
  const reach = grade && grade !== "contained" ? ` (grade: ${grade})` : "";
  return [
    "",
    `#### ${status === "ok" ? "changed" : status}${reach}: ${code(name)}`,
    ...lines.slice(0, MOST_LINES),
    ...more,
  ];
}
