import type { Effect, NotFollowed } from "../../core/effects.js";
import type { Finding, FindingCode } from "../../core/findings.js";
import { baseName } from "../../core/names.js";
import type { Colours } from "../colours.js";
import { escapeText } from "../escape.js";
import { count, type Report } from "../report.js";
import { findingLine, heading, textReport, totalsLine } from "../text.js";
import { placeText, type Row, rowsOf } from "./rows.js";

/** With its other lines, these keep a report within 60. */
const MOST_ROWS = 34;
const MOST_OPTION_ROWS = 4;
const MOST_LINES = 60;
const MOST_NOT_FOLLOWED = 4;
const WIDEST_COLUMN = 96;

/** The table of effects, or the line of what was not followed, tells these better. */
const VAGUE: ReadonlySet<FindingCode> = new Set(["not-simulated", "unresolved-command", "runs-member"]);
/** These are told by an effect of their own line, if there is one. */
const HAS_TARGET: ReadonlySet<FindingCode> = new Set([
  "outside-write",
  "outside-remove",
  "outside-link",
  "network",
  "host-read",
]);
/** Install scripts do these as a matter of course, and exploring follows the search path. */
const HABIT = /^It (?:puts .* on the search path|sets PS4|sends control sequences|removes '\/tmp\/[^*]*', which)/;
/** These come of the downloads and programs that the fake host lacks. */
const OF_FAKE_HOST: ReadonlySet<FindingCode> = new Set([
  "stopped-early",
  "command-failed",
  "host-folder",
  "bad-encoding",
]);

/** The audit on one screen: the verdict, the effects, what was not followed, and any finding that says more. */
export function auditSummary(report: Report, colours: Colours): string {
  const top = [heading(report, colours), effectLines(report, colours, false)].filter((lines) => lines.length > 0);
  const room = Math.min(12, MOST_LINES - top.flat().length - top.length - 4);
  const others = untold(report);
  const shown = others.slice(0, others.length > room ? Math.max(0, room - 1) : room);
  const more = others.length > shown.length ? [`And ${count(others.length - shown.length, "more finding")}.`] : [];
  return paragraphs([
    ...top,
    [...shown.map((found) => findingLine(found, colours)), ...more],
    [lastLine(report, colours)],
  ]);
}

/** Beside effects, the number of dangers says nothing: one command may give a dozen. */
function lastLine(report: Report, colours: Colours): string {
  const { entries, effects = [] } = report;
  const isTold = effects.length > 0 || isWithoutEffects(report);
  const findings = report.findings.filter(({ severity }) => !isTold || severity !== "danger");
  const totals = isPlainScript(report) && isTold ? [] : [totalsLine({ ...report, findings }, entries)];
  const usual = effects.filter(({ needsOptions }) => !needsOptions).length;
  const all = [...(usual > 0 ? [count(usual, "effect")] : []), ...totals].join("; ");
  return `${all && `${colours.bold(all)}. `}--verbose lists every effect, finding and member.`;
}

/** Of a script that carries no files, no one asks whether it unpacked well. */
function isPlainScript({ entries }: Report): boolean {
  return entries.every(({ action }) => action === "withhold");
}

/** Every effect, member and finding. */
export function verboseAudit(report: Report, colours: Colours): string {
  return textReport(report, colours, effectLines(report, colours, true));
}

export function notFollowedText(all: readonly NotFollowed[], most = MOST_NOT_FOLLOWED): string {
  const texts = all
    .slice(0, most)
    .map((one) => `${escapeText(one.subject.slice(0, 80))}, ${one.reason} (${placeText(one)})`);
  return `Not followed: ${texts.join("; ")}${all.length > most ? `; and ${all.length - most} more` : ""}.`;
}

/** An option that names a folder leads there, and a file that is changed is often read first. */
function tellsNothing({ kind, target, needsOptions }: Effect, all: readonly Effect[]): boolean {
  if (needsOptions && kind === "write" && /^[*/]+$/.test(target)) return true;
  return kind === "read" && all.some((other) => other.kind === "profile" && other.target === target);
}

