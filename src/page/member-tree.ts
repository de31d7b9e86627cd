import { parentOf } from "../core/names.js";
import { withheldText } from "../report/withheld.js";
import { button, type Child, element, longList, sizeText } from "./elements.js";
import type { MemberRow } from "./messages.js";
import type { Ticks } from "./ticks.js";

interface Branch {
  readonly label: string;
  readonly path: string;
  row?: MemberRow;
  readonly children: Map<string, Branch>;
  /** The members at or below it that can be approved. */
  readonly offered: MemberRow[];
  /** How many members at or below it have each fault. */
  readonly faults: Map<string, number>;
  bytes: number;
}

interface Listing {
  readonly rows: readonly MemberRow[];
  readonly offered: ReadonlySet<MemberRow>;
  /** True if the rows are only those that a search found. */
  readonly isSearch: boolean;
}

interface TreeActions {
  view(row: MemberRow): void;
  save(row: MemberRow): void;
  changed(): void;
}

/** With more members than this, folders start closed. */
const MOST_UNFOLDED = 60;
/** Deeper folders share a line, so that a hostile name cannot push the rest off the page. */
const DEEPEST = 12;
const NAMES = new Intl.Collator("en", { numeric: true });

/** The members that have a tick of their own. A folder that holds others follows them. */
export function offeredAmong(rows: readonly MemberRow[]): Set<MemberRow> {
  const parents = new Set(rows.map(({ path }) => parentOf(path)));
  return new Set(rows.filter(({ withheld, type, path }) => !withheld && !(type === "directory" && parents.has(path))));
}

/** The members as folders that fold, each with a box that approves it. */
export class MemberTree {
  private readonly root = branchNamed("", "");
  private readonly boxes = new Map<HTMLInputElement, Branch>();

  constructor(
    private readonly listing: Listing,
    private readonly ticks: Ticks,
    private readonly actions: TreeActions,
  ) {
    for (const row of listing.rows) this.add(row);
  }

  draw(): Child {
    const { rows, isSearch } = this.listing;
    const what = isSearch ? "that match" : "members";
    const box = this.boxFor(this.root, `Approve all ${what}`);
    const name = element("span", {}, isSearch ? `All that match (${rows.length})` : "All members");
    const all = element(
      "label",
      { className: "row all" },
      box,
      name,
      sizeOf(this.root),
      faultsOf(this.root),
      element("span"),
    );
    return [all, this.listOf(this.root)];
  }

  private add(row: MemberRow): void {
    // A withheld name may be absolute or climb, and is shown whole.
    const keys = row.withheld && /^\/|(^|\/)\.\.(\/|$)/.test(row.path) ? [row.path] : levelsOf(row.path);
    const labels = keys.length === 1 ? [row.name] : levelsOf(row.name);
    const fault = faultOf(row);
    let branch = this.root;
    for (let depth = 0; ; depth++) {
      if (this.listing.offered.has(row)) branch.offered.push(row);
      if (fault) branch.faults.set(fault, (branch.faults.get(fault) ?? 0) + 1);
      branch.bytes += row.size;
      let key = keys[depth];
      if (key === undefined) break;
      if (depth === keys.length - 1 && branch.children.get(key)?.row) key += `/${row.index}`;
      const child = branch.children.get(key) ?? branchNamed(labels[depth] ?? "", keys.slice(0, depth + 1).join("/"));
      branch.children.set(key, child);
      branch = child;
    }
    branch.row = row;
  }

  private listOf({ children }: Branch): HTMLElement {
    const isFolder = ({ children, row }: Branch): number => Number(children.size > 0 || row?.type === "directory");
    const sorted = [...children.values()].sort((a, b) => isFolder(b) - isFolder(a) || NAMES.compare(a.label, b.label));
    return longList(sorted, (child) => (child.children.size > 0 ? this.folder(child) : this.leaf(child)));
  }

