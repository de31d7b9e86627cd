import type { Finding, FindingCode } from "../../core/findings.js";
import type { Colours } from "../colours.js";
import { groupBy } from "../group.js";
import { count, type Report } from "../report.js";
import { findingLine } from "../text.js";
import { type Part, RANKS } from "./screen.js";
import { deservesLine, untoldFindings } from "./untold.js";

/** Dangers that any install script has, and that so give way to its effects. */
const HABITS: ReadonlySet<FindingCode> = new Set(["host-read", "not-simulated", "changes-commands", "background-job"]);
/** Warnings about the one run on the fake host, which lacks a script's downloads and programs. */
const OF_UNPACKING: ReadonlySet<FindingCode> = new Set([
  "stopped-early",
  "command-failed",
  "host-folder",
  "bad-encoding",
  "unknown-content",
]);
const ONE_NAME = /^([^']*(?:'s [^']*)?)('[^']*')([^']*)$/;
const WIDEST_NAMES = 110;

/** The dangers that the effects leave unsaid, then the warnings, then the remarks. */
export function findingParts(report: Report, colours: Colours): Part<string>[] {
  const all = groupBy(untoldFindings(report).filter(deservesLine), ({ message }) => message)
    .map(([first]) => first)
    .sort((a, b) => Number(Boolean(a.conditional)) - Number(Boolean(b.conditional)));
  const isHabit = ({ code }: Finding): boolean => HABITS.has(code) && Boolean(report.effects?.length);
  const isPlain = isPlainScript(report);
  const isAside = ({ code }: Finding): boolean => isPlain && OF_UNPACKING.has(code);
  const partOf = (rank: number, findings: readonly Finding[]): Part<string>[] => {
    const runs = alikeRuns(findings.filter((found) => !isAside(found)));
    const aside = findings.filter(isAside);
    const lines = (most: number): string[] => {
      const shown = runs.length + Math.min(1, aside.length) > most ? most - 1 : runs.length;
      const rest = [...runs.slice(shown).flat(), ...aside];
      const last = rest.length > 0 ? [restLine(rest, shown > 0)] : [];
      return [...runs.slice(0, shown).map((run) => findingLine(joined(run), colours)), ...last];
    };
    return findings.length > 0 ? [{ rank, lines, height: (most) => lines(most).length }] : [];
  };
  const having = (wanted: Finding["severity"]): Finding[] => all.filter(({ severity }) => severity === wanted);
  return [
    ...partOf(
      RANKS.grave,
      having("danger").filter((found) => !isHabit(found)),
    ),
    ...partOf(RANKS.mild, having("danger").filter(isHabit)),
    ...partOf(RANKS.mild, having("warning")),
    ...partOf(RANKS.mild, having("info")),
  ];
}

/** Of a script that has effects and carries no files, no one asks whether it unpacked well. */
export function isPlainScript({ entries, effects = [] }: Report): boolean {
  return effects.length > 0 && entries.every(({ action }) => action === "withhold");
}

/** Findings that differ only in the one name that they quote, as many as fit a line. */
function alikeRuns(findings: readonly Finding[]): Finding[][] {
  const keyOf = (found: Finding): unknown =>
    ONE_NAME.test(found.message) ? `${found.input} ${found.message.replace(ONE_NAME, "$1$3")}` : found;
  return groupBy(findings, keyOf).flatMap((alike) => {
    const runs: Finding[][] = [];
    for (const found of alike) {
      const run = runs.at(-1);
      if (run && namesOf([...run, found]).length <= WIDEST_NAMES) run.push(found);
      else runs.push([found]);
    }
    return runs;
  });
}

function namesOf(run: readonly Finding[]): string {
  return run.map(({ message }) => ONE_NAME.exec(message)?.[2]).join(", ");
}

/** It stands at the place of the first. */
function joined(run: readonly Finding[]): Finding {
  const first = run[0] as Finding;
  return {
    ...first,
    message: first.message.replace(ONE_NAME, (_, before, _name, after) => before + namesOf(run) + after),
  };
}

/** Findings that have no line of their own are still named by their codes. */
function restLine(rest: readonly Finding[], isAfterOthers: boolean): string {
  const codes = groupBy(rest, ({ code }) => code).map(
    (same) => `${same.length > 1 ? `${same.length} ` : ""}${same[0].code}`,
  );
  const noun = rest[0]?.severity === "info" ? "remark" : (rest[0]?.severity as string);
  return `${isAfterOthers ? `And ${count(rest.length, `more ${noun}`)}` : count(rest.length, noun)}: ${codes.join(", ")}.`;
}
