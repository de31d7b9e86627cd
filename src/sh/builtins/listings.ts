import type { ByteString } from "../../core/bytes.js";
import { HOST_DEPENDENT, type Marks, mergeMarks, unknownFrom } from "../../sandbox/marks.js";
import type { Options } from "../../utilities/support/command-line/options.js";
import type { Shell } from "../shell.js";
import { declarationOf, listElements, quoteIfNeeded } from "../variables/listing.js";
import { lookUp, NAME, valuesOf } from "../variables/look-up.js";
import { hasAttribute, type Variable } from "../variables/variables.js";
import { printLine, printUnknown } from "./builtin.js";

interface Letters {
  readonly added: string;
  readonly removed: string;
}

function marksOf(variable: Variable): Marks | undefined {
  return valuesOf(variable).reduce((all, { marks }) => mergeMarks(all, marks), variable.marks);
}

/** A real shell has variables that this one lacks, so only what a script picks out of a listing can be right. */
function warnOfOthers(shell: Shell, name: ByteString): void {
  const isPiped = !("path" in shell.streams.stdout) && shell.scope.isBash;
  shell.streams.stdout.write(
    Buffer.alloc(0),
    isPiped ? HOST_DEPENDENT : unknownFrom(name, "a real shell has other variables"),
  );
  if (isPiped) shell.journal.note("host-listing", `The output of '${name}' would hold more variables in a real shell.`);
}

/** `set` with no arguments. */
export function listValues(shell: Shell): void {
  warnOfOthers(shell, "set");
  for (const name of shell.variables.names()) {
    const variable = shell.variables.get(name) as Variable;
    const value = variable.elements ? listElements(variable.elements) : variable.text && quoteIfNeeded(variable.text);
    if (value !== undefined) printLine(shell, `${name}=${value}`, marksOf(variable));
  }
}

/** `declare -p`, and any of its kin with no names. */
export function listDeclarations(shell: Shell, builtin: ByteString, options: Options, { added }: Letters): number {
  const { operands } = options;
  const frame = shell.frames.findLast(({ definition }) => definition);
  if (operands.length === 0 && builtin !== "local") {
    if (options.given.length === 0 && added === "") {
      listValues(shell);
      return 0;
    }
    warnOfOthers(shell, builtin);
  }
  let status = 0;
  for (const name of operands.length > 0 ? operands : shell.variables.names()) {
    const variable = NAME.test(name) ? lookUp(shell, name) : undefined;
    const exists = variable && (variable.text !== undefined || variable.attributes !== undefined);
    const isWanted =
      builtin === "local" ? variable?.owner === frame : operands.length > 0 || hasLetters(variable, added);
    if (exists && isWanted) printLine(shell, declarationOf(name, variable), marksOf(variable));
    else if (operands.length > 0) {
      shell.dependsOn(variable?.marks);
      status = shell.complain(`${builtin}: ${name}: not found`);
    }
  }
  return status;
}

/** A kind of array must fit, and any one of the other attributes. */
function hasLetters(variable: Variable | undefined, letters: string): boolean {
  const fits = (some: string): boolean => some === "" || [...some].some((letter) => hasAttribute(variable, letter));
  return fits(letters.replace(/[^aA]/g, "")) && fits(letters.replace(/[aA]/g, ""));
}

/** `declare -f` and `-F`, `export -f` and `readonly -f`. */
export function declareFunctions(
  shell: Shell,
  builtin: ByteString,
  options: Options,
  { added, removed }: Letters,
): number {
  const { scope } = shell;
  const { operands } = options;
  let status = 0;
  for (const name of operands.length > 0 ? operands : [...scope.functions.keys()].sort()) {
    const known = scope.functions.get(name);
    if (!known) status = 1;
    else if (operands.length > 0 && added + removed !== "") {
      const attributes = [..."rtx"].filter(
        (letter) => (known.attributes + added).includes(letter) && !removed.includes(letter),
      );
      shell.budget.step(scope.functions.size / 8);
      scope.functions = new Map(scope.functions).set(name, { ...known, attributes: attributes.join("") });
    } else if (![...added].every((letter) => known.attributes.includes(letter))) continue;
    else if (!options.has("F")) printUnknown(shell, `${builtin} -f`, "how bash lays out a function is not simulated");
    else printLine(shell, operands.length > 0 && !options.has("p") ? name : `declare -f${known.attributes} ${name}`);
  }
  return status;
}
