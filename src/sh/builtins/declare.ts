import type { ByteString } from "../../core/bytes.js";
import type { MarkedText } from "../../sandbox/marks.js";
import { Unsupported } from "../../utilities/call.js";
import { declareOptions, type Options } from "../../utilities/support/command-line/options.js";
import { type Argument, expandItems } from "../expand/words.js";
import { type Frame, type Shell, ShellError } from "../shell.js";
import { parseAssignment } from "../syntax/text.js";
import { asElements, assign, assignArray, type Items, makeLocal, notAName, readOnly } from "../variables/assign.js";
import { lookUp, parseReference, type Reference, resolve } from "../variables/look-up.js";
import { hasAttribute, type Variable } from "../variables/variables.js";
import { type Builtin, parse } from "./builtin.js";

export const DECLARE_OPTIONS = declareOptions({
  simulated: "-a -A -f -F -g -i -I -l -n -p -r -t -u -x +a +A +i +l +n +r +t +u +x".split(" "),
  stopAtOperand: true,
});
export const EXPORT_OPTIONS = declareOptions({ simulated: ["-a", "-A", "-f", "-n", "-p"], stopAtOperand: true });

/** What one call asks for each of its names. */
interface Request {
  readonly added: string;
  readonly removed: string;
  /** Set if the names become local. */
  readonly frame: Frame | undefined;
  readonly isGlobal: boolean;
  readonly inherits: boolean;
  /** True for `export` and `readonly`. */
  readonly onlyMarks: boolean;
}

/** `declare`, `typeset`, `local`, `export` and `readonly`. */
export const declare: Builtin = async ({ shell, name, args }) => {
  const onlyMarks = name === "export" || name === "readonly";
  const { options, operands } = parse(onlyMarks ? EXPORT_OPTIONS : DECLARE_OPTIONS, args);
  const request = requestOf(shell, name, options, onlyMarks);
  if (name === "local" && !request.frame && !request.isGlobal && shell.scope.isBash)
    return shell.reportFault("'local' stands outside a function");
  if (operands.length === 0 || options.has("f", "F") || (options.has("p") && !onlyMarks)) {
    const { listDeclarations, declareFunctions } = await import("./listings.js");
    const list = options.has("f", "F") ? declareFunctions : listDeclarations;
    return list(shell, name, options, request);
  }
  if (name === "local" && request.isGlobal) throw new Unsupported("the option '-g'");
  let status = 0;
  for (const operand of operands) {
    try {
      await declareOne(shell, operand, request);
    } catch (error) {
      if (!(error instanceof ShellError) || error.ends !== "builtin" || (shell.isStrict && onlyMarks)) throw error;
      status = shell.complain(`${name}: ${error.message}`);
    }
  }
  return status;
};

function requestOf(shell: Shell, name: ByteString, options: Options, onlyMarks: boolean): Request {
  const given = (sign: string): string => [..."aAilnrtux"].filter((letter) => options.has(sign + letter)).join("");
  const own = name === "export" ? "x" : "r";
  const unmarks = onlyMarks && options.has("n");
  return {
    added: onlyMarks ? given("").replace("n", "") + (unmarks ? "" : own) : given(""),
    removed: unmarks ? own.replace("r", "") : given("+"),
    frame: onlyMarks || options.has("g") ? undefined : shell.frames.findLast(({ definition }) => definition),
    isGlobal: options.has("g"),
    // In a Bourne shell, a local variable starts with the value of the one that it hides.
    inherits: options.has("I") || !shell.scope.isBash || shell.scope.options.has("localvar_inherit"),
    onlyMarks,
  };
}

