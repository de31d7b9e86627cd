import { quote } from "../../core/bytes.js";
import { HOME } from "../../sandbox/host.js";
import { HOST_DEPENDENT, MADE_UP, type MarkedText, type Marks, mergeMarks, unknownFrom } from "../../sandbox/marks.js";
import { remark } from "../../sandbox/remarks.js";
import { type Evaluator, type Shell, ShellError } from "../shell.js";
import { after, finish, inTurn, type Soon, type Steps, wait } from "../soon.js";
import type { Assignment, Text, Tilde, Word, WordPart } from "../syntax/tree.js";
import type { Item, Items } from "../variables/assign.js";
import { elementOf, lookUp, separators } from "../variables/look-up.js";
import { calculate, calculateWord } from "./arithmetic.js";
import { asPattern, splitFields } from "./fields.js";
import { joinPieces, type Piece } from "./join.js";
import { isUtf8 } from "./locale.js";
import { expandParameter, plainParameter } from "./parameters.js";
import { expandPathnames } from "./pathnames.js";
import { substitute, substituteProcess } from "./substitution.js";

export interface Argument extends MarkedText {
  /** For `declare name=(…)`, whose text is then `name=`. */
  readonly list?: Items | undefined;
}

export interface Fields {
  readonly fields: Argument[];
  /** The marks of words that gave no field here, but might elsewhere. */
  readonly lost: Marks | undefined;
}

type FoundFields = { -readonly [Key in keyof Fields]: Fields[Key] };

export const EVALUATOR: Evaluator = {
  calculate,
  *pieces(shell, { parts }, isOperand = false) {
    const pieces: Piece[] = [];
    try {
      // A prompt can name itself.
      shell.budget.check("nesting", ++shell.wordDepth);
      for (const part of parts) addPieces(shell, pieces, yield* expandPart(shell, part, isOperand));
      return pieces;
    } finally {
      shell.wordDepth--;
    }
  },
};

export function expandFields(shell: Shell, words: readonly Word[]): Soon<Fields> {
  shell.budget.step(words.length / 32);
  if (words.some(hasBraces)) return withoutBraces(shell, words).then((all) => fieldsOf(shell, all));
  return fieldsOf(shell, words);
}

function hasBraces(word: Word): boolean {
  return word.hasBraces === true;
}

function fieldsOf(shell: Shell, words: readonly Word[]): Soon<Fields> {
  const found: FoundFields = { fields: [], lost: undefined };
  const add = (word: Word): Soon<void> => {
    if (word.plain !== undefined) return void found.fields.push({ text: word.plain });
    if (!word.assignment) return after(expandPieces(shell, word), (pieces) => addFields(shell, pieces, found));
    return expandDeclared(shell, word.assignment, words).then((field) => void found.fields.push(field));
  };
  return after(inTurn(words, add), () => found);
}

function addFields(shell: Shell, pieces: readonly Piece[], found: FoundFields): void {
  const { fields } = found;
  const isSplit = pieces.some(({ kind }) => kind === "expanded");
  const split = splitFields(pieces, isSplit ? separators(shell) : "", shell.budget);
  if (split.length === 0) for (const { marks } of pieces) found.lost = mergeMarks(found.lost, marks);
  for (const field of split) {
    const { paths, marks } = expandPathnames(shell, field);
    if (paths.length === 0) found.lost = mergeMarks(found.lost, marks);
    for (const path of paths) fields.push(path);
  }
}

/** Without field splitting or file name patterns, as in an assignment. */
export function expandText(shell: Shell, word: Word): Soon<MarkedText> {
  return word.plain === undefined ? after(expandPieces(shell, word), joinPieces) : { text: word.plain };
}

export async function expandPattern(shell: Shell, word: Word): Promise<MarkedText> {
  return joinPieces(await expandPieces(shell, word), asPattern);
}

