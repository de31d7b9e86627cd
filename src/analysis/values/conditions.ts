import type { ByteString } from "../../core/bytes.js";
import { OWN_PATH } from "../../sandbox/host.js";
import type { MarkedText } from "../../sandbox/marks.js";
import { isDoubtful } from "../../sandbox/marks.js";
import { isBlank, isWild, LEFT_EMPTY, loosened, mayAgree, SOME_NAME, WILDCARD } from "../../sandbox/wildcard.js";
import { matcherOf } from "../../sh/expand/patterns.js";
import type { Analysis, Status } from "../analysis.js";
import { spotOf } from "../files/contents.js";
import { passesCheck } from "../files/downloads.js";
import type { Reach } from "../state/choice.js";
import { Choice, ENVIRONMENT, FAILURE, HOST, SURE } from "../state/choice.js";
import { hasFile } from "./named-host.js";

/** What it takes for a condition to hold, and to fail. Infinity where it cannot. */
export interface Truth {
  readonly yes: Reach;
  readonly no: Reach;
}

export const YES: Truth = { yes: SURE, no: Infinity };
export const NO: Truth = { yes: Infinity, no: SURE };
export const MAYBE: Truth = { yes: HOST, no: HOST };

const SHORTEST_DIGEST = 32;
const ON_ANY_HOST =
  /^(?:\/+(?:s?bin|boot|dev|etc|home|lib\w*|media|mnt|opt|proc|root|run|srv|tmp|usr|var|share|local|\.))*\/*$/;
const FILE_TEST = /^-[a-hkprsuwxGLNOS]$/;

export function not({ yes, no }: Truth): Truth {
  return { yes: no, no: yes };
}

export function or(a: Truth, b: Truth): Truth {
  const after = (reach: Reach): Reach => (a.no === Infinity || reach === Infinity ? Infinity : a.no | reach);
  return { yes: Math.min(a.yes, after(b.yes)), no: after(b.no) };
}

export function statusOf({ yes, no }: Truth): Status {
  return yes === Infinity ? 1 : no === Infinity ? 0 : Choice.of(undefined, [0, yes], [1, no]);
}

/** Whether a real run may have another text here. */
export function isOpen({ text, marks }: MarkedText): boolean {
  return isWild(text) || isDoubtful(marks) || marks?.choiceDependent === true;
}

/** What the fake host made up is likely to compare as it does here, but not sure to. */
function found(holds: boolean, isLikelyOnly: boolean | undefined): Truth {
  const truth = isLikelyOnly ? { yes: SURE, no: FAILURE } : YES;
  return holds ? truth : not(truth);
}

/** A value in doubt that shows no wildcard could be anything. */
function shapeOf(value: MarkedText): ByteString {
  // A script that is piped to a shell has the shell's name as its own.
  const isUnknown = isWild(value.text) ? value.text === OWN_PATH : isOpen(value);
  return isUnknown ? WILDCARD : loosened(value.text);
}

export function isFilled(value: MarkedText): Truth {
  if (!isOpen(value)) return found(value.text !== "", false);
  // What the user gave is there, or it would not have been given.
  if ((isWild(value.text) && !isBlank(value.text)) || !isDoubtful(value.marks)) return value.text === "" ? MAYBE : YES;
  return value.marks?.comesFrom ? found(true, true) : MAYBE;
}

/** Whether a real host may compare these otherwise. A value equals itself, and a made-up path stays absolute. */
function mayDiffer(left: MarkedText, right: MarkedText): boolean {
  const [madeUp, other] = left.marks?.madeUp ? [left, right] : [right, left];
  if (!madeUp.marks?.madeUp || (other.marks?.madeUp && madeUp.text === other.text)) return false;
  return !(madeUp.text[0] === "/" && /^[\w~.-]/.test(other.text) && !other.marks);
}

export function equals(analysis: Analysis, left: MarkedText, right: MarkedText): Truth {
  const [url, otherUrl] = [left.marks?.digestOf, right.marks?.digestOf];
  const expected = url === undefined ? left : right;
  // Only another value can check a digest.
  if (url !== otherUrl && (isOpen(expected) || expected.text.length >= SHORTEST_DIGEST))
    return passesCheck(analysis, [(url ?? otherUrl) as ByteString]) ? YES : NO;
  if (!isOpen(left) && !isOpen(right)) return found(left.text === right.text, mayDiffer(left, right));
  const [open, other] = isOpen(left) ? [left, right] : [right, left];
  // As in `"x$a" = x`.
  if (!isOpen(other) && isWild(open.text) && loosened(open.text).replaceAll(WILDCARD, "") === other.text) {
    return open.text.includes(SOME_NAME) ? NO : not(isFilled({ text: WILDCARD, marks: open.marks }));
  }
  return mayAgree(shapeOf(left), shapeOf(right)) ? MAYBE : NO;
}

