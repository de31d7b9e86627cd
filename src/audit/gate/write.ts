import { EFFECT_KINDS } from "../../core/effects.js";
import { isDamage } from "./claims.js";
import { byRules } from "./cover.js";
import { foldsOf } from "./folders.js";
import { FORMAT, type Rule, ruleOf, VERSION } from "./read.js";
import { withQuotes } from "./syntax.js";
import { DEMANDS, MANNERS, shortened, UNKNOWN_TEXT, WORDS } from "./terms.js";
import type { Deed } from "./types.js";
import { spelledScript, spelledTarget, spelledText } from "./versions.js";

/** A rule as it will be spelled. */
interface Draft {
  readonly kind: string;
  /** Without quotes. */
  readonly pattern: string;
  readonly words: readonly string[];
  readonly pins: readonly string[];
}

export interface Script {
  /** Its path from the allow file's folder. Without one, its rules are for all scripts. */
  readonly name?: string | undefined;
  readonly deeds: readonly Deed[];
}

const INTRODUCTION = "# What may be done: a kind, a pattern for the target, then words. Review this like code.";
const KIND_WIDTH = "run-download".length;
/** Names or texts share a rule while they take no more room than this. */
const MOST_SHARED = 90;
const KIND_ORDER = Object.keys(EFFECT_KINDS);
/** A rule that names no manner means these. */
const UNSAID = /^(?:install|start|add)$/;

/** The text of an allow file that covers these scripts, and as little else as their next releases need. */
export function formatAllowFile(scripts: readonly Script[]): string {
  const sections = grouped(scripts, ({ name }) => (name === undefined ? "" : `[${withQuotes(spelledScript(name))}]`));
  const lines = [...sections]
    .sort(([a], [b]) => compare(a, b))
    .flatMap(([heading, same]) => {
      const rules = draftsFor(same.flatMap(({ deeds }) => deeds)).map(lineOf);
      return rules.length === 0 ? [] : ["", ...(heading ? [heading] : []), ...rules];
    });
  return `${[INTRODUCTION, `${FORMAT} ${VERSION}`, ...lines].join("\n")}\n`;
}

/** The rule that would allow one deed. */
export function ruleFor(deed: Deed): string | undefined {
  return isDamage(deed.kind) ? undefined : spell(draftOf(deed)).join("  ");
}

function draftsFor(all: readonly Deed[]): Draft[] {
  const deeds = all.filter(({ kind }) => !isDamage(kind));
  const drafts: Draft[] = [];
  const rules: Rule[] = [];
  const add = (draft: Draft): void => {
    drafts.push(draft);
    rules.push({ ...ruleOf(spell(draft)), line: 0 });
  };
  const refuses = byRules(rules);
  for (const { folder, deed } of foldsOf(deeds).sort((a, b) => breadth(b.deed) - breadth(a.deed)))
    if (refuses({ ...deed, target: `${folder}/*/*` }))
      add({ ...draftOf(deed), pattern: `${spelledTarget("write", folder)}/**` });
  // The broadest come first, since their rules make those of their milder forms needless.
  for (const deed of deeds.toSorted((a, b) => breadth(b) - breadth(a))) if (refuses(deed)) add(draftOf(deed));
  const sorted = drafts.sort((a, b) => rank(a.kind) - rank(b.kind) || compare(spell(a).join(), spell(b).join()));
  return sharingBraces(sharingPins(sharingManners(sorted)));
}

function breadth({ kind, words }: Deed): number {
  if (kind === "privilege") return -100;
  const worth = (word: string): number => (word in DEMANDS ? -10 : word === "replace" ? 3 : word === "edit" ? 2 : 1);
  return words.reduce((sum, word) => sum + worth(word), kind === "download" ? -50 : 0);
}

function draftOf(deed: Deed): Draft {
  const { kind, target, words, text, sha256 } = shortened(deed);
  const pin = text === UNKNOWN_TEXT ? "text=unknown" : text === undefined ? undefined : `text="${spelledText(text)}"`;
  return { kind, pattern: spelledTarget(kind, target), words, pins: sha256 ? [`sha256=${sha256}`] : pin ? [pin] : [] };
}

function spell({ kind, pattern, words, pins }: Draft): string[] {
  const manners = words.filter((word) => MANNERS.includes(word));
  const isSaid = (word: string): boolean => {
    if (manners.length === 1 && UNSAID.test(word)) return false;
    return !(manners.includes("replace") && /^(?:edit|append|folder|mode)$/.test(word));
  };
  return [kind, withQuotes(pattern), ...WORDS.filter((word) => words.includes(word) && isSaid(word)), ...pins];
}

function lineOf(draft: Draft): string {
  const [kind = "", pattern, ...rest] = spell(draft);
  return [kind.padEnd(KIND_WIDTH), pattern, rest.join(" ")].join("  ").trimEnd();
}

/** Rules without pins that differ only in their manner become one. */
function sharingManners(drafts: readonly Draft[]): Draft[] {
  const keyOf = (draft: Draft): string =>
    spell(
      draft.pins.length > 0 ? draft : { ...draft, words: draft.words.filter((word) => !MANNERS.includes(word)) },
    ).join(" ");
  return [...grouped(drafts, keyOf).values()].map((same) => ({
    ...(same[0] as Draft),
    words: [...new Set(same.flatMap(({ words }) => words))],
  }));
}

function sharingPins(drafts: readonly Draft[]): Draft[] {
  const keyOf = (draft: Draft): string => `${draft.pins.length} ${spell({ ...draft, pins: [] }).join(" ")}`;
  return [...grouped(drafts, keyOf).values()]
    .flatMap((same) => inRows(same, ({ pins }) => pins.join()))
    .map((row) => ({ ...(row[0] as Draft), pins: row.flatMap(({ pins }) => pins) }));
}

/** Names in one folder that have the same terms become `folder/{a,b}`, which allows nothing more. */
function sharingBraces(drafts: readonly Draft[]): Draft[] {
  const folderOf = ({ pattern }: Draft): string => pattern.slice(0, pattern.lastIndexOf("/") + 1);
  const nameOf = (draft: Draft): string => draft.pattern.slice(folderOf(draft).length);
  const standsAlone = (draft: Draft): boolean => /[ *]/.test(nameOf(draft)) || folderOf(draft).endsWith("//");
  const keyOf = (draft: Draft): string =>
    spell(standsAlone(draft) ? draft : { ...draft, pattern: `${folderOf(draft)}{}` }).join(" ");
  return [...grouped(drafts, keyOf).values()]
    .flatMap((same) => inRows(same, nameOf))
    .map((row) => {
      const first = row[0] as Draft;
      return row.length === 1 ? first : { ...first, pattern: `${folderOf(first)}{${row.map(nameOf).join()}}` };
    });
}

function inRows(drafts: readonly Draft[], sharedOf: (draft: Draft) => string): Draft[][] {
  const rows: Draft[][] = [];
  let room = 0;
  for (const draft of drafts) {
    const width = sharedOf(draft).length + 1;
    if (width > room) {
      rows.push([]);
      room = MOST_SHARED;
    }
    rows.at(-1)?.push(draft);
    room -= width;
  }
  return rows;
}

function rank(kind: string): number {
  return KIND_ORDER.includes(kind) ? KIND_ORDER.indexOf(kind) : KIND_ORDER.length;
}

function compare(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

function grouped<Item>(items: readonly Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
