import type { Effect, EffectKind } from "../../core/effects.js";
import { groupBy } from "../group.js";
import { placeOfEffect } from "./risks.js";
import { obeyedText, settingOf } from "./written.js";

/** Effects that are shown as one: a single one, the variants of a URL, or all that lie in a folder. */
export interface Item {
  readonly text: string;
  readonly effects: readonly [Effect, ...Effect[]];
}

/** The items of one line. */
export type Line = readonly Item[];

const NARROW = 64;
const WIDE = 92;
const FEWEST_VARIANTS = 3;
const FEWEST_IN_CROWD = 16;
const DEEPEST_FOLD = 12;
/** The depth of `/etc` or `~/.config`, to which paths are folded only for want of room. */
const MAIN_FOLDER = 2;
const ENOUGH_WHEN_MILD = 10;
const MILD: ReadonlySet<EffectKind> = new Set(["package", "write", "download", "unknown"]);
const LONGEST_TEXT = 160;
const KEPT_END = 40;
/** Names are short and many, so those of several places share a line. */
const NAMES = new Set(["package", "unknown", "privilege", "account"]);

/**
 * Lays targets out in at most `most` lines, and gives up no more than it must: first a line for each place, then
 * the names within a folder, and last the targets that remain. A long list of mild effects is folded by folder anyway.
 */
export function fold(effects: readonly Effect[], most: number): Line[] {
  const all = effects[0]?.kind === "write" ? withCrowdsFolded(effects) : withVariantsFolded(effects);
  const byPlace = pack(all, NARROW, (a, b) => NAMES.has(a.kind) || placeOfEffect(a) === placeOfEffect(b));
  const wanted = effects.some(isGrave) ? most : Math.min(most, ENOUGH_WHEN_MILD);
  if (byPlace.length <= wanted) return byPlace;
  let lines = pack(all, WIDE);
  for (let depth = DEEPEST_FOLD; depth >= MAIN_FOLDER && lines.length > (depth > MAIN_FOLDER ? wanted : most); depth--)
    lines = pack(foldAt(effects, depth), WIDE);
  return cut(lines, most);
}

export function isGrave(effect: Effect): boolean {
  return !MILD.has(effect.kind) || Boolean(effect.risks?.length) || obeyedText(effect) !== undefined;
}

/** The first `most` lines, of which the last counts what is left out. */
export function cut(lines: readonly Line[], most: number): Line[] {
  const [first, ...others] = lines.slice(most).flatMap((line) => line.flatMap(({ effects }) => effects));
  if (!first) return [...lines];
  const rest: Item = { text: `and ${others.length + 1} more`, effects: [first, ...others] };
  return lines.slice(0, most).map((line, index) => (index < most - 1 ? line : [...line, rest]));
}

export function alone(effect: Effect): Item {
  const { target, when, risks } = effect;
  // An effect with a risk needs no condition here, since the risk's own line gives it.
  const condition = when && !risks?.length ? ` (if ${shortened(when)})` : "";
  const name = target === "." ? "the working folder" : shortened(target);
  return { text: name + shortened(settingOf(effect)) + condition, effects: [effect] };
}

/** Keeps both ends, since a URL's host is at one and its file's name at the other. */
export function shortened(text: string): string {
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT - KEPT_END)}...${text.slice(-KEPT_END)}` : text;
}

/** One command's downloads from one folder, for a dozen systems, become `tool-*.zip (12)`. */
function withVariantsFolded(effects: readonly Effect[]): Item[] {
  const keyOf = (effect: Effect): unknown => {
    const { target } = effect;
    const name = target.lastIndexOf("/") + 1;
    if (!target.slice(0, name - 1).includes("://")) return effect;
    return `${placeOfEffect(effect)} ${target.slice(0, name)}${/^\w*/.exec(target.slice(name))?.[0]}`;
  };
  return groupBy(effects, keyOf).flatMap((variants) => {
    if (variants.length < FEWEST_VARIANTS) return variants.map(alone);
    const [first, ...others] = variants.map(({ target }) => target.split(/\b/)) as [string[], ...string[][]];
    const start = first.findIndex((word, index) => others.some((words) => words[index] !== word));
    const end = first.findLastIndex((word, index) => others.some((words) => words.at(index - first.length) !== word));
    const words = start < 0 ? [...first, "*"] : first.toSpliced(start, Math.max(0, end + 1 - start), "*");
    return { text: `${shortened(words.join("").replace(/\*+/g, "*"))} (${variants.length})`, effects: variants };
  });
}

/** The many files of a program's own folder become `/opt/tool/... (300)`. Those right in `/etc` or `~` do not. */
function withCrowdsFolded(effects: readonly Effect[]): Item[] {
  const folderOf = ({ target }: Effect): string => target.slice(0, target.lastIndexOf("/") + 1);
  const keyOf = (effect: Effect): unknown =>
    folderOf(effect).slice(1, -1).includes("/") && !effect.risks?.length && !obeyedText(effect)
      ? folderOf(effect)
      : effect;
  return groupBy(effects, keyOf).flatMap((inside) =>
    inside.length < FEWEST_IN_CROWD
      ? inside.map(alone)
      : { text: `${shortened(folderOf(inside[0]))}... (${inside.length})`, effects: inside },
  );
}

/** Targets that agree in their first `depth` components become the deepest folder that holds them. */
function foldAt(effects: readonly Effect[], depth: number): Item[] {
  // A URL keeps its host.
  const folderOf = ({ target }: Effect): string =>
    target.split("/", Math.max(depth, target.includes("://") ? 3 : 0)).join("/");
  return groupBy(effects, folderOf).map((inside) => {
    if (inside.length === 1) return alone(inside[0]);
    const paths = inside.map(({ target }) => target.split("/"));
    const first = paths[0] as string[];
    const differs = first.findIndex((name, index) => paths.some((path) => path[index] !== name));
    const folder = first.slice(0, differs < 0 ? undefined : differs).join("/");
    const isSame = paths.every((path) => path.length === first.length) && differs < 0;
    return { text: `${shortened(folder)}${isSame ? "" : "/..."} (${inside.length})`, effects: inside };
  });
}

function pack(items: readonly Item[], widest: number, belong = (_a: Effect, _b: Effect) => true): Line[] {
  const lines: Item[][] = [];
  for (const item of items) {
    const line = lines.at(-1) ?? [];
    const first = line[0]?.effects[0];
    const twin = line.findIndex(({ text }) => text === item.text);
    const width = line.reduce((sum, { text }) => sum + text.length + 2, item.text.length);
    if (!first || !belong(first, item.effects[0])) lines.push([item]);
    else if (twin >= 0) line[twin] = { text: item.text, effects: [...(line[twin] as Item).effects, ...item.effects] };
    else if (width <= widest) line.push(item);
    else lines.push([item]);
  }
  return lines;
}
