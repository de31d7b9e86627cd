import type { Finding } from "../browser.js";
import { gravestFirst } from "../report/collection/summary.js";
import type { Statement } from "../report/effects/verdict.js";
import { reworded } from "./advice.js";
import { button, type Child, element, folded, longList } from "./elements.js";
import type { Opened, Place, Placed } from "./messages.js";

/** Where the effects or the verdict have said what the dangers come to, those start folded. */
export function findingsSection(opened: Opened, tone: Statement["tone"], view: (place: Place) => void): Child {
  const { findings, effects } = opened;
  if (findings.length === 0) return undefined;
  const item = ({ severity, conditional, message, code, place }: Placed<Finding>): HTMLLIElement =>
    element(
      "li",
      {},
      element("b", { className: severity }, `${severity}${conditional ? " (conditional)" : ""}: `),
      `${reworded(message)} `,
      element("span", { className: "faint" }, `[${code}] `),
      placeButton(place, view),
    );
  const isTold = tone !== "grave" || effects.some(({ needsOptions }) => !needsOptions);
  const sorted = gravestFirst(findings);
  const dangers = isTold ? sorted.filter(({ severity }) => severity === "danger") : [];
  const rest = sorted.slice(dangers.length);
  return [
    element("h2", {}, "Findings"),
    element(
      "div",
      { className: "card list", id: "findings" },
      rest.length > 0 && longList(rest, item, 25),
      dangers.length > 0 && folded(`The findings behind the verdict (${dangers.length})`, longList(dangers, item)),
    ),
  ];
}

export function placeButton(place: Place | undefined, view: (place: Place) => void): Child {
  return place && button(`${place.script}:${place.line}`, () => view(place), "link name");
}
