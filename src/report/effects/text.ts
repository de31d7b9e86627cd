import type { NotFollowed, Risk } from "../../core/effects.js";
import type { Colours } from "../colours.js";
import { escapeText } from "../escape.js";
import { groupBy } from "../group.js";
import { count, type Report } from "../report.js";
import { textReport, totalsLine } from "../text.js";
import { findingParts, isPlainScript } from "./findings.js";
import { isGrave, shortened } from "./fold.js";
import { placeOfEffect, riskLines } from "./risks.js";
import { effectRows, heightOf, type Row, riskRows, wholeRows } from "./rows.js";
import { type Part, RANKS, shareOut } from "./screen.js";
import { type Group, listLines, sectionsOf, tableLines } from "./table.js";
import { statementOf } from "./verdict.js";
import { excerpt } from "./written.js";

const MOST_LINES = 60;
/** The headline, the last line, the heading of what was not followed, the key to `?`, and three blank lines. */
const FRAME = 7;
const LONGEST_COMMAND = 60;
const TONE_COLOURS = { good: "green", caution: "yellow", grave: "red" } as const;

const ALARMING: ReadonlySet<Risk> = new Set(["wipes", "secrets", "grants-access", "hidden"]);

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
  const rows = all
    .toSorted((a, b) => Number(a.needsOptions) - Number(b.needsOptions))
    .map((one): Row => {
      const { needsOptions, subject, reason, text = "" } = one;
      const [command] = excerpt(text, 1).lines;
      const shown =
        command && command !== subject
          ? `: ${command.length > LONGEST_COMMAND ? `${command.slice(0, LONGEST_COMMAND)}...` : command}`
          : "";
      const targets = `${needsOptions ? "given options, " : ""}${shortened(subject)}, ${shortened(reason)}${shown}`;
      return { targets, place: shortened(placeOfEffect(one)), conditional: false, written: [] };
    });
  const distinct = groupBy(rows, ({ targets, place }) => `${targets} ${place}`).map(([first]) => first);
  const more = distinct.length > most ? `; and ${distinct.length - most} more` : "";
  return distinct
    .slice(0, most)
    .map((row, index) => (index === most - 1 ? { ...row, targets: row.targets + more } : row));
}

function notFollowedLines(rows: readonly Row[], colours: Colours): string[] {
  return rows.length > 0 ? ["Not followed:", ...listLines(rows, colours)] : [];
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
