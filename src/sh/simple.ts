import type { MarkedText } from "../sandbox/marks.js";
import { assign, assignArray, makeLocal, readOnly } from "./assign.js";
import { joinPieces } from "./expand/join.js";
import { settle } from "./expand/waiting.js";
import { expandFields, expandItems, expandPieces, type Fields } from "./expand/words.js";
import { before, checkStatus } from "./failure.js";
import { callFunction } from "./functions.js";
import { noteMember } from "./gaps.js";
import { resolve } from "./look-up.js";
import { DONE, isBuiltin, isSpecialBuiltin, runProgram } from "./programs.js";
import { Redirections } from "./redirect.js";
import type { Shell } from "./shell.js";
import type { Assignment, Simple } from "./syntax/tree.js";
import { hasAttribute, type Locals } from "./variables.js";

const NO_FIELDS: Fields = { fields: [], lost: undefined };

export async function runSimple(shell: Shell, command: Simple): Promise<void> {
  const { redirects, assignments, words, offset } = command;
  const earlier = before(shell);
  const processes = shell.scope.processes.length;
  const redirections = redirects.length > 0 ? new Redirections(shell) : undefined;
  let prefix: Locals | undefined;
  let keepsRedirects = false;
  try {
    shell.substitutionStatus = 0;
    const expanding = words.length > 0 ? expandFields(shell, words) : NO_FIELDS;
    const expanded = expanding instanceof Promise ? await expanding : expanding;
    const { fields } = expanded;
    const name = fields[0]?.text;
    // Bash assigns before it redirects, and a Bourne shell afterwards.
    const assignsFirst = shell.scope.isBash;
    if (assignments.length > 0 && name !== undefined && !(shell.isStrict && isSpecialBuiltin(name)))
      prefix = { names: new Set() };
    if (assignsFirst && assignments.length > 0) await runAssignments(shell, command, prefix);
    shell.at(offset);
    if (shell.journal.trace && name !== undefined) shell.journal.command(fields.map(traced).join(" "));
    const opened = !redirections || (await redirect(shell, redirections, command, name, prefix));
    keepsRedirects = opened && redirections !== undefined && isBareExec(fields);
    if (opened && !shell.flow) {
      if (!assignsFirst && assignments.length > 0) await runAssignments(shell, command, prefix);
      const running = runFields(shell, expanded, prefix);
      if (running !== DONE) await running;
    }
    if (redirections) noteMember(shell, command);
    shell.scope.lastArgument = fields.at(-1) ?? { text: "" };
  } catch (error) {
    shell.fail(error);
  }
  if (prefix) shell.variables.release(prefix);
  if (!keepsRedirects) redirections?.undo();
  if (shell.scope.processes.length > processes) await shell.endProcesses(processes);
  shell.scope.pipeStatus = shell.status;
  if (shell.status !== 0) await checkStatus(shell, offset, earlier);
}

async function runAssignments(shell: Shell, { assignments, offset }: Simple, prefix?: Locals): Promise<void> {
  for (const assignment of assignments) await runAssignment(shell, assignment, offset, prefix);
}

/** With `prefix`, the assignment holds only for the command that it stands in front of. */
async function runAssignment(shell: Shell, assignment: Assignment, offset: number, prefix?: Locals): Promise<void> {
  const { name, value, appends, subscript } = assignment;
  if (prefix && hasAttribute(resolve(shell, { name }).variable, "r")) {
    if (shell.isStrict) throw readOnly(name);
    shell.reportFault(readOnly(name).message);
    return;
  }
  if ("items" in value) {
    const items = await expandItems(
      shell,
      assignment,
      resolve(shell, { name }).variable?.elements?.isAssociative === true,
    );
    // In front of a command, a list is only text.
    if (prefix)
      setPrefix(shell, name, { ...items, text: `(${items.items.map(({ text }) => text).join(" ")})` }, prefix);
    else await settle(shell, () => assignArray(shell, assignment, items, appends));
    return;
  }
  const pieces = expandPieces(shell, value);
  const expanded = joinPieces(pieces instanceof Promise ? await pieces : pieces);
  shell.at(offset);
  if (shell.journal.trace) shell.journal.command(`${name}${appends ? "+" : ""}=${traced(expanded)}`);
  if (prefix && subscript) shell.complain(`${name}: not a valid identifier`);
  else if (prefix) setPrefix(shell, name, expanded, prefix, appends);
  else {
    const assigning = settle(shell, () => assign(shell, assignment, expanded, appends));
    if (assigning) await assigning;
  }
}

function setPrefix(shell: Shell, given: string, value: MarkedText, prefix: Locals, appends = false): void {
  const { name, variable } = resolve(shell, { name: given });
  makeLocal(shell, name, prefix);
  const start = appends ? { text: variable?.text, marks: variable?.marks } : { text: undefined };
  shell.variables.set(name, { ...shell.variables.get(name), ...start, attributes: "x" });
  assign(shell, { name }, { text: value.text, marks: value.marks }, appends);
}

/** A command's redirections do not see the variables in front of it. */
function redirect(
  shell: Shell,
  redirections: Redirections,
  { redirects }: Simple,
  name: string | undefined,
  prefix: Locals | undefined,
): Promise<boolean> {
  const { variables } = shell;
  const hidden = prefix && [...prefix.names].map((each) => [each, variables.get(each)] as const);
  if (prefix) variables.release(prefix);
  const applying = isOfHost(shell, name) ? redirections.applyForProgram(redirects) : redirections.apply(redirects);
  if (!hidden?.length) return applying;
  return applying.finally(() => {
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

function runFields(shell: Shell, expanded: Fields, prefix: Locals | undefined): Promise<void> {
  const { fields } = expanded;
  const [first] = fields;
  if (first && shell.overrides) return shell.overrides.runCommand(fields, expanded.lost, prefix);
  const isSpecial = first && shell.scope.options.has("posix") && isSpecialBuiltin(first.text);
  const known = first && !isSpecial && shell.scope.functions.get(first.text);
  if (known) return callFunction(shell, known, fields.slice(1), expanded.lost, prefix);
  if (first) return runProgram(shell, fields, expanded.lost);
  shell.status = shell.substitutionStatus;
  return DONE;
}

function traced({ text }: MarkedText): string {
  const shown = text.slice(0, 500);
  return /^[\w./:=+,@%^[\]!-]+$/.test(shown) ? shown : `'${shown.replaceAll("'", "'\\''")}'`;
}
