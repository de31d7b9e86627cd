import type { ByteString } from "../../core/bytes.js";
import { baseName } from "../../core/names.js";
import { HOME, PROCESS_ID, WORK } from "../../sandbox/host.js";
import type { MarkedText, Marks } from "../../sandbox/marks.js";
import { HOST_DEPENDENT, isDoubtful, mergeMarks } from "../../sandbox/marks.js";
import { EVERY_NAME, isBlank, isWild, LEFT_EMPTY, loosened, SOME_NAME, WILDCARD } from "../../sandbox/wildcard.js";
import type { Piece } from "../../sh/expand/join.js";
import { joinPieces } from "../../sh/expand/join.js";
import { isBroad } from "../../sh/expand/pathnames.js";
import type { Parameter, Word, WordPart } from "../../sh/syntax/tree.js";
import { valuesOf } from "../../sh/variables/look-up.js";
import type { Variable } from "../../sh/variables/variables.js";
import type { Analysis } from "../analysis.js";
import { derivedFrom, resolved, spotOf, UNKNOWN_NAME } from "../files/contents.js";
import { mayBeFetched } from "../files/downloads.js";
import { Choice, FAILURE, HOST, SURE } from "../state/choice.js";
import { widened } from "../state/widen.js";
import { isOpen } from "./conditions.js";

// The expansion of words whose values may be unknown.

/** What the fake host made up, and something else that a real one may have in its place. */
const MADE_UP_VALUES: readonly (readonly [ByteString, ByteString])[] = [
  [HOME, "/Zqx/jvk/wq"],
  [WORK, "/Qzv/kx/jwq/xv"],
  [String(PROCESS_ID), "8064297"],
];
/** `$DESTDIR/usr` is meant to be `/usr` as a rule. */
const SYSTEM_FOLDER = /^\/(?:etc|usr|var|opt)(?:\/|$)/;

/** An answer, or what the host printed, may be empty, and the script's default then counts. */
export function isTakenAsEmpty({ state }: Analysis, { text, marks }: MarkedText, where: Parameter): boolean {
  // A real host may lack what the fake one has, and the default then runs.
  const runsCommand = where.operand?.parts.some(({ kind }) => kind === "command");
  if (runsCommand && marks?.madeUp) return state.decide(Choice.of(undefined, [false, SURE], [true, FAILURE]));
  if (!isBlank(text) || !isDoubtful(marks) || marks?.comesFrom !== undefined) return false;
  return state.decide(Choice.of(undefined, [true, HOST], [false, HOST]));
}

/** Where the key or the layout of an array is not known, an element may be any of its values, or none. */
export function anyElement(array: Variable | undefined, keyMarks: Marks | undefined): Variable | undefined {
  if (!isOpen({ text: "", marks: keyMarks }) && !(array?.elements && isDoubtful(array.marks))) return undefined;
  const values = valuesOf(array);
  return values.length > 1 ? widened([...values, { text: "" }]) : derivedFrom(values[0]?.marks);
}

/** A result that would be another on a host with other made-up values is not known. */
export function edited(
  value: MarkedText,
  edit: (value: MarkedText) => MarkedText,
  { prefix, operator = "", operand }: Parameter,
): MarkedText {
  const result = edit(value);
  const { text, marks } = value;
  if (isWild(text)) {
    if (prefix === "#") return UNKNOWN_NAME;
    if (operator === ":") return { text: WILDCARD, marks: mergeMarks(marks, HOST_DEPENDENT) };
    // A pattern that found nothing in the known parts may find something in the others.
    const mayChange = result.text === text ? !/^[,^]/.test(operator) : operator[0] === "/";
    return mayChange ? { text: loosened(result.text), marks: mergeMarks(result.marks, HOST_DEPENDENT) } : result;
  }
  if (isOpen({ text: "", marks: edit({ text }).marks }) && text !== "")
    return widened([result, { text: operator[0] === "#" ? "" : result.text.slice(0, operator[0] === "%" ? 1 : 0) }]);
  if (!marks?.madeUp || edit({ text }).marks?.madeUp) return result;
  const swap = (some: ByteString, from: 0 | 1): ByteString =>
    MADE_UP_VALUES.reduce((all, pair) => all.replaceAll(pair[from], pair[1 - from] as ByteString), some);
  const other = swap(edit({ text: swap(text, 0) }).text, 1);
  if (other !== result.text) return widened([result, { text: other }]);
  // A pattern that names a folder may find it in a real host's value.
  const isAtEdge = MADE_UP_VALUES.some(([madeUp]) =>
    operator[0] === "%" ? text.endsWith(madeUp) : text.startsWith(madeUp),
  );
  const hasName = operand?.parts.some((part) => part.kind === "text" && /\w/.test(part.text));
  return result.text === text && isAtEdge && hasName ? { text, marks: mergeMarks(marks, HOST_DEPENDENT) } : result;
}

/** Whether what a program made of a made-up value is still that value, with known text around it. */
export function keepsMadeUp(text: ByteString): boolean {
  return MADE_UP_VALUES.some(([madeUp]) => text.includes(madeUp));
}

