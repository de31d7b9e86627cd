import { type ByteString, quote } from "../../core/bytes.js";
import { HOST_DEPENDENT, type MarkedText, type Marks, mergeMarks, unknownFrom } from "../../sandbox/marks.js";
import { remark } from "../../sandbox/remarks.js";
import { joinPieces } from "../expand/join.js";
import { type Shell, ShellError } from "../shell.js";
import { finish, type Soon, type Steps } from "../soon.js";
import { Elements, type Key } from "./elements.js";
import { elementOf, expandNow, keyOf, lookUp, parseReference, type Reference, resolve } from "./look-up.js";
import { hasAttribute, type Locals, type Variable } from "./variables.js";

// A subscript, or the value of an integer variable, may hold a command.

/** An item of `name=(…)`, expanded. */
export interface Item extends MarkedText {
  readonly key?: MarkedText | undefined;
  readonly appends?: boolean | undefined;
}

export interface Items {
  readonly items: readonly Item[];
  /** The marks of words that came to nothing. */
  readonly marks?: Marks | undefined;
}

/** Where `getopts` stands within a word such as `-ab`, under a name that no script can use. */
export const OPTION_PLACE = "OPTIND place";
/** Bash takes no notice of an assignment to these. */
const KEPT_BY_BASH = /^(?:_|LINENO|PIPESTATUS|FUNCNAME|BASH_SOURCE|BASH_LINENO|BASHPID|EPOCH\w+)$/;
/** Each of these changes how bash works, in a way that is not simulated. */
const STEERS_BASH = /^(?:GLOBIGNORE|EXECIGNORE|BASH_(?:COMPAT|XTRACEFD|ALIASES|CMDS|ARGV0)|FUNCNEST|DIRSTACK)$/;

export function assign(shell: Shell, target: Reference, value: MarkedText, appends = false): Soon<void> {
  return finish(assignTo(shell, target, value, appends));
}

function* assignTo(shell: Shell, target: Reference, value: MarkedText, appends: boolean): Steps<void> {
  const { name, subscript, variable, marks } = resolve(shell, target);
  if (hasAttribute(variable, "r")) throw readOnly(name);
  if (marks?.unknown && !variable) throw new ShellError(`${quote(name)} refers to no variable`, "builtin");
  if (subscript === undefined && !variable?.elements) {
    if (hasAttribute(variable, "n") && !parseReference(shell, value.text)) throw notAName(value.text);
    const { text, marks: ofValue } = yield* shaped(shell, variable, value, appends ? variable : undefined);
    store(shell, name, variable, text, undefined, mergeMarks(marks, ofValue));
    return;
  }
  const given = typeof subscript === "object" ? yield* expandNow(shell, subscript) : { text: subscript ?? "0" };
  if (typeof subscript === "string" && !variable?.elements?.isAssociative) throw badSubscript(name);
  if (typeof subscript === "object" && subscript.parts.length === 0) throw badSubscript(name);
  const found = yield* keyOf(shell, variable, given);
  if (found.key === undefined) throw badSubscript(name);
  yield* assignElement(shell, name, found.key, value, appends, mergeMarks(marks, found.marks));
}

/** `name` is no reference. `keyMarks` are those of the way to the element. */
export function* assignElement(
  shell: Shell,
  name: string,
  key: Key,
  value: MarkedText,
  appends: boolean,
  keyMarks: Marks | undefined,
): Steps<void> {
  const variable = lookUp(shell, name);
  if (hasAttribute(variable, "r")) throw readOnly(name);
  const element = yield* shaped(shell, variable, value, appends ? elementOf(variable, key) : undefined);
  const marks = mergeMarks(variable?.elements && variable.marks, keyMarks);
  store(shell, name, variable, undefined, asElements(shell, variable).with(key, element), marks);
}

/** For a name that is given to a builtin. */
export function assignByName(shell: Shell, name: MarkedText, value: MarkedText): Soon<void> {
  const target = parseReference(shell, name.text);
  if (!target) throw notAName(name.text);
  return assign(shell, target, { text: value.text, marks: mergeMarks(value.marks, name.marks) });
}

export function assignArray(shell: Shell, target: Reference, items: Items, appends = false): Soon<void> {
  return finish(assignItems(shell, target, items, appends));
}

