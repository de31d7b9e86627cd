import { decodeText } from "../core/bytes.js";
import type { Finding } from "../core/findings.js";
import type { Member, TraceEntry } from "../core/members.js";
import { baseName } from "../core/names.js";
import { isLeftOut } from "../core/outcomes.js";
import type { PlanEntry } from "../policy/types.js";
import type { Colours } from "./colours.js";
import { escapeName, escapeText } from "./escape.js";
import { count, type Report, totalsOf } from "./report.js";

const CHECK_COLOURS = { verified: "green", unchecked: "dim", failed: "red", incomplete: "yellow" } as const;
const SEVERITY_COLOURS = { danger: "red", warning: "yellow", info: "dim" } as const;
/** For these dangers a member, or its mode, is left out. */
const CHANGES_RESULT = /^(?:outside-write|outside-link|special-file|set-id|startup-file|deceptive-name)$/;
const TYPE_LETTERS = { file: "-", directory: "d", symlink: "l", special: "?" } as const;
const NOTES: Readonly<Partial<Record<PlanEntry["reason"], string>>> = {
  replace: "replaces the existing file",
  identical: "already there",
  exists: "not written: a different file exists",
  old: "skipped: a file exists",
  newer: "skipped: the existing file is not older",
};

/** The members, then the findings, then one line of totals; an audit has an `opening` before them. */
export function textReport(report: Report, colours: Colours, opening: readonly (readonly string[])[] = []): string {
  const entries = report.entries.filter((entry) => !isLeftOut(entry));
  const width = entries.reduce((most, { member }) => Math.max(most, String(member.size).length), 1);
  const sections = [
    ...opening,
    (report.trace ?? []).map(traceLine),
    entries.map((entry) => memberLine(entry, report.command, width, colours)),
    findingSection(report, colours),
  ].filter((lines) => lines.length > 0);
  const body = sections.map((lines) => `${lines.join("\n")}\n`).join("\n");
  return `${body}${sections.length > 1 ? "\n" : ""}${colours.bold(totalsLine(report, entries))}\n`;
}

/** `extract` runs nothing, so the dangers that left its result alone become one line. */
function findingSection({ command, findings }: Report, colours: Colours): string[] {
  const isAside = ({ severity, conditional, code }: Finding): boolean =>
    command === "extract" && severity === "danger" && (conditional === true || !CHANGES_RESULT.test(code));
  const lines = findings.filter((found) => !isAside(found)).map((found) => findingLines(found, colours));
  const aside = findings.length - lines.length;
  const pointer = `Run as a script, it could do more than unpack (${count(aside, "danger")}); 'safeshar audit' says what.`;
  return aside > 0 ? [...lines, colours.red(pointer)] : lines;
}

/** A finding in the form that editors and CI logs link to its line. */
export function findingLine({ input, line, severity, conditional, message, code }: Finding, colours: Colours): string {
  const place = input === undefined ? "" : `${escapeText(input)}${line === undefined ? "" : `:${line}`}: `;
  const label = colours[SEVERITY_COLOURS[severity]](`${severity}${conditional ? " (conditional)" : ""}:`);
  return `${place}${label} ${escapeText(message)} ${colours.dim(`[${code}]`)}`;
}

/** A finding with its line of the script below it. */
export function findingLines(found: Finding, colours: Colours): string {
  const { source, severity } = found;
  const first = findingLine(found, colours);
  if (!source?.trim() || severity === "info") return first;
  return `${first}\n${colours.dim(`    | ${escapeText(source.replaceAll("\t", " ").trim())}`)}`;
}

function memberLine(entry: PlanEntry, command: Report["command"], width: number, colours: Colours): string {
  const { member } = entry;
  const isFile = member.type === "file";
  const mode = modeText(member.type, command === "extract" ? entry.mode : member.mode);
  const size = (isFile ? String(member.size) : "-").padStart(width);
  const check = isFile ? colours[CHECK_COLOURS[member.check]](member.check.padEnd(10)) : "-".padEnd(10);
  const target = member.target === undefined ? "" : ` -> ${escapeName(decodeText(member.target))}`;
  const name = `${escapeName(entry.name)}${member.type === "directory" ? "/" : target}`;
  const notes = notesOn(entry, command);
  const paint = entry.action === "withhold" || entry.reason === "exists" ? colours.yellow : colours.dim;
  return `${mode}  ${size}  ${check}  ${name}${notes.length > 0 ? paint(`  (${notes.join("; ")})`) : ""}`;
}

function notesOn({ member, action, reason, backup }: PlanEntry, command: Report["command"]): string[] {
  const notes = [
    command === "audit" && checkKinds([member]),
    member.approximate && "approximate",
    member.patches && `patched by ${member.patches.map((patch) => escapeName(baseName(patch))).join(", ")}`,
    action === "withhold" && `withheld: ${reason}`,
    member.type !== "directory" && NOTES[reason],
    backup !== undefined && `backup: ${escapeName(decodeText(backup))}`,
  ];
  return notes.filter((note): note is string => !!note);
}

function modeText(type: Member["type"], mode: number): string {
  let text: string = TYPE_LETTERS[type];
  for (let who = 0; who < 3; who++) {
    const bits = mode >> (6 - 3 * who);
    const letters = mode & (0o4000 >> who) ? (who === 2 ? "Tt" : "Ss") : "-x";
    text += `${bits & 4 ? "r" : "-"}${bits & 2 ? "w" : "-"}${letters[bits & 1]}`;
  }
  return text;
}

function traceLine({ input, line, command, conditional }: TraceEntry): string {
  return `${escapeText(input)}:${line}: ${conditional ? "?" : "+"} ${escapeText(command)}`;
}

export function totalsLine(report: Report, entries: readonly PlanEntry[]): string {
  const totals = totalsOf(entries, report.findings);
  const kinds = checkKinds(entries.map(({ member }) => member).filter(({ check }) => check === "verified"));
  const checks = tally([
    [totals.verified, kinds ? `verified (${kinds})` : "verified"],
    [totals.unchecked, "unchecked"],
    [totals.failed, "failed"],
    [totals.incomplete, "incomplete"],
  ]);
  const alarms = (["danger", "warning"] as const)
    .filter((kind) => totals[kind])
    .map((kind) => count(totals[kind], kind));
  const clauses = [`${count(totals.files, "file")}, ${count(totals.bytes, "byte")}`, checks, outcomes(report)];
  return [...clauses, alarms.join(", ")].filter(Boolean).join("; ");
}

function outcomes({ command, entries, destination = ".", dryRun }: Report): string {
  const files = entries.filter(({ member }) => member.type !== "directory");
  const where = (test: (entry: PlanEntry) => boolean): number => files.filter(test).length;
  const others = tally([
    [where(({ reason }) => reason === "identical"), "already there"],
    [where(({ reason }) => reason === "exists" || reason === "old" || reason === "newer"), "skipped"],
    [where(({ action }) => action === "withhold"), "withheld"],
    [where(isLeftOut), "left out"],
  ]);
  if (command !== "extract") return others;
  const written = `${where(({ action }) => action === "write")} ${dryRun ? "would be written" : "written"}`;
  return `${written} to ${escapeText(destination)}${others && `, ${others}`}`;
}

function checkKinds(members: readonly Member[]): string {
  const kinds = new Set<string>();
  for (const { checks } of members) for (const { kind } of checks) kinds.add(kind);
  return [...kinds].join(", ");
}

function tally(counts: readonly [number, string][]): string {
  return counts.flatMap(([number, label]) => (number > 0 ? `${number} ${label}` : [])).join(", ");
}
