import type { Finding } from "../browser.js";
import { gravestFirst } from "../report/collection/summary.js";
import { untoldFindings } from "../report/effects/untold.js";
import { reworded } from "./advice.js";
import { button, type Child, element, folded, longList } from "./elements.js";
import type { Opened, Place, Placed } from "./messages.js";

/** As in the command's summary, the dangers that the effects tell better are kept out of the way. */
export function findingsSection(opened: Opened, view: (place: Place) => void): Child {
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
  const isAside = ({ severity, conditional }: Finding): boolean =>
    effects.length > 0 && severity === "danger" && !!conditional;
  const untold = new Set(untoldFindings(opened).filter((found) => !isAside(found)));
  const sorted = gravestFirst(findings);
  const [rest, told] = [sorted.filter((found) => untold.has(found)), sorted.filter((found) => !untold.has(found))];
  return [
    element("h2", {}, "Findings"),
    element(
      "div",
      { className: "card list", id: "findings" },
      rest.length > 0 && longList(rest, item, 25),
      told.length > 0 && folded(`The dangers behind these effects (${told.length})`, longList(told, item)),
    ),
  ];
}

export function placeButton(place: Place | undefined, view: (place: Place) => void): Child {
  return place && button(`${place.script}:${place.line}`, () => view(place), "link name");
}
