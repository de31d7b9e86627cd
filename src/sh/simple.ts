import type { MarkedText } from "../sandbox/marks.js";
import { expandFields, expandText, type Fields } from "./expand/words.js";
import { speculate } from "./fork.js";
import { noteMember } from "./gaps.js";
import { judgeName } from "./hazards.js";
import { isSpecialBuiltin, runProgram } from "./programs.js";
import { applyRedirects } from "./redirect.js";
import type { Shell } from "./shell.js";
import type { FunctionDefinition, Simple } from "./syntax/tree.js";
import type { Values } from "./variables.js";

export async function runSimple(shell: Shell, command: Simple): Promise<void> {
  const { descriptors } = shell.scope;
  const { redirects, assignments } = command;
  let keepsRedirects = false;
  try {
    shell.substitutionStatus = 0;
    const expanded = await expandFields(shell, command.words);
    const { fields } = expanded;
    shell.at(command.offset);
    if (shell.journal.trace && fields.length > 0) shell.journal.command(fields.map(traced).join(" "));
    const opened = redirects.length === 0 || (await applyRedirects(shell, redirects));
    keepsRedirects = fields.length === 1 && fields[0]?.text === "exec";
    const run = (): Promise<void> =>
      assignments.length > 0 ? assignAndRun(shell, command, expanded) : runFields(shell, expanded);
    await (opened && !shell.flow ? run() : speculate(shell, () => shell.guard(run)));
    noteMember(shell, command);
  } catch (error) {
    shell.fail(error);
  }
  if (!keepsRedirects) shell.restoreDescriptors(descriptors, redirects);
}

async function assignAndRun(shell: Shell, command: Simple, expanded: Fields): Promise<void> {
  const name = expanded.fields[0]?.text;
  const outer: Values = new Map();
  for (const assignment of command.assignments) {
    const value = await expandText(shell, assignment.value);
    shell.at(command.offset);
    if (shell.journal.trace) shell.journal.command(`${assignment.name}=${traced(value)}`);
    if (name !== undefined && !isSpecialBuiltin(name) && !outer.has(assignment.name)) {
      outer.set(assignment.name, shell.variables.get(assignment.name));
    }
    shell.assign(assignment.name, value);
  }
  await runFields(shell, expanded);
  for (const [variable, value] of outer) shell.variables.set(variable, value);
}

async function runFields(shell: Shell, expanded: Fields): Promise<void> {
  const { fields } = expanded;
  const [first] = fields;
  // In prose, a line that begins with `*` is an item of a list.
  if (shell.journal.prose && first?.marks?.glob) return;
  const definition = first && shell.scope.functions.get(first.text);
  judgeName(first, expanded.lostName, shell.journal);
  if (definition) return callFunction(shell, definition, expanded);
  if (first) return runProgram(shell, fields, expanded.lost);
  shell.status = shell.substitutionStatus;
}

async function callFunction(shell: Shell, definition: FunctionDefinition, { fields, lost }: Fields): Promise<void> {
  // On a path not taken, nothing ends a recursion; two rounds show what it does.
  if (shell.journal.conditional && shell.frames.filter((frame) => frame.definition === definition).length > 1) return;
  const { args, argsMarks } = shell.scope;
  const { loopDepth } = shell;
  const locals: Values = new Map();
  shell.dormant.delete(definition.body);
  shell.frames.push({ definition, locals });
  Object.assign(shell.scope, { args: fields.slice(1), argsMarks: lost });
  shell.loopDepth = 0;
  await shell.deeper(() => shell.run(definition.body));
  if (shell.flow === "return") shell.flow = undefined;
  shell.loopDepth = loopDepth;
  Object.assign(shell.scope, { args, argsMarks });
  shell.frames.pop();
  for (const [name, value] of locals) shell.variables.set(name, value);
}

function traced({ text }: MarkedText): string {
  const shown = text.slice(0, 500);
  return /^[\w./:=+,@%^[\]!-]+$/.test(shown) ? shown : `'${shown.replaceAll("'", "'\\''")}'`;
}