function* assignItems(shell: Shell, target: Reference, { items, marks }: Items, appends: boolean): Steps<void> {
  const { name, subscript, variable } = resolve(shell, target);
  if (hasAttribute(variable, "r")) throw readOnly(name);
  if (subscript !== undefined) throw new ShellError(`an element of ${quote(name)} cannot be a list`);
  const isAssociative = variable?.elements?.isAssociative === true;
  const before = asElements(shell, variable);
  const start = appends ? before : Elements.of([], shell.budget, isAssociative);
  store(
    shell,
    name,
    variable,
    undefined,
    start,
    mergeMarks(marks, appends ? variable?.elements && variable.marks : undefined),
  );
  let next = start.last + 1;
  for (const item of isAssociative && items[0] && !items[0].key ? inPairs(items) : items) {
    const found = item.key
      ? yield* keyOf(shell, lookUp(shell, name), item.key)
      : { key: isAssociative ? undefined : next };
    if (found.key === undefined) {
      shell.complain(`${name}: bad array subscript`);
      continue;
    }
    // In an associative array, `[key]+=` adds to the value from before the assignment.
    const old = isAssociative && item.appends && !appends ? before.get(found.key) : undefined;
    const value = old ? concatenated(old, item) : item;
    const keyMarks = "marks" in found ? found.marks : undefined;
    yield* assignElement(shell, name, found.key, value, item.appends === true && (appends || !isAssociative), keyMarks);
    if (typeof found.key === "number") next = found.key + 1;
  }
}

/** Hides the variable, if it is not yet one of `locals`, behind one that is unset. */
export function makeLocal(shell: Shell, name: string, locals: Locals): void {
  const hidden = shell.variables.get(name);
  if (hidden?.owner === locals) return;
  if (hasAttribute(hidden, "r")) throw readOnly(name);
  locals.names.add(name);
  shell.variables.set(name, {
    text: undefined,
    attributes: hasAttribute(hidden, "x") ? "x" : "",
    owner: locals,
    hidden,
  });
}

export function asElements(shell: Shell, variable: Variable | undefined, isAssociative = false): Elements {
  if (variable?.elements) return variable.elements;
  const empty = Elements.of([], shell.budget, isAssociative);
  if (variable?.text === undefined) return empty;
  return empty.with(isAssociative ? "0" : 0, { text: variable.text, marks: variable.marks });
}

export function readOnly(name: string): ShellError {
  return new ShellError(`${name} is read-only`, "builtin");
}

export function notAName(text: ByteString): ShellError {
  return new ShellError(`${quote(text)} is no name for a variable`, "builtin");
}

function badSubscript(name: string): ShellError {
  return new ShellError(`${name}: bad array subscript`, "builtin");
}

function inPairs(items: readonly Item[]): Item[] {
  return items.flatMap((key, index) => (index % 2 === 0 ? { text: "", ...items[index + 1], key } : []));
}

function concatenated(old: Variable, value: MarkedText): MarkedText {
  return joinPieces([old, value].map(({ text = "", marks }) => ({ text, marks, kind: "quoted" })));
}

/** What the attributes make of a value. `old` is what it is added to. */
function* shaped(shell: Shell, variable: Variable | undefined, value: MarkedText, old?: Variable): Steps<MarkedText> {
  const attributes = variable?.attributes ?? "";
  if (attributes.includes("i")) {
    const right = yield* shell.evaluator.calculate(shell, value);
    const left = yield* shell.evaluator.calculate(shell, { text: old?.text ?? "", marks: old?.marks });
    return { text: String(BigInt.asIntN(64, left.value + right.value)), marks: mergeMarks(left.marks, right.marks) };
  }
  if (old) shell.budget.produce((old.text?.length ?? 0) / 16);
  const { text, marks } = old ? concatenated(old, value) : value;
  if (attributes.includes("l")) return { text: text.replace(/[A-Z]+/g, (run) => run.toLowerCase()), marks };
  if (attributes.includes("u")) return { text: text.replace(/[a-z]+/g, (run) => run.toUpperCase()), marks };
  return { text, marks };
}

function store(
  shell: Shell,
  name: string,
  old: Variable | undefined,
  text: ByteString | undefined,
  elements: Elements | undefined,
  marks: Marks | undefined,
): void {
  let attributes = old?.attributes;
  if (elements && !/a/i.test(attributes ?? "")) attributes = `${attributes ?? ""}a`;
  if (!elements && shell.scope.options.has("allexport") && !attributes?.includes("x"))
    attributes = `${attributes ?? ""}x`;
  if (name.charCodeAt(0) <= 0x5f) {
    if (name === "OPTIND") shell.variables.set(OPTION_PLACE, undefined);
    if (shell.scope.isBash) {
      if (KEPT_BY_BASH.test(name)) return;
      if (STEERS_BASH.test(name)) shell.journal.record(remark("unsupported", "variable", name));
      if (name === "POSIXLY_CORRECT") shell.setOption("posix", true);
      if (name === "SECONDS") marks = HOST_DEPENDENT;
      if (name === "RANDOM") marks = unknownFrom(name, "the numbers that a seed gives are not simulated");
    }
  }
  shell.variables.set(name, { text, elements, marks, attributes, owner: old?.owner, hidden: old?.hidden });
}
