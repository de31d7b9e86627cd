import type { ByteString } from "../../core/bytes.js";
import { fits } from "../../core/effects.js";
import type { Budget } from "../../core/limits.js";
import { WORK } from "../../sandbox/host.js";
import type { MarkedText, Marks } from "../../sandbox/marks.js";
import { HOST_DEPENDENT, isDoubtful, mergeMarks } from "../../sandbox/marks.js";
import { isWild, SOME_NAME, WILDCARD } from "../../sandbox/wildcard.js";
import { Elements } from "../../sh/variables/elements.js";
import type { Variable } from "../../sh/variables/variables.js";
import type { Alternative, Sort } from "./choice.js";
import { ENVIRONMENT, groupsOf, MISHAP, OPTIONS, SUPPLIED, united } from "./choice.js";

// How the values that paths leave are compared, and kept few.

const MOST_VALUES = 24;
const MOST_LISTS = 4;
/** Such as a version or the name of a system. */
const NAME = /^[^\s/]*$/;
const ONE_NAME = /^(?!\.+$)(?:[\w.+-]|\x1a[\x1c\x1d])+$/;

/** What is common to some texts, with a wildcard for the rest. Only whole words count as common. */
export function widenTexts(texts: readonly ByteString[]): ByteString {
  // With its slash, the working folder has that much in common with what it holds.
  const all = texts.map((text) => (text === WORK ? `${WORK}/` : text).match(/[A-Za-z\d]+|\x1a[\x1c-\x1f]?|./gs) ?? []);
  const [first = [], ...others] = all;
  const shortest = Math.min(...all.map(({ length }) => length));
  let start = 0;
  while (start < shortest && others.every((words) => words[start] === first[start])) start++;
  let end = 0;
  while (start + end < shortest && others.every((words) => words.at(-1 - end) === first.at(-1 - end))) end++;
  const areNames = all.every((words) => ONE_NAME.test(words.slice(start, words.length - end).join("")));
  const text =
    first.slice(0, start).join("") + (areNames ? SOME_NAME : WILDCARD) + first.slice(first.length - end).join("");
  return text.replace(/(?:\x1a[\x1c-\x1f]?){2,}/g, (run) => (ONE_NAME.test(run) ? SOME_NAME : WILDCARD));
}

/** Whether each text that `text` stands for is one that `wide` stands for. */
export function coversText(wide: ByteString, text: ByteString): boolean {
  if (wide === text || !isWild(wide)) return wide === text;
  const [before = "", after, more] = wide.split(SOME_NAME);
  if (after !== undefined && more === undefined && !isWild(before + after)) {
    const middle = text.slice(before.length, text.length - after.length);
    return text === before + middle + after && ONE_NAME.test(middle);
  }
  const starred = (some: ByteString): ByteString => some.replaceAll("*", "\x1b");
  return fits(starred(text), starred(wide).replace(/\x1a(?![\x1c\x1d\x1f])\x1e?/g, "*"));
}

export function widened(values: readonly { text: ByteString | undefined; marks?: Marks | undefined }[]): MarkedText {
  const marks = values.reduce<Marks | undefined>((all, value) => mergeMarks(all, value.marks), HOST_DEPENDENT);
  return { text: widenTexts(values.map(({ text = "" }) => text)), marks };
}

export function textKey({ text, marks }: Pick<Variable, "text" | "marks">): string {
  return `${Number(isDoubtful(marks))}${marks?.isAnyNumber ? "+" : ""}${marks?.digestOf ?? ""} ${marks?.comesFrom ?? ""}${text === undefined ? "" : `=${text}`}`;
}

