import { type ByteString, quote } from "../../core/bytes.js";
import { type MarkedText, type Marks, mergeMarks, unknownFrom } from "../../sandbox/marks.js";
import { joinPieces } from "../expand/join.js";
import { type Shell, ShellError } from "../shell.js";
import type { Steps } from "../soon.js";
import { parseAssignment } from "../syntax/text.js";
import { plainWord, type Word } from "../syntax/tree.js";
import type { Key } from "./elements.js";
import { hostVariable } from "./host.js";
import { shellVariable, specialParameter } from "./special.js";
import { hasAttribute, type Variable } from "./variables.js";

/** A variable, or one or all of its elements. */
export interface Reference {
  readonly name: string;
  readonly subscript?: Word | "@" | "*" | undefined;
}

export interface Resolved extends Reference {
  readonly variable: Variable | undefined;
  /** Of the names that led here. */
  readonly marks?: Marks | undefined;
}

export const NAME = /^[A-Za-z_]\w*$/;
const MOST_REFERENCES = 8;

/** Any parameter but `@` and `*`, without following a name reference. */
export function lookUp(shell: Shell, name: string): Variable | undefined {
  const first = name.charCodeAt(0);
  if (first < 0x41) return name === "$" ? hostVariable(shell, name) : specialParameter(shell, name);
  const own = shell.variables.get(name) ?? (first > 0x5f ? undefined : shellVariable(shell, name));
  if (own) return own;
  const fixed = first > 0x5f ? undefined : hostVariable(shell, name);
  return shell.overrides ? shell.overrides.variable(name, fixed) : fixed;
}

/** Follows name references. */
export function resolve(shell: Shell, { name, subscript }: Reference): Resolved {
  let variable = lookUp(shell, name);
  let marks: Marks | undefined;
  for (let count = 0; hasAttribute(variable, "n") && variable?.text; count++) {
    const target = parseReference(shell, variable.text);
    if (!target || count === MOST_REFERENCES || (target.subscript && subscript))
      return { name, variable: undefined, marks: unknownFrom(name, "that reference leads to no variable") };
    marks = mergeMarks(marks, variable.marks);
    name = target.name;
    subscript ??= target.subscript;
    variable = lookUp(shell, name);
  }
  return { name, subscript, variable, marks };
}

/** Reads `name` or `name[subscript]` out of data. */
export function parseReference(shell: Shell, text: ByteString): Reference | undefined {
  const [, name, inside] = /^([A-Za-z_]\w*)(?:\[(.+)\])?$/s.exec(text) ?? [];
  if (name === undefined) return undefined;
  if (inside === undefined || inside === "@" || inside === "*") return { name, subscript: inside };
  const subscript = parseSubscript(shell, inside);
  return subscript && { name, subscript };
}

/** Bash expands a subscript even if it comes from data, and so runs the commands in it. */
export function parseSubscript(shell: Shell, text: ByteString): Word | undefined {
  return /[$`'"\\]/.test(text)
    ? parseAssignment(`_[${text}]=`, shell.offset, shell.budget)?.subscript
    : plainWord(text);
}

export function* expandNow(shell: Shell, word: Word): Steps<MarkedText> {
  return word.plain === undefined ? joinPieces(yield* shell.evaluator.pieces(shell, word)) : { text: word.plain };
}

/** The key is absent if it is empty, or counts back past the start. */
export function* keyOf(
  shell: Shell,
  variable: Variable | undefined,
  subscript: MarkedText,
): Steps<{ key: Key | undefined; marks: Marks | undefined }> {
  const { elements } = variable ?? {};
  if (elements?.isAssociative) return { key: subscript.text || undefined, marks: subscript.marks };
  const { value, marks } = yield* shell.evaluator.calculate(shell, subscript);
  const index = Number(value < 0n ? value + BigInt((elements?.last ?? -1) + 1) : value);
  if (index > Number.MAX_SAFE_INTEGER) throw new ShellError(`the index ${quote(String(value))} is too large`, "shell");
  return { key: index < 0 ? undefined : index, marks };
}

/** A variable that is no array counts as one whose only index is 0, and the other way round. */
export function elementOf(variable: Variable | undefined, key?: Key): Variable {
  if (!variable?.elements) return key ? { text: undefined, marks: variable?.marks } : (variable ?? { text: undefined });
  const element = variable.elements.get(key ?? (variable.elements.isAssociative ? "0" : 0));
  return { text: element?.text, marks: mergeMarks(element?.marks, variable.marks) };
}

/** The one value that a reference stands for. */
export function* valueAt(shell: Shell, { name, subscript, variable, marks }: Resolved): Steps<Variable> {
  if (subscript === undefined) return withMarks(elementOf(variable), marks);
  const found = yield* keyOf(
    shell,
    variable,
    typeof subscript === "string" ? { text: subscript } : yield* expandNow(shell, subscript),
  );
  if (found.key === undefined) shell.complain(`${name}: bad array subscript`);
  // The subscript may have assigned to the array.
  const value = found.key === undefined ? { text: undefined } : elementOf(lookUp(shell, name), found.key);
  return withMarks(shell.overrides?.element(variable, found.marks) ?? value, mergeMarks(marks, found.marks));
}

export function valuesOf(variable: Variable | undefined): MarkedText[] {
  if (variable?.elements) return variable.elements.values();
  return variable?.text === undefined ? [] : [{ text: variable.text, marks: variable.marks }];
}

/** `test -v`, `-o` and `-R`. */
export function* isSet(shell: Shell, { text, marks }: MarkedText, kind: "-v" | "-o" | "-R"): Steps<boolean> {
  shell.dependsOn(marks);
  if (kind === "-o") return shell.scope.options.has(text);
  if (kind === "-R") return NAME.test(text) && hasAttribute(lookUp(shell, text), "n");
  const reference = /^\d+$/.test(text) ? { name: text } : parseReference(shell, text);
  if (!reference) return false;
  const resolved = resolve(shell, reference);
  const { subscript, variable } = resolved;
  shell.dependsOn(variable?.marks);
  if (typeof subscript === "string" && !variable?.elements?.isAssociative) return valuesOf(variable).length > 0;
  return (yield* valueAt(shell, resolved)).text !== undefined;
}

/** The text of a variable that steers the shell itself, such as `IFS`. */
export function setting(shell: Shell, name: string): ByteString | undefined {
  return elementOf(shell.variables.get(name)).text;
}

export function separators(shell: Shell): ByteString {
  return setting(shell, "IFS") ?? " \t\n";
}

function withMarks(value: Variable, marks: Marks | undefined): Variable {
  return marks ? { text: value.text, marks: mergeMarks(value.marks, marks) } : value;
}