/** The words of an associative array are not split. */
export async function expandItems(shell: Shell, { value }: Assignment, isAssociative: boolean): Promise<Items> {
  const items: Item[] = [];
  let marks: Marks | undefined;
  for (const item of "items" in value ? value.items : []) {
    const { key, appends, value: word } = item.withBraces && !isAssociative ? item.withBraces : item;
    if (key || isAssociative) {
      const expandedKey = key && (await expandText(shell, key));
      const expanded = await expandText(shell, isAssociative ? withoutTildes(word) : word);
      items.push({ ...expanded, key: expandedKey, appends });
      continue;
    }
    const { fields, lost } = await expandFields(shell, [word]);
    for (const field of fields) items.push(field);
    // What was split or matched could have given another number of elements.
    const mayVary = word.parts.some(
      (part) => !("quoted" in part && part.quoted) || (part.kind === "parameter" && part.bashText),
    );
    marks = mergeMarks(marks, mayVary ? fields.reduce((all, field) => mergeMarks(all, doubtOf(field)), lost) : lost);
  }
  return { items, marks };
}

/** Bash 5.2 expands none in the list of an associative array. */
function withoutTildes(word: Word): Word {
  const asText = (part: WordPart): WordPart =>
    part.kind === "tilde" ? { kind: "text", text: `~${part.user}`, quoted: true } : part;
  return { ...word, parts: word.parts.map(asText) };
}

function doubtOf({ marks }: MarkedText): Marks | undefined {
  return marks?.unknown || marks?.hostDependent ? marks : undefined;
}

export async function expandHereDocument(shell: Shell, body: Word): Promise<MarkedText> {
  const { origin } = shell.journal;
  const parts = body.parts.flatMap((part) => (shell.scope.isBash ? inText(part) : asAuthorMeant(shell, part)));
  const expanded = await expandText(shell, { ...body, parts });
  shell.journal.origin = origin;
  const unset = parts.find((part) => part.kind === "parameter" && !part.operator && isUnset(shell, part.name));
  if (unset?.kind === "parameter" && !expanded.marks?.hostDependent && !expanded.marks?.madeUp) {
    const name = quote(`$${unset.name}`);
    shell.journal.note("host-dependent", `The text is not quoted, so ${name} in it became empty, as in a shell.`);
  }
  return expanded;
}

export function expandPieces(shell: Shell, word: Word, pieces: Piece[] = []): Soon<Piece[]> {
  // Most parts take no more than a look, and are spared the cost of a generator.
  for (let index = 0; index < word.parts.length; index++) {
    const plain = !shell.overrides && plainPiece(shell, word.parts[index] as WordPart);
    if (!plain) return finish(expandRest(shell, word, pieces, index));
    shell.budget.step(1 / 16);
    shell.budget.produce(plain.text.length);
    pieces.push(plain);
  }
  return pieces;
}

function* expandRest(shell: Shell, word: Word, pieces: Piece[], from: number): Steps<Piece[]> {
  for (let index = from; index < word.parts.length; index++) {
    const more = yield* expandPart(shell, word.parts[index] as WordPart, false);
    addPieces(shell, pieces, shell.overrides?.expanded(more, word, index, pieces) ?? more);
  }
  return pieces;
}

async function withoutBraces({ scope, budget }: Shell, words: readonly Word[]): Promise<readonly Word[]> {
  if (!scope.options.has("braceexpand")) return words;
  const { expandBraces } = await import("./braces.js");
  return words.flatMap((word) => (word.hasBraces ? expandBraces(word, budget) : word));
}

