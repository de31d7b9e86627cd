import type { FindingCode } from "../browser.js";
import { statementOf } from "../report/effects/verdict.js";
import { aboutSection } from "./about.js";
import { offers, remediesTaken, reworded } from "./advice.js";
import { allowFileOffer, type EffectActions, effectsSection, riskList } from "./effects.js";
import { type Child, element, longList } from "./elements.js";
import { findingsSection } from "./findings.js";
import { type MemberActions, membersSection } from "./members.js";
import type { Failure, Opened, Remedies, Remedy } from "./messages.js";
import type { Ticks } from "./ticks.js";

interface ResultActions extends EffectActions, MemberActions {
  take(remedy: Remedy): void;
}

/** What the page knows of a result, and the worker does not. */
interface Setting {
  readonly title: string;
  readonly unread: readonly string[];
  readonly remedies: Remedies;
  readonly ticks: Ticks;
}

/** These say that an input, or a piece of one, gave nothing. */
const SKIPS: readonly FindingCode[] = ["input-ignored", "stray-data", "not-unpacked", "unread-encoding"];
const GAPS_AT_FIRST = 6;

export function resultOf(opened: Opened, { title, unread, remedies, ticks }: Setting, actions: ResultActions): Child {
  const { generator, findings, members, about } = opened;
  const { headline, tone, risks } = statementOf(opened);
  const facts = [title, generator && `made by ${generator}`, ...remediesTaken(remedies)];
  const missing = findings.filter(({ code }) => code === "missing-part").map(({ message }) => message);
  const skipped = findings
    .filter(({ code }) => SKIPS.includes(code))
    .map(({ input, line, message }) => `Skipped ${input}${line === undefined ? "" : `:${line}`}. ${reworded(message)}`);
  return [
    element(
      "div",
      { className: `card banner ${tone}` },
      element("p", { className: "verdict status", id: "verdict" }, headline),
      riskList(risks, actions),
      gapList([...missing, ...skipped], unread),
      element("p", { className: "faint" }, facts.filter(Boolean).join(" \u00b7 ")),
    ),
    offers(findings, remedies, actions.take),
    aboutSection(about),
    effectsSection(opened, actions),
    opened.verdict === "dangerous" && allowFileOffer(actions),
    members.length > 0 && membersSection(members, ticks, actions),
    findingsSection(opened, actions.viewPlace),
  ];
}

export function failureOf({ message }: Failure, unread: readonly string[]): Child {
  return element(
    "div",
    { className: "card banner unreadable" },
    element("p", { className: "verdict status", id: "failure" }, `Not opened: ${reworded(message)}.`),
    gapList([], unread),
  );
}

/** What the verdict does not cover. */
function gapList(gaps: readonly string[], unread: readonly string[]): Child {
  const why = (name: string): string =>
    name.endsWith("/") ? "Only the files directly in a folder are read." : "The hidden files of a folder are not read.";
  const all = [...gaps, ...unread.map((name) => `Skipped ${name}. ${why(name)}`)];
  const item = (text: string): HTMLLIElement => element("li", { className: "warning" }, text);
  return all.length > 0 && element("div", { id: "gaps" }, longList(all, item, GAPS_AT_FIRST));
}
