import { type EffectKind, HOWS, RISKS } from "../../core/effects.js";
import { sha256 } from "../../core/sha256.js";
import type { Matcher } from "./pattern.js";
import type { Deed } from "./types.js";

/** What a rule, or a deed of an earlier script, lets a deed of the same kind and target do. */
export interface Terms {
  readonly words: readonly string[];
  /** With any text or digest, the content must be one of them. */
  readonly texts: readonly Matcher[];
  readonly digests: readonly string[];
  /** Whether its pattern takes in all that lies below a folder. */
  readonly reachesBelow?: boolean;
}

export const UNKNOWN_TEXT = "*";
/** A longer text is pinned by its digest, since nobody would read it in one line. */
const LONGEST_TEXT = 2000;

/** What an effect does if its `how` does not say. */
export const USUAL_MANNERS: Readonly<Partial<Record<EffectKind, string>>> = {
  write: "replace",
  profile: "replace",
  package: "install",
  service: "start",
  account: "add",
};

/** Each manner, with the milder ones that it covers. */
const MILDER: Readonly<Record<string, readonly string[]>> = {
  replace: ["edit", "append", "folder", "mode"],
  edit: ["append"],
  append: [],
  folder: [],
  link: [],
  mode: [],
  owner: [],
  install: ["update"],
  start: ["update"],
  add: ["update"],
  update: [],
  stop: [],
  remove: [],
};

export const MANNERS: readonly string[] = Object.keys(MILDER);

/** These make a rule narrower: the deed must have them too. Each has the reason to give if it does not. */
export const DEMANDS: Readonly<Record<string, string>> = {
  verified: "it is not verified",
  move: "it removes, and does not only move",
  "with-options": "it happens without options",
};

/** Every word, in the order in which a rule is written. */
export const WORDS: readonly string[] = [...new Set([...MANNERS, ...HOWS, "root", ...RISKS, "with-options"])];

export function writesContent(words: readonly string[]): boolean {
  return words.some((word) => word === "replace" || word === "append" || word === "edit");
}

/** The reasons why the terms do not cover a deed; none if they do. */
export function shortfalls(terms: Terms, deed: Deed): string[] {
  const lacking = Object.keys(DEMANDS).filter((word) => terms.words.includes(word) && !deed.words.includes(word));
  const beyond = deed.words.filter((word) => !allowsWord(terms, word));
  const reasons = [...beyond.map(reasonFor), ...lacking.map((word) => DEMANDS[word] as string)];
  if (isPinnedContent(terms, deed)) return reasons;
  if (deed.text !== undefined) return [...reasons, "its text differs"];
  return [
    ...reasons,
    deed.kind === "cut-short" ? "the script differs, perhaps in what was not reached" : "the file differs",
  ];
}

function allowsWord({ words, reachesBelow }: Terms, word: string): boolean {
  if (word in DEMANDS || words.includes(word)) return true;
  const named = words.filter((one) => MANNERS.includes(one));
  if (named.length > 0) return named.some((one) => MILDER[one]?.includes(word));
  if (word === "recursive") return reachesBelow === true;
  return MANNERS.includes(word) && word !== "stop" && word !== "remove";
}

function reasonFor(word: string): string {
  if (word === "root") return "it is done as root";
  return (RISKS as readonly string[]).includes(word) ? `it has the risk '${word}'` : `it needs the word '${word}'`;
}

function isPinnedContent({ texts, digests }: Terms, { text, sha256: digest }: Deed): boolean {
  if (texts.length + digests.length === 0 || (text === undefined && digest === undefined)) return true;
  if (text !== undefined && texts.some((matches) => matches(text))) return true;
  return digests.length > 0 && digests.includes(digest ?? sha256(Buffer.from(text ?? "")));
}

/** A deed as it is stored. */
export function shortened(deed: Deed): Deed {
  const { text = "" } = deed;
  return text.length > LONGEST_TEXT ? { ...deed, text: undefined, sha256: sha256(Buffer.from(text)) } : deed;
}

/** The terms that cover this deed, its milder forms, and nothing else. */
export function termsOf({ words, text, sha256: digest }: Deed): Terms {
  return { words, texts: [(other) => other === text], digests: digest === undefined ? [] : [digest] };
}