function effectLines({ effects = [], notFollowed = [] }: Report, colours: Colours, isWhole: boolean): string[] {
  const profiles = effects.filter(({ kind }) => kind === "profile");
  const shown = isWhole ? effects : effects.filter((effect) => !tellsNothing(effect, profiles));
  const usual = shown.filter(({ needsOptions }) => !needsOptions);
  const optional = shown.filter(({ needsOptions }) => needsOptions);
  const usualRows = rowsOf(usual, isWhole ? Number.POSITIVE_INFINITY : MOST_ROWS);
  const optionRows = rowsOf(optional, isWhole ? Number.POSITIVE_INFINITY : MOST_OPTION_ROWS);
  // A mark on every row tells none from another.
  const isAllOpen = usualRows.every(({ conditional }) => conditional);
  const unmarked = (row: Row): Row => ({ ...row, conditional: false });
  const line = tableLine([...usualRows, ...optionRows], colours);
  const would = `${actorOf(usual)} would${isAllOpen ? ", depending on the host or on an answer" : ""}:`;
  const unseen = isWhole ? notFollowed : notFollowed.filter(({ needsOptions }) => !needsOptions);
  return [
    ...(usual.length > 0 ? [would, ...(isAllOpen ? usualRows.map(unmarked) : usualRows).map(line)] : []),
    ...(optional.length > 0 ? ["Given options, it could:", ...optionRows.map(unmarked).map(line)] : []),
    ...(!isAllOpen && usualRows.some(({ conditional }) => conditional)
      ? [colours.dim("? depends on the host or on an answer.")]
      : []),
    ...(unseen.length > 0 ? [notFollowedText(unseen, isWhole ? unseen.length : undefined)] : []),
  ];
}

function tableLine(rows: readonly Row[], colours: Colours): (row: Row) => string {
  const widest = (texts: string[]): number =>
    texts.reduce((most, { length }) => (length > WIDEST_COLUMN ? most : Math.max(most, length)), 0);
  const verbs = widest(rows.map(({ verb }) => verb));
  const targets = widest(rows.map((row) => row.targets));
  return (row) =>
    `  ${colours.bold(row.verb.padEnd(verbs))} ${row.conditional ? "?" : " "} ${row.targets.padEnd(targets)}   ${colours.dim(row.place)}`;
}

function actorOf(effects: readonly Effect[]): string {
  const inputs = new Set(effects.map(({ input }) => input));
  const outer = inputs.size > 1 ? `These ${inputs.size} inputs` : escapeText(baseName([...inputs].join()));
  const known = effects.filter(({ kind }) => kind !== "unknown");
  const [member, ...others] = new Set((known.length > 0 ? known : effects).map((effect) => effect.member));
  if (others.length > 0) return `${outer}, with the scripts that it starts,`;
  return member === undefined ? outer : `${escapeText(member)}, started by ${outer},`;
}

/** The warnings, and the dangers that the effects leave unsaid; the certain ones first. */
function untold(report: Report): Finding[] {
  const { findings, generator, effects = [], notFollowed = [] } = report;
  const found = [...effects, ...notFollowed];
  const isExplored = found.length > 0 || isWithoutEffects(report);
  const hasUsual = found.some(({ needsOptions }) => !needsOptions);
  const hasOwnEffects = effects.some(({ kind, member }) => kind !== "unknown" && member === undefined);
  const isPlain = isPlainScript(report);
  const isTold = (one: Finding): boolean => {
    const { code, severity, conditional, message } = one;
    if (!isExplored) return false;
    if (severity !== "danger")
      return hasOwnEffects && (isPlain ? !/syntax|cut-off/.test(code) : !generator && OF_FAKE_HOST.has(code));
    if (hasOwnEffects && isPlain && HABIT.test(message)) return true;
    if (isOfAnyInstaller(one, findings) || (VAGUE.has(code) && (hasUsual || conditional))) return true;
    if (conditional && hasOwnEffects && !/name|startup|set-id/.test(code)) return true;
    return HAS_TARGET.has(code) && hasOwnEffects && !message.endsWith("left out.");
  };
  const alarms = findings.filter((one) => one.severity !== "info" && !isTold(one));
  const distinct = [...new Map(alarms.reverse().map((one) => [one.message, one])).values()].reverse();
  const rank = ({ severity, conditional }: Finding): number =>
    (severity === "danger" ? 0 : 2) + Number(Boolean(conditional));
  return distinct.sort((a, b) => rank(a) - rank(b));
}

function paragraphs(sections: readonly (readonly string[])[]): string {
  return sections.flatMap((lines) => (lines.length > 0 ? `${lines.join("\n")}\n` : [])).join("\n");
}

/** Whether a finding says only that an installer has a header and a start-up command, as any has. */
function isOfAnyInstaller({ code, conditional }: Finding, findings: readonly Finding[]): boolean {
  if (code === "startup-command" || code === "installer-branches") return true;
  return code === "runs-member" && conditional === true && findings.some((one) => one.code === "startup-command");
}

/** Whether the only danger is that an installer starts a script, which was followed and does nothing. */
function isWithoutEffects({ verdict, findings, effects = [], notFollowed = [] }: Report): boolean {
  return (
    verdict === "dangerous" &&
    [...effects, ...notFollowed].every(({ needsOptions }) => needsOptions) &&
    findings.some(({ code }) => code === "startup-command") &&
    findings.every((one) => one.severity === "info" || isOfAnyInstaller(one, findings))
  );
}
