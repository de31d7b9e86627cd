import type { Uncovered } from "../audit/gate/types.js";
import { type Effect, effectVerb, type NotFollowed } from "../core/effects.js";
import type { Finding } from "../core/findings.js";
import { shortened } from "./effects/fold.js";
import { placeOfEffect, type RiskLine, riskLines } from "./effects/risks.js";
import { deservesLine, type Found, untoldFindings } from "./effects/untold.js";
import { statementOf } from "./effects/verdict.js";
import { excerpt, obeyedText, settingOf } from "./effects/written.js";
import { escapeText } from "./escape.js";
import { outcomeOf } from "./gate.js";
import { groupBy } from "./group.js";
import { count, type Gate, type Report } from "./report.js";
import { totalsLine } from "./text.js";

// A stranger's text stands only in code spans, where it can make no link, image, mention or HTML. There are no
// tables, since renderers disagree on where a cell with a backslash and a bar ends.

/** A comment on a pull request may have 65,536 characters. */
const MOST_CHARACTERS = 60_000;
const MOST_WRITTEN_LINES = 12;
const LONGEST_SPAN = 1000;

/** An audit for a job's summary or a pull request. */
export function auditMarkdown(report: Report): string {
  const { verdict, grade, gate, entries } = report;
  const lines = gate ? gateLines(gate) : foundLines(report);
  if (gate || !verdict || !grade) return withinLimit(lines);
  const { label, headline } = statementOf({ ...report, verdict, grade });
  // Only this headline names something of the script's.
  const title = grade === "harmful" ? `${label}: ${code(headline.slice(label.length + 2))}` : headline;
  const totals = entries.length > 0 ? ["", `It unpacks ${totalsLine({ ...report, findings: [] }, entries)}.`] : [];
  return withinLimit([`### ${title}`, ...lines, ...totals]);
}

/** Lists of the risks, the findings, what was not followed, and the effects: the gravest first, in case of a cut. */
export function foundLines(found: Found): string[] {
  const { effects = [], notFollowed = [] } = found;
  const findings = untoldFindings(found).filter(deservesLine);
  const bySeverity = ["danger", "warning", "info"].flatMap((wanted) =>
    findings.filter((one) => one.severity === wanted),
  );
  return [
    ...list("Risks", riskLines(effects).map(riskItem)),
    ...list("Findings", bySeverity.map(findingItem)),
    ...list("Not followed", notFollowed.map(notFollowedItem)),
    ...list("It would", effectItems(effects.filter(({ needsOptions }) => !needsOptions))),
    ...list("Given options, it could", effectItems(effects.filter(({ needsOptions }) => needsOptions))),
  ];
}

/** Cuts at the end of a line, and says so. */
export function withinLimit(lines: readonly string[]): string {
  let length = 0;
  const end = lines.findIndex((line) => {
    length += line.length + 1;
    return length > MOST_CHARACTERS;
  });
  const note = `${count(lines.length - end, "more line")} had no room; \`--format json\` has all.`;
  return `${(end < 0 ? lines : [...lines.slice(0, end), "", note]).join("\n")}\n`;
}

/** Any text as one code span, whose fence is longer than each run of backticks in it. */
export function code(text: string): string {
  const shown = escapeText(text.length > LONGEST_SPAN ? `${text.slice(0, LONGEST_SPAN)}...` : text) || " ";
  const longest = (shown.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length), 0);
  const fence = "`".repeat(longest + 1);
  const padding = longest > 0 ? " " : "";
  return `${fence}${padding}${shown}${padding}${fence}`;
}

export function findingItem({ severity, conditional, message, code: name, input, line }: Finding): string {
  const place = input === undefined ? "" : ` at ${code(line === undefined ? input : `${input}:${line}`)}`;
  return `- **${severity}**${conditional ? " (conditional)" : ""}: ${code(message)}${place} (${name})`;
}

function list(title: string, items: readonly string[]): string[] {
  return items.length > 0 ? ["", `**${title}**`, "", ...items] : [];
}

function riskItem({ risk, condition, consequence, effect, place }: RiskLine): string {
  return `- **${risk}**: ${condition ? `${code(condition)}, ` : ""}${consequence} ${code(effect.target)} at ${code(place)}`;
}

function notFollowedItem(one: NotFollowed): string {
  return `- ${one.needsOptions ? "given options, " : ""}${code(`${one.subject}, ${one.reason}`)} at ${code(placeOfEffect(one))}`;
}

function effectItems(effects: readonly Effect[]): string[] {
  const isAllOpen = effects.every(({ conditional }) => conditional);
  return groupBy(effects, effectVerb).flatMap((same) => [
    `- ${effectVerb(same[0])}`,
    ...same.flatMap((effect) => [
      `  - ${code(effect.target + settingOf(effect))} at ${code(placeOfEffect(effect))}${effect.conditional && !isAllOpen ? ", on some hosts or answers" : ""}`,
      ...writtenItems(obeyedText(effect)).map((item) => `  ${item}`),
    ]),
  ]);
}

function writtenItems(text = ""): string[] {
  const { lines, leftOut } = excerpt(text, MOST_WRITTEN_LINES);
  const items = [
    ...lines.map((line) => code(shortened(line))),
    ...(leftOut > 0 ? [`and ${count(leftOut, "more line")}`] : []),
  ];
  return items.map((item) => `  - ${item}`);
}

function gateLines(gate: Gate): string[] {
  const { by, uncovered } = gate;
  const rules = by === "allow" ? [...new Set(uncovered.flatMap(({ rule }) => rule ?? []))] : [];
  return [
    `### ${outcomeOf(gate, code)}`,
    ...list(by === "allow" ? "Not covered" : "New", uncovered.flatMap(uncoveredItems)),
    ...list(
      "Rules that would allow it",
      rules.map((rule) => `- ${code(rule)}`),
    ),
    ...unusedList(gate),
  ];
}

export function unusedList({ file, unused }: Pick<Gate, "file" | "unused">): string[] {
  return list(
    "Rules that nothing uses",
    unused.map(({ line, text }) => `- ${code(text)} at ${code(`${file}:${line}`)}`),
  );
}

function uncoveredItems({ effect, notFollowed, finding, reason }: Uncovered): string[] {
  const risks = effect?.risks?.map((risk) => ` **${risk}**`).join(",") ?? "";
  const items = [
    effect && `- ${effectVerb(effect)} ${code(effect.target)} at ${code(placeOfEffect(effect))}${risks}`,
    notFollowed && notFollowedItem(notFollowed).replace("- ", "- not followed: "),
    finding && findingItem(finding),
  ];
  return [`${items.find(Boolean)}: ${code(reason)}`, ...writtenItems((effect ?? notFollowed)?.text)];
}