/** Adjusts the pieces that one part of a word has expanded to. */
export function expanded(
  analysis: Analysis,
  pieces: Piece[],
  word: Word,
  index: number,
  before: readonly Piece[],
): Piece[] {
  const part = word.parts[index] as WordPart;
  if (part.kind === "text") return pieces;
  const isOpenNumber = (marks: Marks | undefined): boolean => isOpen({ text: "", marks }) || marks?.madeUp === true;
  const isCount =
    part.kind === "arithmetic" || (part.kind === "parameter" && (part.prefix === "#" || /^[#?]$/.test(part.name)));
  if (isCount && !(part.kind === "parameter" && part.name === "?"))
    return pieces.map((piece) => (isOpenNumber(piece.marks) ? { ...piece, ...UNKNOWN_NAME } : piece));
  if (part.kind === "parameter" && pieces.every(({ text }) => text === ""))
    return emptied(analysis, pieces, part, word.parts[index + 1], before);
  const isList =
    part.kind === "parameter" && (part.name === "@" || part.subscript === "@" || part.operand !== undefined);
  return pieces.map((piece) => {
    // Unknown text that is split gives any number of words.
    const isAnyNumber =
      piece.kind === "expanded" ? /\x1a(?![\x1d\x1f])/.test(piece.text) : isList && piece.marks?.isAnyNumber;
    return Boolean(isAnyNumber) === Boolean(piece.marks?.isAnyNumber)
      ? piece
      : { ...piece, marks: { ...piece.marks, isAnyNumber } };
  });
}

/** No script means `$dir/bin` to be `/bin`, or `dir/$name` to be `dir/`, unless it has emptied the variable itself. */
function emptied(
  { state, variables, shell }: Analysis,
  pieces: Piece[],
  { name, operator }: Parameter,
  next: WordPart | undefined,
  before: readonly Piece[],
): Piece[] {
  const variable = variables.get(name);
  const isNeverSet = variable === undefined && (name >= "A" || (/^[1-9]/.test(name) && shell.frames.length === 0));
  const mishap = pieces.find(({ marks }) => marks?.mishap)?.marks?.mishap;
  if ((!isNeverSet && !mishap && !state.choiceOf(variable)) || /^:?[-=+]$/.test(operator ?? "")) return pieces;
  const marks = { mishap: name < "A" ? (mishap ?? `$${name} is empty`) : `${name} is empty` };
  const after = next?.kind === "text" ? next.text : next ? undefined : "";
  const last = before.findLast(({ text }) => text !== "")?.text.slice(-1) ?? "";
  const leads = after?.[0] === "/" && /^$|[=\s"']/.test(last);
  const isComponent = isNeverSet && last === "/" && (after === "" || after?.[0] === "/");
  const text = isComponent || (leads && !SYSTEM_FOLDER.test(after)) ? LEFT_EMPTY : "";
  return [...pieces, { text, marks, kind: text || leads ? "quoted" : (pieces[0]?.kind ?? "expanded") }];
}

/** What a pattern may match, as one word. */
export function anyMatch(pieces: readonly Piece[]): MarkedText {
  const { text, marks } = joinPieces(pieces, ({ text, kind }) =>
    kind === "quoted" ? text : text.replace(/\*+/g, EVERY_NAME).replace(/\?|\[[^\]/]+\]|[@+!]?\([^)/]*\)/g, SOME_NAME),
  );
  return { text, marks: mergeMarks(marks, { hostDependent: true, isAnyNumber: true }) };
}

/** A pattern matches the script's own files, and any that a folder of the host or a download may hold. */
export function patternMatches(
  analysis: Analysis,
  pieces: readonly Piece[],
  found: readonly ByteString[],
): MarkedText[] {
  const { files } = analysis;
  const field = joinPieces(pieces);
  // Brackets alone, as in `list[@]`, are hardly meant to match, and nor is shell text for `eval`, or a URL.
  if (found.length === 0 && (!/[*?(]/.test(field.text) || /["$]|:\/\//.test(field.text))) return [field];
  const any = anyMatch(pieces);
  const first = any.text.search(/\x1a[\x1c\x1d]/);
  const folder = any.text.slice(0, any.text.lastIndexOf("/", first) + 1);
  const at = spotOf(analysis, folder || ".");
  const isKnown =
    at !== undefined &&
    at.zone !== "outside" &&
    !mayBeFetched(analysis, at.path) &&
    (files.peek(at.path)?.origin !== undefined || !isBroad(baseName(field.text), found));
  const own = found.map((text) => ({ text, marks: field.marks }));
  if (!isKnown || isWild(field.text)) return [...own, any];
  // Another path may have made none of them.
  const isSure = found.every((path) => !files.store.versions(resolved(analysis, path) ?? "").includes(undefined));
  if (!isSure) return own.map(({ text, marks }) => ({ text, marks: { ...marks, isAnyNumber: true } }));
  return own.length > 0 || analysis.shell.scope.options.has("nullglob") ? own : [field];
}
