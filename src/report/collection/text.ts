import type {
  CollectionReport,
  ExtractedArchive,
  ExtractionReport,
  JudgedArchive,
  Status,
} from "../../collection/types.js";
import type { Finding } from "../../core/findings.js";
import { reaches } from "../../core/outcomes.js";
import type { Colours } from "../colours.js";
import { escapeName, escapeText } from "../escape.js";
import { unusedLines } from "../gate.js";
import { count } from "../report.js";
import { findingLines } from "../text.js";
import { BLIND_BASELINE, describeScope, describeVerdict, gravestFirst } from "./summary.js";

/** One broken archive can have hundreds, which would bury the other archives. */
const MOST_FINDINGS = 5;
const LABEL_WIDTH = "unsupported".length;

/** The archives that need attention, then the totals. What the baseline knows is only counted. */
export function checkText(report: CollectionReport, colours: Colours): string {
  const blocks = [
    ...report.archives.flatMap((archive) => checkedBlock(archive, colours)),
    ...report.gone.map(({ name, finding }) => block(heading("gone", name, colours), [finding], colours)),
  ];
  const verdict = colours.bold(colours[report.fails ? "red" : "green"](describeVerdict(report)));
  const notes = [
    ...(report.allow ? unusedLines(report.allow.unused, report.allow.file) : []),
    ...(report.isBaselineBlind ? [BLIND_BASELINE] : []),
  ].map((line) => `${line}\n`);
  return `${blocks.join("")}${notes.join("")}Checked ${describeScope(report)}.\n${verdict}\n`;
}

export function extractionText(report: ExtractionReport, colours: Colours): string {
  const { archives, dryRun, destination } = report;
  const total = (field: "written" | "skipped" | "withheld"): number =>
    archives.reduce((sum, archive) => sum + archive[field], 0);
  const troubled = archives.filter(({ ok }) => !ok).length;
  const outcome = [
    `${count(total("written"), "file")} ${dryRun ? "would be written" : "written"} to ${escapeText(destination)}`,
    ...(["skipped", "withheld"] as const).filter(total).map((field) => `${total(field)} ${field}`),
  ].join(", ");
  const attention = troubled > 0 ? `; ${count(troubled, "archive")} to look at` : "";
  const planned = dryRun ? archives.map((archive) => plannedLine(archive)) : [];
  const totals = `Found ${describeScope(report)}.\n${colours.bold(`${outcome}${attention}.`)}\n`;
  return extractionAlarms(report, colours) + planned.join("") + patchLines(report) + totals;
}

function patchLines({ archives, strayPatches = [] }: ExtractionReport): string {
  const codes = archives.flatMap(({ findings }) => findings.map(({ code }) => code));
  const applied = codes.filter((code) => code === "patch-applied").length;
  const strays = strayPatches.slice(0, MOST_FINDINGS).map(escapeName).join(", ");
  const more = strayPatches.length > MOST_FINDINGS ? ` and ${strayPatches.length - MOST_FINDINGS} more patches` : "";
  const unpatched = codes.filter((code) => code === "patch-passed-over").length;
  return [
    ...(strayPatches.length > 0 ? [`Not applied, since they name no archive beside them: ${strays}${more}.`] : []),
    ...(applied > 0 ? [`Patches applied: ${applied}.`] : []),
    ...(unpatched > 0
      ? [`Patches for ${count(unpatched, "archive")} were passed over; --apply-patches applies them.`]
      : []),
  ]
    .map((line) => `${line}\n`)
    .join("");
}

export function extractionAlarms({ archives }: ExtractionReport, colours: Colours): string {
  return archives
    .map(({ name, status, findings, error }) => {
      const alarms = findings.filter((found) => reaches(found, "warning"));
      if (alarms.length === 0 && error === undefined) return "";
      const title = heading(status, name, colours);
      return block(error ? `${title}\n  ${colours.red("not written:")} ${escapeText(error)}` : title, alarms, colours);
    })
    .join("");
}

function plannedLine({ name, destination, written }: ExtractedArchive): string {
  return `${escapeName(name)} -> ${escapeName(destination)}/ (${count(written, "file")})\n`;
}

function checkedBlock({ name, status, findings }: JudgedArchive, colours: Colours): string[] {
  const news = findings.filter((found) => !found.known && reaches(found, "warning"));
  const label = status === "ok" ? "changed" : status;
  return news.length > 0 ? [block(heading(label, name, colours), news, colours)] : [];
}

function heading(label: Status | "changed" | "gone", name: string, colours: Colours): string {
  const paint = colours[label === "dangerous" ? "red" : label === "ok" ? "green" : "yellow"];
  return colours.bold(`${paint(label.padEnd(LABEL_WIDTH))} ${escapeName(name)}`);
}

function block(title: string, findings: readonly Finding[], colours: Colours): string {
  const lines = gravestFirst(findings)
    .slice(0, MOST_FINDINGS)
    .flatMap((found) => findingLines(found, colours).split("\n"));
  const more = findings.length - MOST_FINDINGS;
  if (more > 0) lines.push(colours.dim(`and ${more} more; --format json has them all`));
  return `${[title, ...lines].join("\n  ")}\n\n`;
}