/** `pattern` has backslashes before the characters that were quoted. */
export function matches(analysis: Analysis, subject: MarkedText, pattern: MarkedText): Truth {
  const { scope, budget } = analysis.shell;
  const isMatch = matcherOf(
    pattern.text,
    { extended: true, ignoresCase: scope.options.has("nocasematch") },
    budget,
  )(shapeOf(subject));
  if (!isOpen(subject) && !isOpen(pattern))
    return found(
      isMatch,
      pattern.text !== "*" && mayDiffer(subject, { ...pattern, text: pattern.text.replace(/^\\/, "") }),
    );
  if (isMatch && !isOpen(pattern) && !/[?[(]/.test(pattern.text)) return YES;
  const shape = pattern.text.replace(/\\(.)|[?*+@!]?\(.*\)|\[.*\]|[*?]/gs, (_, quoted) => quoted ?? WILDCARD);
  if (scope.options.has("nocasematch")) return MAYBE;
  return equals(analysis, subject, {
    text: shape,
    marks: isWild(shape) ? { ...pattern.marks, hostDependent: true } : pattern.marks,
  });
}

/** `simulate` gives the result on the fake host. */
export async function unaryTest(
  analysis: Analysis,
  operator: string,
  operand: MarkedText,
  simulate: () => Promise<boolean>,
): Promise<Truth> {
  if (operator === "-n" || operator === "-z") return operator === "-n" ? isFilled(operand) : not(isFilled(operand));
  if (operator === "-v" && /[[$`]/.test(operand.text)) await simulate();
  // A marker file is looked for in a folder that the script was meant to be given, and the root folder has none.
  const atRoot = operand.text.startsWith(`${LEFT_EMPTY}/`) ? operand.text.slice(LEFT_EMPTY.length) : "";
  if (FILE_TEST.test(operator) && !isWild(atRoot) && !ON_ANY_HOST.test(atRoot) && !analysis.files.peek(atRoot))
    return NO;
  if (operator === "-t" || isOpen(operand)) return MAYBE;
  if (!FILE_TEST.test(operator) || operand.text === "") {
    // A variable that the script has not set may come from the environment.
    const holds = await simulate();
    return operator === "-v" && !holds ? { yes: ENVIRONMENT, no: SURE } : found(holds, false);
  }
  const { files, state, knowledge } = analysis;
  const at = spotOf(analysis, operand.text, !/[hL]/.test(operator));
  const { host } = knowledge.options;
  const isThere = host && at && /[efrsx]/.test(operator) ? hasFile(host, at.path) : undefined;
  if (isThere !== undefined) return found(isThere, false);
  if (!at) return MAYBE;
  const { store } = files;
  const isOfFakeHost = !store.slot(at.path) && store.peek(at.path) !== undefined;
  const isMade = at.zone !== "outside" && state.decideBy(store.slot(at.path), Boolean);
  // A real folder may hold a file of any name, and the host decides who may use its own.
  if (!isMade && (!isOfFakeHost || (at.zone === "outside" && /[rwOGN]/.test(operator)))) {
    if (operator !== "-d" && (!/^-[ef]$/.test(operator) || at.zone !== "outside")) return MAYBE;
    const holds = state.decide(Choice.of(undefined, [true, HOST], [false, HOST]));
    if (operator !== "-d" && !holds) store.learn(at.path, "nothing");
    if (operator === "-d" && holds && !store.peek(at.path)?.origin) store.learn(at.path, "folder");
    return found(holds, false);
  }
  const version = files.store.peek(at.path);
  if (version?.type === "file" && isDoubtful(version.marks) && operator === "-s") return found(true, true);
  return found(
    /^-[def]$/.test(operator)
      ? operator === "-e" || (version?.type === "directory") === (operator === "-d")
      : await simulate(),
    true,
  );
}

export async function binaryTest(
  analysis: Analysis,
  left: MarkedText,
  operator: string,
  right: MarkedText,
  simulate: () => Promise<boolean>,
): Promise<Truth> {
  if (/^(?:==?|!=)$/.test(operator))
    return operator === "!=" ? not(equals(analysis, left, right)) : equals(analysis, left, right);
  if (isOpen(left) || isOpen(right) || /^-(?:nt|ot|ef)$/.test(operator)) return MAYBE;
  return left.marks?.madeUp || right.marks?.madeUp ? MAYBE : found(await simulate(), false);
}

/** The `test` command. `simulate` runs it on some of its words. */
export async function testWords(
  analysis: Analysis,
  words: readonly MarkedText[],
  simulate: (words: readonly MarkedText[]) => Promise<boolean>,
): Promise<Truth> {
  const [first, second, third] = words;
  const part = (start: number, end?: number): Promise<Truth> => testWords(analysis, words.slice(start, end), simulate);
  if (!first || !second) return first ? isFilled(first) : NO;
  if (words.length > 3 && words.some(({ text }) => text === "(")) return MAYBE;
  for (const joiner of ["-o", "-a"]) {
    const at = words.findIndex(({ text }, index) => text === joiner && index > 0 && index < words.length - 1);
    if (at < 0 || (words.length === 3 && first.text === "!")) continue;
    const [left, right] = [await part(0, at), await part(at + 1)];
    return joiner === "-o" ? or(left, right) : not(or(not(left), not(right)));
  }
  if (first.text === "!" && !(words.length === 3 && /^(?:==?|!=)$/.test(second.text))) return not(await part(1));
  if (!third) return unaryTest(analysis, first.text, second, () => simulate(words));
  // To dash, `==` is an error.
  if (words.length === 3 && second.text === "==" && !analysis.isBash()) return NO;
  if (words.length === 3) return binaryTest(analysis, first, second.text, third, () => simulate(words));
  return words.some(isOpen) ? MAYBE : found(await simulate(words), false);
}
