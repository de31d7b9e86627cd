import type { Effect } from "../../core/effects.js";
import { groupBy } from "../group.js";
import { count } from "../report.js";
import { alone, cut, fold, type Item, type Line, shortened } from "./fold.js";
import { placeOfEffect, type RiskLine } from "./risks.js";
import { excerpt, obeyedText, settingOf } from "./written.js";

/** One line of a table of effects or of risks, with the lines of text that go under it. Nothing is escaped yet. */
export interface Row {
  readonly targets: string;
  readonly place: string;
  readonly conditional: boolean;
  readonly written: readonly string[];
}

const MOST_PLACES = 3;
/** How many lines of each text are tried, until the rows fit. */
const EXCERPTS = [12, 6, 3, 2, 1];

export function heightOf(rows: readonly Row[]): number {
  return rows.reduce((sum, { written }) => sum + 1 + written.length, 0);
}

/** Effects that have one verb, in at most `most` lines. Those that write the same text stand above it. */
export function effectRows(effects: readonly Effect[], most: number): Row[] {
  const isVague = ({ target }: Effect): number => Number(target[0] === "*");
  const sorted = effects.toSorted((a, b) => isVague(a) - isVague(b));
  const texts = groupBy(sorted.filter(obeyedText), obeyedText);
  const plain = sorted.filter((effect) => !obeyedText(effect));
  const withText = (same: readonly [Effect, ...Effect[]], mostRows: number, mostLines: number): Row[] =>
    fold(same, mostRows).map((line, index, { length }) =>
      rowOf(line, index === length - 1 ? writtenLines(obeyedText(same[0]) ?? "", mostLines) : []),
    );
  const withRest = (rows: Row[], rest: readonly Effect[]): Row[] => [
    ...rows,
    ...fold(rest, most - heightOf(rows)).map((line) => rowOf(line)),
  ];
  for (const mostLines of EXCERPTS) {
    const rows = texts.flatMap((same) => withText(same, mostLines, mostLines));
    if (heightOf(rows) + Math.min(plain.length, 1) <= most) return withRest(rows, plain);
  }
  const shown = Math.floor((most - 1) / 2);
  const rows = texts.slice(0, shown).flatMap((same) => withText(same, 1, 1));
  return withRest(rows, [...texts.slice(shown).flat(), ...plain]);
}

/** A row for each effect, with all of any text. */
export function wholeRows(effects: readonly Effect[]): Row[] {
  return effects.map((effect) => {
    const { target, text = "", when } = effect;
    const setting = settingOf(effect);
    const targets = `${target}${setting}${when ? ` (if ${when})` : ""}`;
    return { ...rowOf([alone(effect)], setting ? [] : excerpt(text, Number.POSITIVE_INFINITY).lines), targets };
  });
}

/** The lines of one risk, in at most `most` rows. Each begins a sentence, or goes on with its targets. */
export function riskRows(risks: readonly RiskLine[], most: number): Row[] {
  const opening = ({ condition, consequence }: RiskLine): string =>
    `${condition ? `${shortened(condition)}, ` : ""}${consequence}`;
  const alike = groupBy(risks, opening);
  const spare = Math.max(1, most - alike.length + 1);
  const lines = alike.flatMap((same) => {
    const words = opening(same[0]);
    // The sentence has said how, so its target needs no mode or owner.
    const effects = same.map(({ effect }) => ({ ...effect, text: undefined }));
    return fold(effects, spare).map(([first, ...others], index) => {
      const { text, effects: shown } = first as Item;
      return [{ text: `${index === 0 ? words : " ".repeat(words.length)} ${text}`, effects: shown }, ...others];
    });
  });
  return cut(lines, most).map((line) => rowOf(line));
}

function writtenLines(text: string, most: number): string[] {
  const { lines, leftOut } = excerpt(text, most);
  const more = leftOut > 0 ? `   (and ${count(leftOut, "more line")})` : "";
  return lines.map((line, index) => shortened(line) + (index === lines.length - 1 ? more : ""));
}

function rowOf(line: Line, written: readonly string[] = []): Row {
  const effects = line.flatMap((item) => item.effects);
  return {
    targets: line.map(({ text }) => text).join(", "),
    place: placesOf(effects),
    conditional: effects.every(({ conditional }) => conditional),
    written,
  };
}

/** "setup.sh:7", or "setup.sh:7,9,12,..." for a row that several commands share. */
function placesOf(effects: readonly Effect[]): string {
  const [here = [], ...elsewhere] = groupBy(effects, ({ input, member }) => JSON.stringify([input, member]));
  const [line = 1, ...lines] = new Set(here.map((effect) => effect.line));
  const more = lines.length >= MOST_PLACES || elsewhere.length > 0 ? ["..."] : [];
  const first = shortened(placeOfEffect({ ...(here[0] as Effect), line }));
  return [first, ...lines.slice(0, MOST_PLACES - 1), ...more].join(",");
}