/** Keeps the number of alternatives down by widening those that are alike, and in the end all. */
export function fewer<T>(
  all: Alternative<T>[],
  textOf: (value: T) => ByteString,
  widen: (values: T[]) => T,
): Alternative<T>[] {
  const merge = (alternatives: Alternative<T>[], keyOf: (one: Alternative<T>) => unknown): Alternative<T>[] =>
    groupsOf(alternatives, keyOf).map((group) =>
      group.length === 1 ? group[0] : united(group, widen(group.map(({ value }) => value))),
    );
  // Values that the user supplies are unknown anyway, so one will do for each shape.
  const isSupplied = ({ reach, value }: Alternative<T>): boolean => (reach & SUPPLIED) !== 0 && isWild(textOf(value));
  let rest = all.length > 3 ? merge(all, (one) => (isSupplied(one) ? one.reach >> 3 : one)) : all;
  for (const depth of [6, 4, 3, 2, 0]) {
    if (rest.length <= MOST_VALUES) break;
    const folderOf = (text: ByteString): unknown =>
      text === "" ? 0 : text.split("/").slice(0, -1).slice(0, depth).join("/");
    rest = merge(rest, ({ value, reach }) => `${reach & MISHAP} ${folderOf(textOf(value))}`);
  }
  return rest;
}

/**
 * A list that each of many tests may add to has too many values to keep. So a list stands in for the shorter ones
 * whose words it holds. It is then in doubt, and a test of it goes both paths.
 */
function longest<T>(
  all: Alternative<T>[],
  wordsOf: (value: T) => ByteString[],
  inDoubt: (value: T) => T,
): Alternative<T>[] {
  if (all.length <= MOST_LISTS) return all;
  const lists = all
    .map((one) => ({ one, words: new Set(wordsOf(one.value)) }))
    .sort((a, b) => b.words.size - a.words.size);
  const holderOf = ({ one, words }: (typeof lists)[number]): unknown =>
    words.size === 0
      ? one
      : lists.find(
          (other) => (other.one.reach & ~one.reach) < ENVIRONMENT && [...words].every((word) => other.words.has(word)),
        );
  return groupsOf(lists, holderOf).map(([first, ...others]) =>
    others.length === 0 ? first.one : united([first.one, ...others.map(({ one }) => one)], inDoubt(first.one.value)),
  );
}

/** Every word of any of the lists. None is sure of its place. */
function widenLists(lists: readonly (readonly MarkedText[])[]): MarkedText[] {
  return groupsOf(lists.flat(), ({ text }) => text).map(([{ text, marks }]) => ({
    text,
    marks: mergeMarks(marks, ANY_WORDS.marks),
  }));
}

export const ANY_WORDS: MarkedText = { text: WILDCARD, marks: { hostDependent: true, isAnyNumber: true } };

/** Each argument keeps its place, as far as all the lists go. */
export function widenArguments(lists: readonly (readonly MarkedText[])[]): MarkedText[] {
  const length = Math.min(...lists.map((list) => list.length));
  const common = Array.from({ length }, (_, index) => {
    const words = lists.map((list) => list[index] as MarkedText);
    return words.every(({ text }) => text === words[0]?.text) ? (words[0] as MarkedText) : widened(words);
  });
  return lists.some((list) => list.length > length) ? [...common, ANY_WORDS] : common;
}

export const ARGUMENTS: Sort<readonly MarkedText[]> = {
  keyOf: (args) => args.map(textKey).join("\0"),
  widen: widenArguments,
  // The first of them may be a program.
  classOf: ([first]) => first && /^[\w/-]+$/.test(first.text) && first.text,
  covers: ([wide, more], args) =>
    !more && wide?.marks?.isAnyNumber === true && args.every(({ text }) => coversText(wide.text, text)),
  anything: () => [ANY_WORDS],
  thin: (all) => {
    if (all.length <= MOST_VALUES) return all;
    const shapeOf = ({ value, reach }: (typeof all)[number]): string =>
      `${reach >> 2} ${value.map(({ text }, index) => (text[0] === "-" || (index === 0 && /^[\w/-]+$/.test(text)) ? text : text.slice(0, 12)))}`;
    const groups = groupsOf(all, shapeOf);
    return (groups.length > 2 * MOST_VALUES ? groupsOf(all, ({ value }) => value.length) : groups).map((group) =>
      united(group, widenArguments(group.map(({ value }) => value))),
    );
  },
};