async function expandDeclared(shell: Shell, assignment: Assignment, words: readonly Word[]): Promise<Argument> {
  const { name, subscript, appends, value } = assignment;
  const key = subscript && (await expandText(shell, subscript));
  const target = `${name}${key ? `[${key.text.replace(/[[\]$`\\'"]/g, "\\$&")}]` : ""}${appends ? "+" : ""}=`;
  const start: Piece = { text: target, marks: key?.marks, kind: "quoted" };
  if (!("items" in value)) return joinPieces(await expandPieces(shell, value, [start]));
  const isAssociative = words.some(({ plain }) => /^-\w*A/.test(plain ?? ""));
  return { text: target, list: await expandItems(shell, assignment, isAssociative) };
}

function isUnset(shell: Shell, name: string): boolean {
  const variable = name === "@" || name === "*" ? shell.scope.args[0] : lookUp(shell, name);
  return variable?.text === undefined && !(variable && "elements" in variable && variable.elements);
}

function inText(part: WordPart): WordPart[] {
  if (part.kind !== "parameter") return [part];
  const operand = part.operand && { ...part.operand, parts: part.operand.parts.flatMap(inText) };
  const marked = { ...part, operand, isInText: true };
  const isErratic = (part.subscript === "*" || part.name === "*") && /^(?::$|@.|[/#%^,])/.test(part.operator ?? "");
  return isErratic ? [marked, { kind: "erratic", text: part.bashText ?? "" }] : [marked];
}

/** A makefile's `$(CC)` was plain text to the shells of the 1980s, and `${SRC:.c=.o}` stops those of today. */
function asAuthorMeant(shell: Shell, part: WordPart): WordPart {
  let text = "bashText" in part ? part.bashText : undefined;
  if (part.kind === "command" && part.macro && !shell.scope.functions.has(part.macro)) text = `$(${part.macro})`;
  if (text === undefined) return part;
  shell.journal.note("bash-syntax", `Shells differ on ${quote(text)} in a text, so it was kept as it is.`);
  return { kind: "text", text, quoted: true };
}

function addPieces({ budget }: Shell, pieces: Piece[], more: readonly Piece[]): void {
  budget.step(more.length / 16);
  for (const piece of more) {
    budget.produce(piece.text.length);
    pieces.push(piece);
  }
}

function plainPiece(shell: Shell, part: WordPart): Piece | undefined {
  if (part.kind === "text") return textPiece(shell, part, false);
  return part.kind === "parameter" ? plainParameter(shell, part) : undefined;
}

/** Text that stands unquoted in the operand of `${a:-b c}` is split like the value that it replaces. */
function textPiece(shell: Shell, { text, quoted, inUtf8 }: Text, isOperand: boolean): Piece {
  if (inUtf8 !== undefined) return { text: isUtf8(shell) ? inUtf8 : text, marks: MADE_UP, kind: "quoted" };
  return { text, kind: quoted ? "quoted" : isOperand ? "expanded" : "literal" };
}

function* expandPart(shell: Shell, part: WordPart, isOperand: boolean): Steps<Piece[]> {
  const kind = "quoted" in part && !part.quoted ? "expanded" : "quoted";
  switch (part.kind) {
    case "text":
      return [textPiece(shell, part, isOperand)];
    case "tilde":
      return [{ ...homeOf(shell, part), kind }];
    case "parameter": {
      const plain = plainParameter(shell, part);
      return plain ? [plain] : yield* expandParameter(shell, part);
    }
    case "command":
      return [{ ...(yield* wait(substitute(shell, part.body))), kind }];
    case "process":
      return [{ ...(yield* wait(substituteProcess(shell, part.operator, part.body))), kind }];
    case "arithmetic": {
      const { value, marks } = yield* calculateWord(shell, part.expression);
      return [{ text: String(value), marks, kind }];
    }
    case "erratic":
      // The number of fields may differ too, and with it the rounds of a loop, which no mark would show.
      shell.journal.note(
        "bash-syntax",
        `What bash makes of ${quote(part.text)} follows no rule, and is not simulated.`,
      );
      return [{ text: "", marks: unknownFrom(part.text, "how bash reads that is not simulated"), kind: "expanded" }];
    case "malformed":
      if (/\$\(|`/.test(part.bashText)) shell.journal.record(remark("unresolved", "in-substitution", part.bashText));
      throw new ShellError(`bad substitution ${quote(part.bashText)}`);
  }
}

function homeOf(shell: Shell, { user, beginsPath }: Tilde): MarkedText {
  const held = (name: string, otherwise: MarkedText): MarkedText => {
    const { text, marks } = elementOf(shell.variables.get(name));
    return text === undefined ? otherwise : { text, marks };
  };
  const asWritten = { text: `~${user}`, marks: HOST_DEPENDENT };
  if (user === "") return held("HOME", { text: HOME, marks: MADE_UP });
  if (user === "+" || user === "-")
    return shell.scope.isBash ? held(user === "+" ? "PWD" : "OLDPWD", asWritten) : asWritten;
  if (!/^[-+]?\d+$/.test(user)) {
    // The fake host has no other user. A path must still be judged by where it leads on a host that has.
    const marks = unknownFrom(`~${user}`, "only a real host knows its users");
    return beginsPath ? { text: user === "root" ? "/root" : `/home/${user}`, marks } : asWritten;
  }
  const stack = [held("PWD", asWritten), ...shell.scope.folders];
  const folder = stack.at(user[0] === "-" ? Number(user) - 1 : Number(user));
  return folder && shell.scope.isBash ? folder : { text: asWritten.text, marks: folder && HOST_DEPENDENT };
}
