import { asBuffer } from "../../core/bytes.js";
import { EFFECT_KINDS } from "../../core/effects.js";
import { SafesharError } from "../../core/errors.js";
import { CODES, type FindingCode } from "../../core/findings.js";
import { isDamage } from "./claims.js";
import { type Matcher, targetMatcher, textMatcher } from "./pattern.js";
import { escaped, Unreadable, withoutQuotes, wordsOf } from "./syntax.js";
import { type Terms, UNKNOWN_TEXT, WORDS } from "./terms.js";

export const FORMAT = "safeshar-allow";
export const VERSION = 1;

export interface Rule extends Terms {
  readonly kind: string;
  readonly matches: Matcher;
  readonly line: number;
  /** As the file has it, without a comment. */
  readonly text: string;
  /** Absent if it is for all scripts. */
  readonly heading?: Heading | undefined;
}

export interface Heading {
  readonly matches: Matcher;
  /** Whether it names files one by one, so that each must be a script. */
  readonly isExact: boolean;
}

/** The rules of an allow file. Its fields are for safeshar's own use. */
export interface AllowFile {
  readonly rules: readonly Rule[];
  readonly headings: readonly Heading[];
}

const KINDS = [...Object.keys(EFFECT_KINDS), "not-followed", "cut-short"];
/** These could show a reviewer another rule than the one that is read, even from within a comment. */
const HIDING = /[\0-\x08\x0a-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/;

/** Reads an allow file as untrusted input. `name` is for the error, which gives the first line that cannot be read. */
export function parseAllowFile(content: string | Uint8Array, name = "allow file"): AllowFile {
  const rules: Rule[] = [];
  const headings: Heading[] = [];
  const text = typeof content === "string" ? content : decoded(asBuffer(content));
  for (const [index, line] of text
    .replace(/^\ufeff/, "")
    .split(/\r?\n/)
    .entries()) {
    try {
      const [hiding] = HIDING.exec(line) ?? [];
      if (hiding) throw new Unreadable(`it holds the control character ${escaped(hiding)}`);
      const words = wordsOf(line);
      const [first] = words;
      if (first === FORMAT) checkVersion(words);
      else if (first?.startsWith("[")) headings.push(headingOf(words.join(" ")));
      else if (first) rules.push({ ...ruleOf(words), line: index + 1, heading: headings.at(-1) });
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      throw new SafesharError("unreadable", `${name}:${index + 1}: ${error.message}`);
    }
  }
  return { rules, headings };
}

/** Windows PowerShell saves text as UTF-16. */
function decoded(bytes: Buffer): string {
  return bytes.toString(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf16le" : "utf8");
}

function checkVersion([, ...rest]: readonly string[]): void {
  if (rest.join(" ") !== String(VERSION))
    throw new Unreadable(`its version is not ${VERSION}; a later release of safeshar may read it`);
}

function headingOf(line: string): Heading {
  const name = line.endsWith("]") ? withoutQuotes(line.slice(1, -1).trim()) : "";
  if (!name) throw new Unreadable("a heading is a script's path in brackets, alone on its line");
  return { matches: targetMatcher("read", name), isExact: !name.includes("*") };
}

export function ruleOf(all: readonly string[]): Omit<Rule, "line"> {
  const [kind = "", target, ...rest] = all;
  checkKind(kind);
  if (target === undefined) throw new Unreadable(`'${kind}' needs a pattern for its target; ** matches any`);
  const pattern = withoutQuotes(target);
  const words: string[] = [];
  const texts: Matcher[] = [];
  const digests: string[] = [];
  for (const word of rest) {
    if (WORDS.includes(word)) words.push(word);
    else if (word === "text=unknown") texts.push((text) => text === UNKNOWN_TEXT);
    else if (/^text=".*"$/.test(word)) texts.push(textMatcher(withoutQuotes(word.slice("text=".length))));
    else if (/^sha256=[0-9a-f]{64}$/i.test(word)) digests.push(word.slice("sha256=".length).toLowerCase());
    else throw new Unreadable(whyNoWord(word));
  }
  const matches = targetMatcher(kind, pattern);
  return { kind, matches, words, texts, digests, reachesBelow: /(?:^|\/)\*\*$/.test(pattern), text: all.join("  ") };
}

function checkKind(kind: string): void {
  if (isDamage(kind))
    throw new Unreadable(`'${kind}' is damage, which no rule allows; --ignore ${kind} passes over it`);
  if (KINDS.includes(kind) || (Object.hasOwn(CODES, kind) && CODES[kind as FindingCode].severity !== "info")) return;
  throw new Unreadable(`'${kind}' is no kind of rule; the kinds are ${KINDS.join(", ")} and the codes of dangers`);
}

function whyNoWord(word: string): string {
  if (word.startsWith("text=")) return "text= takes a text in double quotes, or the word unknown";
  if (word.startsWith("sha256=")) return "sha256= takes 64 hexadecimal digits";
  return `'${word}' is no word of a rule; a pattern with spaces needs double quotes, and the words are ${WORDS.join(", ")}`;
}
