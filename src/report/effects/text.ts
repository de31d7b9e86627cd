import type { NotFollowed, Risk } from "../../core/effects.js";
import type { Finding, FindingCode } from "../../core/findings.js";
import type { Colours } from "../colours.js";
import { escapeText } from "../escape.js";
import { groupBy } from "../group.js";
import { count, type Report } from "../report.js";
import { findingLine, textReport, totalsLine } from "../text.js";
import { isGrave, shortened } from "./fold.js";
import { placeOfEffect, riskLines } from "./risks.js";
import { effectRows, heightOf, type Row, riskRows, wholeRows } from "./rows.js";
import { type Block, shareOut } from "./screen.js";
import { type Group, listLines, sectionsOf, tableLines } from "./table.js";
import { deservesLine, untoldFindings } from "./untold.js";
import { statementOf } from "./verdict.js";

/** A block with its lines. */
interface Part<Line> extends Block {
  lines(most: number): Line[];
}

const MOST_LINES = 60;
/** The headline, the last line, the heading of what was not followed, the key to `?`, and three blank lines. */
const FRAME = 7;
const TONE_COLOURS = { good: "green", caution: "yellow", grave: "red" } as const;

/** The order in which the screen is shared out. */
const RANKS = { alarming: 0, grave: 1, mild: 2, optional: 3 } as const;
const ALARMING: ReadonlySet<Risk> = new Set(["wipes", "secrets", "grants-access", "hidden"]);
/** Warnings about the one run on the fake host, which lacks a script's downloads and programs. */
const OF_UNPACKING: ReadonlySet<FindingCode> = new Set([
  "stopped-early",
  "command-failed",
  "host-folder",
  "bad-encoding",
  "unknown-content",
]);

/** The audit on one screen: the grade, the risks, the effects, what was not followed, and any finding that says more. */
export function auditSummary(report: Report, colours: Colours): string {
  const { effects = [], notFollowed = [] } = report;
  const risks = groupBy(riskLines(effects), ({ risk }) => risk).map((same) =>
    partOf(ALARMING.has(same[0].risk) ? RANKS.alarming : RANKS.grave, (most) => riskRows(same, most)),
  );
  const sections = sectionsOf(effects, false);
  const groups = new Map(sections.flatMap((section) => section.groups).map((group) => [group, groupPart(group)]));
  const unseen = notFollowed.length > 0 ? [partOf(RANKS.grave, (most) => notFollowedRows(notFollowed, most))] : [];
  const findings = findingParts(report, colours);
  const room = MOST_LINES - FRAME - sections.length - generatorLine(report).length;
  const shares = shareOut([...risks, ...groups.values(), ...unseen, ...findings], room);
  const linesOf = <Line>(part: Part<Line>): Line[] => part.lines(shares.get(part) ?? 1);
  return paragraphs([
    [...headline(report, colours), ...listLines(risks.flatMap(linesOf), colours), ...generatorLine(report)],
    [
      ...tableLines(sections, (group) => linesOf(groups.get(group) as Part<Row>), colours),
      ...notFollowedLines(unseen.flatMap(linesOf), colours),
    ],
    findings.flatMap(linesOf),
    [lastLine(report, colours)],
  ]);
}

/** Every risk, effect, member and finding. */
export function verboseAudit(report: Report, colours: Colours): string {
  const risks = riskLines(report.effects ?? []).map(({ sentence, place }) => ({ targets: sentence, place }));
  const heading = [...headline(report, colours), ...listLines(risks, colours), ...generatorLine(report)];
  return textReport(report, colours, [heading, effectLines(report, colours)]);
}

/** Every effect, and all that was not followed. */
function effectLines({ effects = [], notFollowed = [] }: Report, colours: Colours): string[] {
  return [
    ...tableLines(sectionsOf(effects, true), (group) => wholeRows(group.effects), colours),
    ...notFollowedLines(notFollowedRows(notFollowed, notFollowed.length), colours),
  ];
}

function headline(report: Report, colours: Colours): string[] {
  const { verdict, grade } = report;
  if (!verdict || !grade) return [];
  const statement = statementOf({ ...report, verdict, grade });
  return [colours.bold(colours[TONE_COLOURS[statement.tone]](escapeText(statement.headline)))];
}

