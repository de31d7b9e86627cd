import { quote } from "../../core/bytes.js";
import { type MarkedText, type Marks, mergeMarks } from "../../sandbox/marks.js";
import { type Shell, ShellError } from "../shell.js";
import { type Steps, wait } from "../soon.js";
import type { Parameter, Word } from "../syntax/tree.js";
import { assign } from "../variables/assign.js";
import { hostVariable } from "../variables/host.js";
import {
  elementOf,
  expandNow,
  lookUp,
  parseReference,
  type Reference,
  type Resolved,
  resolve,
  separators,
  valueAt,
  valuesOf,
} from "../variables/look-up.js";
import { hasAttribute } from "../variables/variables.js";
import type { Piece } from "./join.js";
import { charactersOf, localeMarks } from "./locale.js";
import type { Edit } from "./operators.js";
import { editOf, type Slice, sliceOf, sliceText } from "./operators.js";

/** What a parameter holds. */
interface Held {
  /** Empty if it is unset. */
  readonly values: readonly MarkedText[];
  /** Set if it is a list. */
  readonly list?: "@" | "*" | undefined;
  /** Of the whole: of whether it is set, and of how many values it has. */
  readonly marks?: Marks | undefined;
  readonly source?: Resolved | undefined;
}

const NO_WORD: Word = { parts: [], plain: "" };
const DEFAULTING = /^:?[-=+?]$/;

/** The value of `$name`, if that takes no more than a look. Most parameters are such. */
export function plainParameter(
  shell: Shell,
  { name, operator, bashText, prefix, quoted }: Parameter,
): Piece | undefined {
  if (operator || bashText || prefix || name === "@" || name === "*") return undefined;
  const variable = lookUp(shell, name);
  if (variable?.text === undefined || hasAttribute(variable, "n")) return undefined;
  return { text: variable.text, marks: variable.marks, kind: quoted ? "quoted" : "expanded" };
}

export function* expandParameter(shell: Shell, parameter: Parameter): Steps<Piece[]> {
  const { prefix, operator = "", name } = parameter;
  const held = prefix === "!" ? yield* heldIndirectly(shell, parameter) : yield* heldBy(shell, parameter);
  if (DEFAULTING.test(operator)) return yield* withDefault(shell, parameter, held);
  const isUnset =
    held.values.length === 0 && (!held.list || (prefix === "#" && name > "@" && !held.source?.variable?.elements));
  if (isUnset && shell.scope.options.has("nounset") && !(prefix === "#" && held.source?.variable?.elements))
    throw new ShellError(`${quote(name)} is not set`, "shell");
  return toPieces(
    shell,
    prefix === "#" ? lengthOf(shell, parameter, held) : yield* operated(shell, parameter, held),
    parameter,
  );
}

function* heldBy(shell: Shell, reference: Reference, marks?: Marks): Steps<Held> {
  const { name } = reference;
  if (name === "@" || name === "*")
    return { values: shell.scope.args, list: name, marks: mergeMarks(marks, shell.scope.argsMarks) };
  const source = resolve(shell, reference);
  const { subscript, variable } = source;
  if (typeof subscript === "string") {
    const ofList = mergeMarks(mergeMarks(marks, source.marks), variable?.marks);
    return { values: valuesOf(variable), list: subscript, marks: ofList, source };
  }
  const value = yield* valueAt(shell, source);
  return {
    values: value.text === undefined ? [] : [{ text: value.text }],
    marks: mergeMarks(marks, value.marks),
    source,
  };
}

