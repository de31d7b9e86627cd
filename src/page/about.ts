import type { InfoSection } from "../report/provenance.js";
import { type Child, element, folded, longList, verbatim } from "./elements.js";

/** These say best what an archive is, so they show while the rest is folded. */
const TELLING = ["Subject", "Author", "Date", "Label"];
const SECTIONS_AT_FIRST = 10;

/** What `safeshar info` says. A bare archive has no posting and no installer to tell of. */
export function aboutSection(sections: readonly InfoSection[]): Child {
  const first = sections.find(({ title }) => title !== undefined);
  if (!first && !sections.some(({ rows }) => rows.some(([label]) => label === "Parts"))) return undefined;
  const telling = first?.rows.flatMap(([label, value]) => (TELLING.includes(label) ? value : [])) ?? [];
  const summary = [element("b", {}, "About"), element("span", { className: "faint" }, telling.join(" \u00b7 "))];
  return element("div", { className: "card list about" }, folded(summary, longList(sections, item, SECTIONS_AT_FIRST)));
}

function item({ title, rows, quoted }: InfoSection): HTMLLIElement {
  const terms = rows.map(([label, value]) => [element("dt", { className: "faint" }, label), element("dd", {}, value)]);
  return element(
    "li",
    {},
    title !== undefined && element("b", { className: "name" }, title),
    element("dl", {}, terms),
    quoted !== undefined && verbatim("pre", quoted),
  );
}