function generatorLine({ generator }: Report): string[] {
  return generator ? [`Generator: ${escapeText(generator)}`] : [];
}

function partOf(rank: number, lines: (most: number) => Row[]): Part<Row> {
  return { rank, lines, height: (most) => heightOf(lines(most)) };
}

function groupPart({ effects }: Group): Part<Row> {
  const isUsual = !effects[0].needsOptions;
  const ranks = effects.some(isGrave) ? [RANKS.mild, RANKS.grave] : [RANKS.optional, RANKS.mild];
  return partOf(ranks[Number(isUsual)] as number, (most) => effectRows(effects, most));
}

function notFollowedRows(all: readonly NotFollowed[], most: number): Row[] {
  const sorted = all.toSorted((a, b) => Number(a.needsOptions) - Number(b.needsOptions));
  return sorted.slice(0, most).map((one, index) => {
    const more = index === most - 1 && all.length > most ? `; and ${all.length - most} more` : "";
    const targets = `${one.needsOptions ? "given options, " : ""}${shortened(one.subject)}, ${shortened(one.reason)}${more}`;
    return { targets, place: shortened(placeOfEffect(one)), conditional: false, written: [] };
  });
}

function notFollowedLines(rows: readonly Row[], colours: Colours): string[] {
  return rows.length > 0 ? ["Not followed:", ...listLines(rows, colours)] : [];
}

/** The dangers that the effects leave unsaid, then the warnings, then the remarks. */
function findingParts(report: Report, colours: Colours): Part<string>[] {
  const alarms = untoldFindings(report).filter(deservesLine);
  const distinct = groupBy(alarms, ({ message }) => message).map(([first]) => first);
  const isAside = ({ code }: Finding): boolean => isPlainScript(report) && OF_UNPACKING.has(code);
  const ranks = { danger: RANKS.grave, warning: RANKS.mild, info: RANKS.mild };
  return (["danger", "warning", "info"] as const).flatMap((severity) => {
    const same = distinct
      .filter((found) => found.severity === severity)
      .sort(
        (a, b) =>
          Number(isAside(a)) - Number(isAside(b)) || Number(Boolean(a.conditional)) - Number(Boolean(b.conditional)),
      );
    const wanted = same.filter((found) => !isAside(found)).length;
    const lines = (most: number): string[] => {
      const shown = Math.min(wanted, same.length > most ? most - 1 : most);
      const rest = same.length > shown ? [restLine(same.slice(shown), shown > 0)] : [];
      return [...same.slice(0, shown).map((found) => findingLine(found, colours)), ...rest];
    };
    return same.length > 0 ? { rank: ranks[severity], lines, height: (most) => lines(most).length } : [];
  });
}

/** Of a script that has effects and carries no files, no one asks whether it unpacked well. */
function isPlainScript({ entries, effects = [] }: Report): boolean {
  return effects.length > 0 && entries.every(({ action }) => action === "withhold");
}

/** Findings that have no room are still named by their codes. */
function restLine(rest: readonly Finding[], isAfterOthers: boolean): string {
  const codes = groupBy(rest, ({ code }) => code).map(
    (same) => `${same.length > 1 ? `${same.length} ` : ""}${same[0].code}`,
  );
  const noun = rest[0]?.severity === "info" ? "remark" : (rest[0]?.severity as string);
  return `${isAfterOthers ? `And ${count(rest.length, `more ${noun}`)}` : count(rest.length, noun)}: ${codes.join(", ")}.`;
}

/** Beside effects, the number of dangers says nothing: one command may give a dozen. */
function lastLine(report: Report, colours: Colours): string {
  const { entries, effects = [] } = report;
  const findings = report.findings.filter(({ severity }) => effects.length === 0 || severity !== "danger");
  const all = [
    effects.length > 0 && count(effects.length, "effect"),
    !isPlainScript(report) && totalsLine({ ...report, findings }, entries),
  ];
  return `${colours.bold(all.filter(Boolean).join("; "))}. --verbose lists every effect, finding and member.`;
}

function paragraphs(sections: readonly (readonly string[])[]): string {
  return sections.flatMap((lines) => (lines.length > 0 ? `${lines.join("\n")}\n` : [])).join("\n");
}