/** `${!name}`, `${!prefix*}` and `${!array[@]}`. */
function* heldIndirectly(shell: Shell, parameter: Parameter): Steps<Held> {
  const { name, subscript, operator } = parameter;
  if (operator === "@" || operator === "*") {
    const all = shell.variables.names();
    shell.budget.step(all.length / 8);
    const names = all.filter((other) => {
      const variable = shell.variables.get(other);
      return other.startsWith(name) && (variable?.text !== undefined || variable?.elements);
    });
    return { values: names.map((text) => ({ text })), list: operator, marks: hostVariable(shell, `${name}_`)?.marks };
  }
  if (typeof subscript === "string" && !operator) {
    const { variable } = resolve(shell, { name });
    const keys = variable?.elements?.keys() ?? (variable?.text === undefined ? [] : [0]);
    return { values: keys.map((key) => ({ text: String(key) })), list: subscript, marks: variable?.marks };
  }
  const own = name === "@" || name === "*" ? undefined : lookUp(shell, name);
  if (own?.text && !subscript && hasAttribute(own, "n")) return { values: [{ text: own.text }], marks: own.marks };
  const held = yield* heldBy(shell, parameter);
  const text = held.values.map((value) => value.text).join(" ");
  const marks = held.values.reduce((all, value) => mergeMarks(all, value.marks), held.marks);
  const target = /^(?:\d+|[@*#?$!-])$/.test(text) ? { name: text } : parseReference(shell, text);
  if (target) return yield* heldBy(shell, target, marks);
  const any = shell.overrides?.element(undefined, marks);
  if (any) return { values: valuesOf(any), marks };
  if (marks?.unknown || (held.values.length === 0 && (name < "A" || own?.attributes !== undefined)))
    return { values: [], marks };
  throw new ShellError(`${quote(name)} holds no name`);
}

function lengthOf(shell: Shell, parameter: Parameter, held: Held): Held {
  const { values, list, marks } = held;
  if (list) return { values: [{ text: String(values.length) }], marks };
  const measure: Edit = ({ text }) => ({
    text: String(charactersOf(shell, text).length),
    marks: localeMarks(shell, text, true),
  });
  return { values: values.length > 0 ? edited(shell, parameter, held, measure) : [{ text: "0" }], marks };
}

function edited({ overrides }: Shell, parameter: Parameter, { values, marks }: Held, edit: Edit): MarkedText[] {
  if (!overrides) return values.map(edit);
  return values.map((one) =>
    overrides.edited({ text: one.text, marks: mergeMarks(one.marks, marks) }, edit, parameter),
  );
}

function* operated(shell: Shell, parameter: Parameter, held: Held): Steps<Held> {
  const { operator = "" } = parameter;
  const { values, list, source } = held;
  if (operator === "" || operator === "@" || operator === "*") return held;
  if (operator[0] === "@") {
    const { transform } = yield* wait(import("./transforms.js"));
    return { ...held, values: yield* transform(shell, operator.slice(1), values, source, list !== undefined) };
  }
  if (values.length === 0 && !(list && operator === ":")) return held;
  if (operator !== ":") return { ...held, values: edited(shell, parameter, held, yield* editOf(shell, parameter)) };
  const slice = yield* sliceOf(shell, parameter);
  if (!list || (source && !source.variable?.elements))
    return { ...held, values: edited(shell, parameter, held, (value) => sliceText(shell, value, slice)) };
  return { ...held, values: sliceList(shell, held, slice), marks: mergeMarks(held.marks, slice.marks) };
}

function sliceList(shell: Shell, { values, source }: Held, { offset, length = Infinity }: Slice): MarkedText[] {
  const elements = source?.variable?.elements;
  const all = source ? values : [shell.scope.name, ...values];
  const indexes = elements && !elements.isAssociative ? (elements.keys() as number[]) : undefined;
  const end = indexes ? (elements?.last ?? -1) + 1 : all.length + Number(elements !== undefined);
  const first = offset < 0 ? end + offset : offset;
  if (first < 0 || first > end || (indexes && first === end)) return [];
  if (length < 0) throw new ShellError("a slice of a list has a negative length");
  // Bash counts the values of an associative array from 1, and always gives one.
  const start = indexes
    ? indexes.findIndex((index) => index >= first)
    : Math.max(first - Number(elements !== undefined), 0);
  return all.slice(start, start + (elements?.isAssociative ? length || 1 : length));
}

function* withDefault(shell: Shell, parameter: Parameter, held: Held): Steps<Piece[]> {
  const { name, operator = "", operand = NO_WORD, quoted } = parameter;
  const { values, list, source } = held;
  const action = operator.at(-1);
  const hasGlue = values.length > 1 && !(list === "*" && quoted && separators(shell) === "");
  const isFilled = ({ text }: MarkedText): boolean =>
    text !== "" &&
    !(
      /^:[-=]/.test(operator) &&
      operand.plain !== "" &&
      shell.overrides?.isTakenAsEmpty({ text, marks: held.marks }, parameter)
    );
  const hasValue = operator[0] === ":" ? hasGlue || values.some(isFilled) : values.length > 0;
  // `${TMPDIR:-/tmp}` leaves the choice to the user; `${BASH_VERSION:+rm}` tests the host.
  const marks =
    action === "+" || values.length > 0 || name < "A"
      ? values.reduce((all, value) => mergeMarks(all, value.marks), held.marks)
      : undefined;
  const start: Piece[] = [
    { text: "", marks: shell.overrides && action !== "+" ? undefined : marks, kind: quoted ? "quoted" : "expanded" },
  ];
  if (hasValue !== (action === "+")) {
    return hasValue || (values.length === 0 && list === "@" && shell.scope.isBash)
      ? toPieces(shell, held, parameter)
      : start;
  }
  if (action === "-" || action === "+") return [...start, ...(yield* shell.evaluator.pieces(shell, operand, true))];
  const value = yield* expandNow(shell, operand);
  if (action === "?") throw new ShellError(`${quote(name)} is not set`, "shell");
  if (!source || source.name < "A") throw new ShellError(`${quote(name)} cannot be assigned`);
  yield assign(shell, source, value);
  const assigned = source.subscript ? value : elementOf(lookUp(shell, source.name));
  return [...start, ...toPieces(shell, { values: [{ text: assigned.text ?? "", marks: assigned.marks }] }, parameter)];
}

function toPieces(shell: Shell, { values, list, marks }: Held, parameter: Parameter): Piece[] {
  const { quoted } = parameter;
  const kind = quoted ? "quoted" : "expanded";
  if (!list) return [{ text: values[0]?.text ?? "", marks: mergeMarks(marks, values[0]?.marks), kind }];
  const glue = isJoinedByBlanks(parameter, list) ? " " : separators(shell).slice(0, 1) || (list === "@" ? " " : "");
  const isOneField = quoted && list === "*";
  const pieces: Piece[] = [{ text: "", marks, kind: isOneField ? "quoted" : "expanded" }];
  values.forEach(({ text, marks: own }, index) => {
    const piece: Piece = { text, marks: mergeMarks(own, marks), kind };
    pieces.push(index === 0 ? piece : isOneField ? { ...piece, text: glue + text } : { ...piece, glue });
  });
  return pieces;
}

/** Where a list does not become fields, bash joins it with blanks or with the start of `IFS`, by its operator. */
function isJoinedByBlanks(
  { name, prefix, subscript, operator = "", quoted, isInText }: Parameter,
  list: "@" | "*",
): boolean {
  const isTrimmed = /^(?:[#%]|@.)/.test(operator);
  const listsKeys = prefix === "!" && operator === "" && typeof subscript === "string";
  if (isInText) return list === "@" || name === "*" || isTrimmed || listsKeys;
  return list === "@" && !isTrimmed && !(quoted && (listsKeys || (operator !== "" && !DEFAULTING.test(operator))));
}