async function declareOne(shell: Shell, { text, marks, list }: Argument, request: Request): Promise<void> {
  const [, given = "", operator, value = ""] = /^([^[=+]*(?:\[.*?\])?)(?:(\+?=)(.*))?$/s.exec(text) ?? [];
  const reference = parseReference(shell, given);
  if (!reference || (reference.subscript && request.onlyMarks)) throw notAName(text);
  // Bash refuses the value, with a status that depends on the kind of array and on the place.
  if (reference.subscript && operator && request.added.includes("r")) throw new Unsupported("a read-only element");
  const isAboutReference = request.added.includes("n") || request.removed.includes("n");
  if (request.added.includes("n") && operator && (!parseReference(shell, value) || (value === given && !request.frame)))
    throw notAName(value);
  const isNewLocal = request.frame && shell.variables.get(reference.name)?.owner !== request.frame;
  const target: Reference = isAboutReference || isNewLocal ? reference : resolve(shell, reference);
  const { name } = target;
  if (request.isGlobal && list && !request.added.includes("A") && lookUp(shell, name)?.elements?.isAssociative)
    throw new Unsupported("a list for an associative array with '-g' and no '-A'");
  const restore = request.isGlobal ? reachGlobal(shell, name) : undefined;
  try {
    if (isNewLocal) hide(shell, name, request);
    const variable = prepare(shell, target, request, operator !== undefined, list !== undefined);
    const isList =
      variable.elements &&
      !target.subscript &&
      /^\(.*\)$/s.test(value) &&
      (!request.onlyMarks || /a/i.test(request.added));
    const items = list ?? (isList ? await readList(shell, { text: value, marks }, variable) : undefined);
    if (items) await assignArray(shell, target, items, operator === "+=");
    else if (operator && request.added.includes("n")) shell.variables.set(name, { ...variable, text: value, marks });
    else if (operator) await assign(shell, target, { text: value, marks }, operator === "+=");
    const assigned = shell.variables.get(name) ?? variable;
    if (request.added.includes("r")) shell.variables.set(name, withAttributes(assigned, "r", ""));
    if (/[rx]/.test(request.added)) outlastPrefix(shell, name, request);
  } finally {
    restore?.();
  }
}

/** A variable that stands in front of a command outlasts it, once it is exported or made read-only. */
function outlastPrefix({ variables }: Shell, name: string, { frame, onlyMarks }: Request): void {
  const variable = variables.get(name);
  const prefixed = onlyMarks ? variable : variable?.hidden;
  const isPrefix =
    prefixed?.owner && (onlyMarks ? !("definition" in prefixed.owner) : prefixed.owner === frame?.prefix);
  if (!variable || !isPrefix) return;
  variables.set(name, { ...variable, owner: prefixed.hidden?.owner, hidden: prefixed.hidden?.hidden });
}

function hide(shell: Shell, name: string, { frame, inherits }: Request): void {
  const hidden = shell.variables.get(name);
  makeLocal(shell, name, frame as Frame);
  const isPrefix = hidden?.owner !== undefined && hidden.owner === frame?.prefix;
  if (hidden && (inherits || isPrefix)) shell.variables.set(name, { ...hidden, owner: frame, hidden });
}

/** Gives the variable all its attributes but `r`, which would bar the assignment. */
function prepare(
  shell: Shell,
  { name, subscript }: Reference,
  request: Request,
  assigns: boolean,
  hasList: boolean,
): Variable {
  const { removed, onlyMarks } = request;
  // `export -a name` makes no array unless it assigns one.
  const added = request.added.replace(onlyMarks && !assigns ? /[raA]/g : /r/, "");
  const old = lookUp(shell, name) ?? { text: undefined };
  if (hasAttribute(old, "r") && hasList) throw new ShellError(readOnly(name).message);
  if (hasAttribute(old, "r") && (assigns || removed.includes("r"))) throw readOnly(name);
  const isAssociative = added.includes("A");
  const wantsArray = isAssociative || added.includes("a");
  if (
    old.elements &&
    ((wantsArray && old.elements.isAssociative !== isAssociative) || /[aAn]/.test(removed + added.replace(/a/gi, "")))
  )
    throw new ShellError(`${name} cannot become another kind of variable`, hasList ? "line" : "builtin");
  const otherCase = (added.includes("l") ? "u" : "") + (added.includes("u") ? "l" : "");
  let variable = withAttributes(old, added.replace(isAssociative ? "a" : "A", ""), removed + otherCase);
  if (!old.elements && (wantsArray || subscript)) {
    const elements = asElements(shell, old, isAssociative);
    variable = {
      ...withAttributes(variable, isAssociative ? "A" : "a", ""),
      text: undefined,
      elements,
      isUnassigned: elements.size === 0 && !assigns,
    };
  }
  shell.variables.set(name, variable);
  return variable;
}

function withAttributes(variable: Variable, added: string, removed: string): Variable {
  const letters = [...new Set((variable.attributes ?? "") + added)].filter((letter) => !removed.includes(letter));
  return { ...variable, attributes: letters.join("") };
}

/** Bash reads `declare -a 'name=(…)'` as a list, and runs the commands in it. */
async function readList(shell: Shell, { text, marks }: MarkedText, { elements }: Variable): Promise<Items> {
  const assignment = parseAssignment(`_=${text}`, shell.offset, shell.budget);
  if (!assignment) throw new ShellError("syntax error in a list");
  const list = await expandItems(shell, assignment, elements?.isAssociative === true);
  return { ...list, marks: list.marks ?? marks };
}

/** Puts the local variables of this name aside. The function returned puts them back. */
function reachGlobal({ variables }: Shell, name: string): () => void {
  const locals: Variable[] = [];
  let variable = variables.get(name);
  for (; variable?.owner; variable = variable.hidden) locals.push(variable);
  variables.set(name, variable);
  return () =>
    variables.set(
      name,
      locals.reduceRight((hidden, local) => ({ ...local, hidden }), variables.get(name)),
    );
}
