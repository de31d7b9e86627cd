import { EFFECT_KINDS, type Effect, effectVerb } from "../../core/effects.js";
import { baseName } from "../../core/names.js";
import type { Colours } from "../colours.js";
import { escapeText } from "../escape.js";
import { groupBy } from "../group.js";
import { shortened } from "./fold.js";
import type { Row } from "./rows.js";

/** The effects that share a verb. */
export interface Group {
  readonly verb: string;
  readonly effects: readonly [Effect, ...Effect[]];
}

/** Effects under one heading: those of any run, or those that need options. */
export interface Section {
  readonly heading: string;
  readonly groups: readonly Group[];
  /** Whether conditional rows get a `?`. They do not if nearly all rows are conditional. */
  readonly marksConditional: boolean;
}

/** A mark that this share of the effects have tells little, so the heading says it once. */
const NEARLY_ALL = 0.8;
/** With more verbs than this a screen could not hold a line for each, so only the kinds are told apart. */
const MOST_VERBS = 28;
const WIDEST_COLUMN = 100;

export function sectionsOf(effects: readonly Effect[], isWhole: boolean): Section[] {
  const usual = effects.filter(({ needsOptions }) => !needsOptions);
  const optional = effects.filter(({ needsOptions }) => needsOptions);
  const isCoarse = !isWhole && groupsOf(usual, effectVerb).length + groupsOf(optional, effectVerb).length > MOST_VERBS;
  const verbOf = isCoarse ? ({ kind }: Effect): string => EFFECT_KINDS[kind] : effectVerb;
  const sections = [
    usualSection(usual, verbOf, !isWhole && !isCoarse),
    { heading: "Given options, it could:", groups: groupsOf(optional, verbOf), marksConditional: false },
  ];
  return sections.filter(({ groups }) => groups.length > 0);
}

function usualSection(effects: readonly Effect[], verbOf: (effect: Effect) => string, dropsMarks: boolean): Section {
  const deeds = effects.filter(({ kind }) => kind !== "privilege");
  const rooted = deeds.filter(({ root }) => root);
  const isRoot = dropsMarks && groupsOf(rooted, verbOf).length > 2 && rooted.length >= NEARLY_ALL * deeds.length;
  const open = effects.filter(({ conditional }) => conditional).length;
  const isOpen = open === effects.length || (dropsMarks && open >= NEARLY_ALL * effects.length);
  const notes = [
    isRoot && (rooted.length < deeds.length ? "mostly as root" : "as root"),
    isOpen && `${open < effects.length ? "mostly " : ""}depending on the host or on an answer`,
  ].filter(Boolean);
  const inverted = (effect: Effect): string =>
    `${effect.root || effect.kind === "privilege" ? "" : "as you, "}${verbOf({ ...effect, root: false })}`;
  return {
    heading: `${actorOf(effects)} would${notes.length > 0 ? `, ${notes.join(", ")}` : ""}:`,
    groups: groupsOf(effects, isRoot ? inverted : verbOf),
    marksConditional: !isOpen && open > 0,
  };
}

/** The gravest kind first. */
function groupsOf(effects: readonly Effect[], verbOf: (effect: Effect) => string): Group[] {
  const sorted = Object.keys(EFFECT_KINDS).flatMap((wanted) => effects.filter(({ kind }) => kind === wanted));
  return groupBy(sorted, verbOf).map((same) => ({ verb: verbOf(same[0]), effects: same }));
}

function actorOf(effects: readonly Effect[]): string {
  const inputs = new Set(effects.map(({ input }) => input));
  const outer = inputs.size > 1 ? `These ${inputs.size} inputs` : shortened(baseName([...inputs].join()));
  const [member, ...others] = new Set(effects.map((effect) => effect.member));
  if (others.length > 0) return `${outer}, with the scripts that it starts,`;
  return member === undefined ? outer : `${shortened(member)}, started by ${outer},`;
}

/** The sections as one table, with the rows that `rowsOf` gives each group. */
export function tableLines(sections: readonly Section[], rowsOf: (group: Group) => Row[], colours: Colours): string[] {
  const rows = new Map(sections.flatMap(({ groups }) => groups).map((group) => [group, rowsOf(group)]));
  const verbs = columnWidth([...rows.keys()].map(({ verb }) => verb));
  const width = columnWidth([...rows.values()].flat().map(({ targets }) => escapeText(targets)));
  const isMarked = sections.some(
    ({ groups, marksConditional }) =>
      marksConditional && groups.some((group) => rows.get(group)?.some(({ conditional }) => conditional)),
  );
  const lines = sections.flatMap(({ heading, groups, marksConditional }) => [
    escapeText(heading),
    ...groups.flatMap((group) =>
      (rows.get(group) ?? []).flatMap(({ targets, place, conditional, written }, index) => {
        const verb = colours.bold((index === 0 ? group.verb : "").padEnd(verbs));
        const mark = marksConditional && conditional ? "?" : " ";
        return [
          `  ${verb} ${mark} ${escapeText(targets).padEnd(width)}   ${colours.dim(escapeText(place))}`,
          ...written.map((line) => `${" ".repeat(verbs + 5)}${colours.cyan(`| ${escapeText(line)}`)}`),
        ];
      }),
    ),
  ]);
  return isMarked ? [...lines, colours.dim("? depends on the host or on an answer.")] : lines;
}

/** Rows without a verb, with their places in one column. */
export function listLines(rows: readonly Pick<Row, "targets" | "place">[], colours: Colours): string[] {
  const width = columnWidth(rows.map(({ targets }) => escapeText(targets)));
  return rows.map(({ targets, place }) =>
    `  ${escapeText(targets).padEnd(width)}   ${colours.dim(escapeText(place))}`.trimEnd(),
  );
}

/** One very long text does not push all the others' places off the screen. */
function columnWidth(texts: readonly string[]): number {
  return texts.reduce((most, { length }) => (length > WIDEST_COLUMN ? most : Math.max(most, length)), 0);
}
