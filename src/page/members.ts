import { count } from "../report/report.js";
import { button, type Child, element, fill, sizeText } from "./elements.js";
import { MemberTree, offeredAmong } from "./member-tree.js";
import type { MemberRow, SavedForm } from "./messages.js";
import type { Ticks } from "./ticks.js";

export interface MemberActions {
  viewMember(row: MemberRow): void;
  save(form: SavedForm, rows: readonly MemberRow[]): void;
}

/** With fewer members than this, all are in sight, and a search box would be clutter. */
const FEWEST_SEARCHED = 10;

/** The tree of members, under a bar that stays in sight. A search narrows the tree, and not what is saved. */
export function membersSection(members: readonly MemberRow[], ticks: Ticks, actions: MemberActions): Child {
  const offered = offeredAmong(members);
  ticks.adopt(offered);
  const approved = (): MemberRow[] => [...offered].filter((row) => ticks.has(row));
  const tally = element("span", { className: "faint", id: "tally", ariaLive: "polite" });
  const buttons = (["zip", "tar"] as const).map((form) =>
    button(`Save as ${form}`, () => actions.save(form, approved()), form === "zip" ? "primary" : ""),
  );
  const changed = (): void => {
    const rows = approved();
    const files = rows.filter(({ type }) => type === "file");
    fill(tally, `${count(files.length, "file")} approved, ${sizeText(files.reduce((sum, { size }) => sum + size, 0))}`);
    for (const each of buttons) each.disabled = rows.length === 0;
  };
  const treeActions = { view: actions.viewMember, save: (row: MemberRow) => actions.save("file", [row]), changed };
  const card = element("div", { className: "card tree" });
  const draw = (): void => {
    const words = search.value.toLowerCase().match(/\S+/g) ?? [];
    const rows = members.filter(({ name }) => words.every((word) => name.toLowerCase().includes(word)));
    const tree = new MemberTree({ rows, offered, isSearch: words.length > 0 }, ticks, treeActions);
    fill(card, rows.length > 0 ? tree.draw() : element("p", { className: "faint" }, "No member has that name."));
  };
  const label = "Find a member";
  const search = element("input", { type: "search", className: "card", placeholder: label, ariaLabel: label });
  search.addEventListener("input", draw);
  draw();
  changed();
  const bar = element(
    "div",
    { className: "tools member-bar" },
    buttons,
    tally,
    members.length >= FEWEST_SEARCHED && search,
  );
  return element("section", {}, element("h2", {}, "Members"), bar, card);
}
