import type { MarkedText } from "../../sandbox/marks.js";
import { joinPieces } from "../expand/join.js";
import { expandFields, expandItems, expandPieces, type Fields } from "../expand/words.js";
import { isBuiltin, isSpecialBuiltin, runProgram } from "../programs/dispatch.js";
import { noteMember } from "../script/gaps.js";
import type { Shell } from "../shell.js";
import { after, inTurn, lastly, type Soon } from "../soon.js";
import type { Assignment, Simple } from "../syntax/tree.js";
import { assign, assignArray, makeLocal, readOnly } from "../variables/assign.js";
import { resolve } from "../variables/look-up.js";
import { hasAttribute, type Locals } from "../variables/variables.js";
import { before, checkStatus } from "./failure.js";
import { callFunction } from "./functions.js";
import { Redirections } from "./redirect.js";

const NO_FIELDS: Fields = { fields: [], lost: undefined };

/** What is to be undone when a command ends. */
interface Temporary {
  /** The variables in front of the command. */
  prefix: Locals | undefined;
  redirections: Redirections | undefined;
}

export function runSimple(shell: Shell, command: Simple): Soon<void> {
  const { redirects, words, offset } = command;
  const earlier = before(shell);
  const processes = shell.scope.processes.length;
  const temporary: Temporary = {
    prefix: undefined,
    redirections: redirects.length > 0 ? new Redirections(shell) : undefined,
  };
  shell.substitutionStatus = 0;
  const running = shell.guard(() =>
    after(words.length > 0 ? expandFields(shell, words) : NO_FIELDS, (expanded) =>
      runExpanded(shell, command, expanded, temporary),
    ),
  );
  return after(running, () => {
    if (temporary.prefix) shell.variables.release(temporary.prefix);
    temporary.redirections?.undo();
    return after(shell.endProcesses(processes), () => {
      shell.scope.pipeStatus = shell.status;
      return checkStatus(shell, offset, earlier);
    });
  });
}

function runExpanded(shell: Shell, command: Simple, expanded: Fields, temporary: Temporary): Soon<void> {
  const { assignments, offset } = command;
  const { fields } = expanded;
  const name = fields[0]?.text;
  const assigns = assignments.length > 0;
  if (assigns && name !== undefined && !(shell.isStrict && isSpecialBuiltin(name)))
    temporary.prefix = { names: new Set() };
  const { prefix, redirections } = temporary;
  // Bash assigns before it redirects, and a Bourne shell afterwards.
  const assignsFirst = shell.scope.isBash;
  const opening = after(assigns && assignsFirst ? runAssignments(shell, command, prefix) : undefined, () => {
    shell.at(offset);
    if (shell.journal.trace && name !== undefined) shell.journal.command(fields.map(traced).join(" "));
    return !redirections || redirect(shell, redirections, command, name, prefix);
  });
  const running = after(opening, (opened) => {
    if (opened && redirections && isBareExec(fields)) temporary.redirections = undefined;
    if (!opened || shell.flow) return;
    if (!assigns || assignsFirst) return runFields(shell, expanded, prefix);
    return after(runAssignments(shell, command, prefix), () => runFields(shell, expanded, prefix));
  });
  return after(running, () => {
    if (redirections) noteMember(shell, command);
    shell.scope.lastArgument = fields.at(-1) ?? { text: "" };
  });
}

function runAssignments(shell: Shell, { assignments, offset }: Simple, prefix?: Locals): Soon<void> {
  return inTurn(assignments, (assignment) => runAssignment(shell, assignment, offset, prefix));
}

/** With `prefix`, the assignment holds only for the command that it stands in front of. */
function runAssignment(shell: Shell, assignment: Assignment, offset: number, prefix?: Locals): Soon<void> {
  const { name, value, appends, subscript } = assignment;
  if (prefix && hasAttribute(resolve(shell, { name }).variable, "r")) {
    if (shell.isStrict) throw readOnly(name);
    shell.reportFault(readOnly(name).message);
    return;
  }
  if ("items" in value) return assignList(shell, assignment, prefix);
  return after(expandPieces(shell, value), (pieces) => {
    const expanded = joinPieces(pieces);
    shell.at(offset);
    if (shell.journal.trace) shell.journal.command(`${name}${appends ? "+" : ""}=${traced(expanded)}`);
    if (!prefix) return assign(shell, assignment, expanded, appends);
    if (!subscript) return setPrefix(shell, name, expanded, prefix, appends);
    shell.complain(`${name}: not a valid identifier`);
  });
}

async function assignList(shell: Shell, assignment: Assignment, prefix: Locals | undefined): Promise<void> {
  const { name, appends } = assignment;
  const isAssociative = resolve(shell, { name }).variable?.elements?.isAssociative === true;
  const items = await expandItems(shell, assignment, isAssociative);
  if (!prefix) return assignArray(shell, assignment, items, appends);
  // In front of a command, a list is only text.
  return setPrefix(shell, name, { ...items, text: `(${items.items.map(({ text }) => text).join(" ")})` }, prefix);
}

function setPrefix(shell: Shell, given: string, value: MarkedText, prefix: Locals, appends = false): Soon<void> {
  const { name, variable } = resolve(shell, { name: given });
  makeLocal(shell, name, prefix);
  const start = appends ? { text: variable?.text, marks: variable?.marks } : { text: undefined };
  shell.variables.set(name, { ...shell.variables.get(name), ...start, attributes: "x" });
  return assign(shell, { name }, { text: value.text, marks: value.marks }, appends);
}

/** A command's redirections do not see the variables in front of it. */
function redirect(
  shell: Shell,
  redirections: Redirections,
  { redirects }: Simple,
  name: string | undefined,
  prefix: Locals | undefined,
): Soon<boolean> {
  const { variables } = shell;
  const hidden = prefix && [...prefix.names].map((each) => [each, variables.get(each)] as const);
  if (prefix) variables.release(prefix);
  const apply = (): Soon<boolean> =>
    isOfHost(shell, name) ? redirections.applyForProgram(redirects) : redirections.apply(redirects);
  if (!hidden?.length) return apply();
  return lastly(apply, () => {
    for (const [each, variable] of hidden) variables.set(each, variable);
  });
}

function isOfHost({ scope }: Shell, name: string | undefined): boolean {
  return scope.isBash && name !== undefined && !scope.functions.has(name) && !isBuiltin(name);
}

function isBareExec(fields: readonly MarkedText[]): boolean {
  if (fields.length > 3 || (fields[0]?.text !== "exec" && fields[0]?.text !== "command")) return false;
  return /^(?:command )?exec(?: --)?$/.test(fields.map(({ text }) => text.slice(0, 8)).join(" "));
}

function runFields(shell: Shell, expanded: Fields, prefix: Locals | undefined): Soon<void> {
  const { fields } = expanded;
  const [first] = fields;
  if (first && shell.overrides) return shell.overrides.runCommand(fields, expanded.lost, prefix);
  const isSpecial = first && shell.scope.options.has("posix") && isSpecialBuiltin(first.text);
  const known = first && !isSpecial && shell.scope.functions.get(first.text);
  if (known) return callFunction(shell, known, fields.slice(1), expanded.lost, prefix);
  if (first) return runProgram(shell, fields, expanded.lost);
  shell.status = shell.substitutionStatus;
}

function traced({ text }: MarkedText): string {
  const shown = text.slice(0, 500);
  return /^[\w./:=+,@%^[\]!-]+$/.test(shown) ? shown : `'${shown.replaceAll("'", "'\\''")}'`;
}