  private folder(branch: Branch): HTMLLIElement {
    let list: HTMLElement | undefined;
    const toggle = button(`${branch.label}/`, () => unfold(toggle.ariaExpanded !== "true"), "name folder");
    const box = this.boxFor(branch, `Approve all in ${branch.label}`);
    const status = branch.row?.withheld ? statusOf(branch.row) : faultsOf(branch);
    const item = element(
      "li",
      {},
      element("div", { className: "row" }, box, toggle, sizeOf(branch), status, element("span")),
    );
    const unfold = (isOpen: boolean): void => {
      toggle.ariaExpanded = String(isOpen);
      if (isOpen) list ??= item.appendChild(this.listOf(branch));
      if (list) list.hidden = !isOpen;
    };
    const holdsAll = this.root.children.size === 1 && branch.bytes === this.root.bytes;
    unfold(this.listing.rows.length <= MOST_UNFOLDED || holdsAll);
    return item;
  }

  private leaf(branch: Branch): HTMLLIElement {
    const { label } = branch;
    const row = branch.row as MemberRow;
    const isFile = row.type === "file";
    const suffix = row.type === "directory" ? "/" : row.target === undefined ? "" : ` -> ${row.target}`;
    // Content that could not be worked out would be a guess.
    const name =
      isFile && row.withheld !== "unknown-content"
        ? button(label, () => this.actions.view(row), "name link")
        : element("span", { className: "name" }, label + suffix);
    const size = isFile ? sizeOf(branch) : element("span");
    const save = isFile && !row.withheld ? button("Save", () => this.actions.save(row), "link") : element("span");
    if (isFile) save.ariaLabel = `Save ${row.name}`;
    return element(
      "li",
      {},
      element("div", { className: "row" }, this.boxFor(branch, `Approve ${row.name}`), name, size, statusOf(row), save),
    );
  }

  private boxFor(branch: Branch, ariaLabel: string): HTMLInputElement {
    const isWholeFolder = branch.children.size > 0 && !this.listing.isSearch;
    const onchange = (): void => {
      this.ticks.set(branch.offered, box.checked, isWholeFolder ? branch.path : undefined);
      for (const [other, itsBranch] of this.boxes) this.refresh(other, itsBranch);
      this.actions.changed();
    };
    const box = element("input", { type: "checkbox", ariaLabel, disabled: branch.offered.length === 0, onchange });
    this.boxes.set(box, branch);
    this.refresh(box, branch);
    return box;
  }

  private refresh(box: HTMLInputElement, { offered }: Branch): void {
    const count = offered.filter((row) => this.ticks.has(row)).length;
    box.checked = count > 0 && count === offered.length;
    box.indeterminate = count > 0 && count < offered.length;
  }
}

function branchNamed(label: string, path: string): Branch {
  return { label, path, children: new Map(), offered: [], faults: new Map(), bytes: 0 };
}

function levelsOf(path: string): string[] {
  const names = path.split("/");
  return names.length > DEEPEST ? [...names.slice(0, DEEPEST - 1), names.slice(DEEPEST - 1).join("/")] : names;
}

function faultOf({ withheld, approximate, isDamaged, check }: MemberRow): string | undefined {
  if (withheld) return "withheld";
  return approximate ? "approximate" : isDamaged ? check : undefined;
}

function sizeOf({ bytes }: Branch): HTMLElement {
  return element("span", { className: "number faint", title: `${bytes} bytes` }, sizeText(bytes));
}

function faultsOf({ faults }: Branch): HTMLElement {
  const counts = [...faults].map(([fault, count]) => `${count} ${fault}`);
  return status(faults.has("failed") ? "failed" : "warning", counts.join(", "));
}

function statusOf(row: MemberRow): HTMLElement {
  if (row.withheld) return status("warning", withheldText(row.withheld));
  if (row.type !== "file") return status("", "");
  if (row.approximate) return status("warning", row.checkKinds ? "approximate: only its size fits" : "approximate");
  const kind = { verified: "verified", unchecked: "faint", failed: "failed", incomplete: "warning" }[row.check];
  const check = row.checkKinds ? `${row.check} (${row.checkKinds})` : row.check;
  return status(kind, row.isPatched ? `${check}, then patched` : check);
}

function status(kind: string, text: string): HTMLElement {
  return element("span", { className: `check ${kind}` }, text);
}