const widenSources = (urls: readonly (ByteString | undefined)[]): ByteString =>
  widenTexts(urls.filter((url) => url !== undefined));

/** The URLs that a file may have come from. */
export const SOURCES: Sort<ByteString | undefined> = {
  keyOf: (url) => url,
  widen: widenSources,
  covers: (wide, url) => wide !== undefined && url !== undefined && coversText(wide, url),
  anything: () => WILDCARD,
  thin: (all) => fewer(all, (url) => url ?? "", widenSources),
};

export function variableSort(budget: Budget): Sort<Variable | undefined> {
  const textOf = (variable: Variable | undefined): ByteString => variable?.text ?? "";
  const wordsOf = (variable: Variable | undefined): ByteString[] =>
    variable?.elements?.values().map(({ text }) => text) ?? textOf(variable).split(/\s+/).filter(Boolean);
  const widen = (variables: readonly (Variable | undefined)[]): Variable => {
    const array = variables.find((variable) => variable?.elements);
    if (!array) return { ...variables[0], ...widened(variables.map((variable) => variable ?? { text: "" })) };
    if (array.elements?.isAssociative) {
      let all = array.elements;
      for (const { elements } of variables.filter((one) => one !== undefined)) {
        for (const key of elements?.keys() ?? []) {
          const [own, other] = [all.get(key), elements?.get(key) as MarkedText];
          if (own?.text !== other.text) all = all.with(key, own ? widened([own, other]) : other);
        }
      }
      return { ...array, elements: all, marks: HOST_DEPENDENT };
    }
    const lists = variables.map((variable) => variable?.elements?.values() ?? []);
    const values = lists.every(({ length }) => length === lists[0]?.length) ? widenArguments(lists) : widenLists(lists);
    return { ...array, elements: Elements.of(values, budget), marks: HOST_DEPENDENT };
  };
  const inDoubt = (variable: Variable | undefined): Variable => ({
    text: undefined,
    ...variable,
    marks: mergeMarks(variable?.marks, HOST_DEPENDENT),
  });
  return {
    keyOf: (variable) => {
      const { elements } = variable ?? {};
      const value = elements ? `${elements.keys()} ${ARGUMENTS.keyOf(elements.values())}` : "";
      // These change what a later assignment does.
      const kind = `${variable?.attributes?.replace(/[^rn]/g, "") ?? ""}${variable?.owner ? "l" : ""}`;
      return `${kind} ${textKey(variable ?? { text: undefined })}${value}`;
    },
    widen,
    covers: (wide, variable) =>
      wide?.elements
        ? isDoubtful(wide.marks) &&
          wordsOf(variable).every((word) => wordsOf(wide).some((one) => coversText(one, word)))
        : variable?.text !== undefined && isWild(textOf(wide)) && coversText(textOf(wide), variable.text),
    anything: (like) => ({
      ...like,
      marks: mergeMarks(like?.marks, HOST_DEPENDENT),
      ...(like?.elements ? { text: undefined, elements: Elements.of([ANY_WORDS], budget) } : { text: WILDCARD }),
    }),
    classOf: (variable) => (variable?.elements ? variable.elements.get(0)?.text : !variable?.text),
    isUnknown: (variable) => isWild(textOf(variable)),
    widensWell: (variables) =>
      variables.length > 2 && variables.every((one) => !one?.elements && NAME.test(textOf(one))),
    thin: (all) => {
      const rest = longest(all, wordsOf, inDoubt);
      const arrays = rest.filter(({ value }) => value?.elements?.size);
      if (arrays.length <= MOST_VALUES) return fewer(rest, textOf, widen);
      const joined = groupsOf(arrays, ({ reach, value }) => `${reach >= OPTIONS} ${wordsOf(value)[0]}`).map((group) =>
        united(group, widen(group.map(({ value }) => value))),
      );
      return [...rest.filter((one) => !arrays.includes(one)), ...joined];
    },
  };
}
