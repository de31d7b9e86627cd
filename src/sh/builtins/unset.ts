import type { ByteString } from "../../core/bytes.js";
import { mergeMarks } from "../../sandbox/marks.js";
import { declareOptions } from "../../utilities/support/command-line/options.js";
import { type Shell, ShellError } from "../shell.js";
import { finish, type Steps } from "../soon.js";
import { notAName, OPTION_PLACE, readOnly } from "../variables/assign.js";
import { Elements } from "../variables/elements.js";
import { expandNow, keyOf, lookUp, parseReference, type Resolved, resolve } from "../variables/look-up.js";
import { hasAttribute } from "../variables/variables.js";
import { type Builtin, parse } from "./builtin.js";

export const UNSET_OPTIONS = declareOptions({ simulated: ["-f", "-n", "-v"], stopAtOperand: true });

export const unset: Builtin = async ({ shell, args }) => {
  const { options, operands } = parse(UNSET_OPTIONS, args);
  if (options.has("f") && options.has("v")) return shell.complain("unset: cannot unset a function and a variable");
  let status = 0;
  for (const { text } of operands) {
    try {
      const reference = options.has("f") ? undefined : parseReference(shell, text);
      const variable = reference && lookUp(shell, reference.name);
      const isVariable = variable?.text !== undefined || variable?.attributes !== undefined;
      if (!reference && options.has("v")) throw notAName(text);
      if (!isVariable && !options.has("v", "n") && (shell.scope.isBash || !reference)) unsetFunction(shell, text);
      if (!reference || (options.has("n") && !hasAttribute(variable, "n"))) continue;
      await finish(remove(shell, options.has("n") ? { ...reference, variable } : resolve(shell, reference)));
    } catch (error) {
      if (!(error instanceof ShellError) || error.ends !== "builtin" || shell.isStrict) throw error;
      status = shell.complain(`unset: ${error.message}`);
    }
  }
  return status;
};

function unsetFunction({ scope, budget }: Shell, name: ByteString): void {
  const known = scope.functions.get(name);
  if (known?.attributes.includes("r")) throw readOnly(name);
  if (!known) return;
  budget.step(scope.functions.size / 8);
  scope.functions = new Map([...scope.functions].filter(([other]) => other !== name));
}

function* remove(shell: Shell, target: Resolved): Steps<void> {
  const { name, subscript, variable } = target;
  if (hasAttribute(variable, "r")) throw readOnly(name);
  if (subscript !== undefined && (yield* removeElement(shell, target))) return;
  if (name === "OPTIND") shell.variables.set(OPTION_PLACE, undefined);
  const { owner, hidden } = variable ?? {};
  // A variable that is local to this very function stays so. One of a caller gives way to what it hid.
  if (!owner) shell.variables.set(name, { text: undefined });
  else if (owner === shell.frames.findLast(({ definition }) => definition) || !shell.scope.isBash)
    shell.variables.set(name, { text: undefined, attributes: "", owner, hidden });
  else shell.variables.set(name, hidden);
}

/** Gives false if the subscript stands for all of a variable that is no array. */
function* removeElement(shell: Shell, { name, subscript, variable }: Resolved): Steps<boolean> {
  const elements = variable?.elements;
  if (typeof subscript === "string" && elements && !elements.isAssociative) {
    shell.variables.set(name, { ...variable, elements: Elements.of([], shell.budget) });
    return true;
  }
  if (typeof subscript === "string" && !elements && variable?.text === undefined) return true;
  const given =
    typeof subscript === "object" ? yield* expandNow(shell, subscript) : { text: elements ? (subscript ?? "") : "1" };
  const { key, marks } = yield* keyOf(shell, variable, given);
  if (!elements && (key === 0 || (variable?.text ?? variable?.attributes) === undefined)) return key !== 0;
  if (!elements || key === undefined) throw new ShellError(`${name}: bad array subscript`, "builtin");
  shell.variables.set(name, {
    ...variable,
    elements: elements.with(key, undefined),
    marks: mergeMarks(variable.marks, marks),
  });
  return true;
}
