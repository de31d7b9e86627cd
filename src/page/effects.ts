import type { Effect, NotFollowed } from "../browser.js";
import { effectVerb } from "../core/effects.js";
import type { RiskLine } from "../report/effects/risks.js";
import { button, type Child, element, folded, longList, verbatim } from "./elements.js";
import { placeButton } from "./findings.js";
import type { Opened, Place, Placed } from "./messages.js";

export interface EffectActions {
  viewPlace(place: Place): void;
  saveAllowFile(): void;
}

type Group = [Placed<Effect>, ...Placed<Effect>[]];

const ROWS_AT_FIRST = 25;

export function riskList(risks: readonly RiskLine[], { viewPlace }: EffectActions): Child {
  const item = ({ condition, consequence, effect }: RiskLine): HTMLLIElement =>
    element(
      "li",
      { className: "risk" },
      element("span", {}, condition && `${condition}, `, `${consequence} `, element("code", {}, effect.target)),
      placeButton((effect as Placed<Effect>).place, viewPlace),
    );
  return risks.length > 0 && element("div", { id: "risks" }, longList(risks, item, ROWS_AT_FIRST));
}

/** Effects come gravest first. Those that need arguments are folded. */
export function effectsSection({ effects, notFollowed }: Opened, actions: EffectActions): Child {
  if (effects.length === 0 && notFollowed.length === 0) return undefined;
  // If every effect is conditional, the mark is left off the rows, since it would not tell them apart.
  const usualEffects = effects.filter(({ needsOptions }) => !needsOptions);
  const isAllOpen = usualEffects.length > 0 && usualEffects.every(({ conditional }) => conditional);
  const row = (verb: string, targets: Child, place: Place | undefined): HTMLLIElement =>
    element(
      "li",
      { className: "effect" },
      element("span", {}, verb),
      element("span", { className: "targets" }, targets),
      placeButton(place, actions.viewPlace),
    );
  const effectRow = (group: Group): HTMLLIElement => {
    const { conditional, when, text, place } = group[0];
    const condition = when ? `if ${when}` : conditional && !isAllOpen && "on some hosts or answers";
    const targets = [
      group.map(({ target }) => element("code", {}, target)),
      condition && element("small", { className: "faint" }, condition),
      text && verbatim("pre", text.trimEnd()),
    ];
    return row(effectVerb(group[0]), targets, place);
  };
  const unseenRow = ({ subject, reason, place }: Placed<NotFollowed>): HTMLLIElement =>
    row("not followed", [element("code", {}, subject), element("small", { className: "faint" }, reason)], place);
  const lists = (withOptions: boolean): HTMLElement[] => {
    const found = effects.filter(({ needsOptions }) => needsOptions === withOptions);
    const unseen = notFollowed.filter(({ needsOptions }) => needsOptions === withOptions);
    const both = [longList(grouped(found), effectRow, ROWS_AT_FIRST), longList(unseen, unseenRow, ROWS_AT_FIRST)];
    return both.filter((list) => list.hasChildNodes());
  };
  const usual = lists(false);
  const optional = [...effects, ...notFollowed].filter(({ needsOptions }) => needsOptions).length;
  return [
    element("h2", {}, `If it were run, it would${isAllOpen ? ", depending on the host or on an answer" : ""}`),
    element(
      "div",
      { className: "card list", id: "effects" },
      usual.length > 0 ? usual : element("p", {}, "do nothing that was found, outside its own folder."),
      optional > 0 && folded(`Only with command-line options (${optional})`, lists(true)),
    ),
    legend([
      ...effects.map(({ target, text = "" }) => `${target} ${text}`),
      ...notFollowed.map(({ subject }) => subject),
    ]),
  ];
}

export function allowFileOffer({ saveAllowFile }: EffectActions): Child {
  const why = "It lists what this does as rules, so that CI can fail a later version that does more.";
  return element(
    "p",
    { className: "tools" },
    button("Save an allow file", saveAllowFile),
    element("span", { className: "faint" }, why),
  );
}

/** One command that installs twelve packages is one row. */
function grouped(effects: readonly Placed<Effect>[]): Group[] {
  const groups = new Map<string, Group>();
  for (const effect of effects) {
    const { conditional, when, text, place } = effect;
    const key = JSON.stringify([effectVerb(effect), conditional, when, text, place?.id]);
    if (!groups.get(key)?.push(effect)) groups.set(key, [effect]);
  }
  return [...groups.values()];
}

function legend(texts: readonly string[]): Child {
  const signs = [
    ["*", " stands for a part that is known only when the script runs. "],
    ["~", " is your home folder."],
  ].filter(([sign = ""]) => texts.some((text) => text.includes(sign)));
  const words = signs.map(([sign, meaning]) => [element("code", {}, sign), meaning]);
  return signs.length > 0 && element("p", { className: "faint", id: "legend" }, words);
}
