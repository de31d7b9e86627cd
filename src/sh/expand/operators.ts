import type { ByteString } from "../../core/bytes.js";
import { type MarkedText, type Marks, mergeMarks, unknownFrom } from "../../sandbox/marks.js";
import { type Shell, ShellError } from "../shell.js";
import type { Steps } from "../soon.js";
import type { Parameter, Word } from "../syntax/tree.js";
import { expandNow } from "../variables/look-up.js";
import { asPattern } from "./fields.js";
import { joinPieces, type Piece } from "./join.js";
import { charactersOf, localeMarks } from "./locale.js";
import { isPattern, matcherOf, Pattern } from "./patterns.js";

/** What an operator does to one value. Its own words are expanded once, however many values there are. */
export type Edit = (value: MarkedText) => MarkedText;

export interface Slice {
  readonly offset: number;
  readonly length: number | undefined;
  readonly marks: Marks | undefined;
}

const ERRATIC = unknownFrom("!(", "what bash replaces for such a pattern is not simulated");

/** For `#`, `%`, `/`, `^` and `,`, and their longer forms. */
export function* editOf(shell: Shell, { operator = "", operand, second }: Parameter): Steps<Edit> {
  const pattern = joinPieces(yield* piecesOf(shell, operand), asPattern);
  const replacement = yield* piecesOf(shell, second);
  const isNegated = operator[0] === "/" && shell.scope.options.has("extglob") && /(?<!\\)!\(/.test(pattern.text);
  const ofWords = mergeMarks(mergeMarks(pattern.marks, joinPieces(replacement).marks), isNegated ? ERRATIC : undefined);
  const changesCase = operator[0] === "^" || operator[0] === ",";
  let edit: (text: ByteString) => ByteString;
  if (changesCase) edit = caseChanger(shell, operator, pattern.text);
  else if (operator[0] === "/") edit = replacer(shell, operator, pattern.text, replacement);
  else edit = remover(shell, operator, pattern.text);
  const seesCharacters = changesCase || /[?[]/.test(pattern.text);
  return ({ text, marks }) => {
    shell.budget.scan(16 + text.length);
    const ofLocale = seesCharacters ? localeMarks(shell, text, false) : undefined;
    return { text: edit(text), marks: mergeMarks(mergeMarks(marks, ofWords), ofLocale) };
  };
}

export function* sliceOf(shell: Shell, { operand, second }: Parameter): Steps<Slice> {
  const offset = operand && (yield* shell.evaluator.calculate(shell, yield* expandNow(shell, operand)));
  const length = second && (yield* shell.evaluator.calculate(shell, yield* expandNow(shell, second)));
  return {
    offset: Number(offset?.value ?? 0),
    length: length && Number(length.value),
    marks: mergeMarks(offset?.marks, length?.marks),
  };
}

export function sliceText(shell: Shell, { text, marks }: MarkedText, slice: Slice): MarkedText {
  const characters = charactersOf(shell, text);
  const { offset, length = characters.length } = slice;
  const start = offset < 0 ? characters.length + offset : offset;
  const end = length < 0 ? characters.length + length : start + length;
  const isWithin = start >= 0 && start <= characters.length;
  if (isWithin && end < start) throw new ShellError("a slice ends before it starts");
  const part = isWithin ? characters.slice(start, end) : "";
  return {
    text: typeof part === "string" ? part : part.join(""),
    marks: mergeMarks(mergeMarks(marks, slice.marks), localeMarks(shell, text, true)),
  };
}

function* piecesOf(shell: Shell, word: Word | undefined): Steps<Piece[]> {
  return word ? yield* shell.evaluator.pieces(shell, word) : [];
}

function remover(shell: Shell, operator: string, pattern: ByteString): (text: ByteString) => ByteString {
  const options = { extended: shell.scope.options.has("extglob") };
  const fromStart = operator[0] === "#";
  const cut = (text: ByteString, length = 0): ByteString =>
    fromStart ? text.slice(length) : text.slice(0, text.length - length);
  if (!isPattern(pattern, options)) {
    const fixed = pattern.replace(/\\(.)/gs, "$1");
    return (text) => cut(text, (fromStart ? text.startsWith(fixed) : text.endsWith(fixed)) ? fixed.length : 0);
  }
  const compiled = new Pattern(pattern, options, shell.budget);
  const which = operator.length === 2 ? -1 : 0;
  return (text) =>
    cut(text, (fromStart ? compiled.lengths(text, 0) : compiled.lengths(text, text.length, -1)).at(which));
}

function replacer(
  shell: Shell,
  operator: string,
  pattern: ByteString,
  pieces: readonly Piece[],
): (text: ByteString) => ByteString {
  const { budget, scope } = shell;
  const options = { extended: scope.options.has("extglob"), ignoresCase: scope.options.has("nocasematch") };
  // Bash works out the length of such a pattern wrongly, and then finds no text of that length that matches.
  if (/\[[!^]\].*\]/s.test(pattern.slice(0, 1024)) && !pattern.includes("*")) return (text) => text;
  const compiled = new Pattern(pattern, options, budget);
  const hasAmpersand = scope.options.has("patsub_replacement");
  const replace = (matched: ByteString): ByteString =>
    joinPieces(pieces, ({ text, kind }) => {
      budget.produce(text.length);
      if (kind === "quoted" || !hasAmpersand) return text;
      return text.replace(/\\([&\\])|&/g, (_, escaped?: string) => {
        budget.produce(matched.length);
        return escaped ?? matched;
      });
    }).text;
  return (text) => {
    if (operator === "/%") {
      const length = compiled.lengths(text, text.length, -1).at(-1);
      return length === undefined
        ? text
        : text.slice(0, text.length - length) + replace(text.slice(text.length - length));
    }
    if (pattern === "" && operator !== "/#") return text;
    let result = "";
    let taken = 0;
    for (let at = 0; at === 0 || (at < text.length && operator !== "/#"); ) {
      const length = compiled.lengths(text, at).at(-1);
      // What begins with a star matches from the start or not at all.
      if (length === undefined && /^\*(?!\()/.test(pattern)) break;
      if (length !== undefined) {
        budget.step((1 + pieces.length) / 32);
        result += text.slice(taken, at) + replace(text.slice(at, at + length));
        taken = at + length;
        if (operator !== "//") break;
      }
      at += length || 1;
    }
    return result + text.slice(taken);
  };
}

function caseChanger(shell: Shell, operator: string, pattern: ByteString): (text: ByteString) => ByteString {
  const matches = matcherOf(pattern || "?", { extended: shell.scope.options.has("extglob") }, shell.budget);
  const raises = operator[0] === "^";
  const letters = raises ? /[a-z]/g : /[A-Z]/g;
  const change = (letter: string): string =>
    matches(letter) ? String.fromCharCode(letter.charCodeAt(0) ^ 32) : letter;
  return (text) => {
    const end = operator.length === 2 ? text.length : 1;
    shell.budget.scan(end * 16);
    return text.slice(0, end).replace(letters, change) + text.slice(end);
  };
}
