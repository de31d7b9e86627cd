import type { MarkedText } from "../../sandbox/marks.js";
import { remark } from "../../sandbox/remarks.js";
import { expandFields } from "../expand/words.js";
import { type Shell, ShellError } from "../shell.js";
import type { Soon } from "../soon.js";
import { type Command, type CountingFor, type For, isSimpleNamed, type While } from "../syntax/tree.js";
import { assign } from "../variables/assign.js";
import { NAME } from "../variables/look-up.js";
import { hasAttribute } from "../variables/variables.js";

/** A loop that asks the host in each round by a program, or between sleeps, is waiting for something that never comes. */
const MOST_ROUNDS_OF_WAITING = 200;

export async function runFor(shell: Shell, { name, words, body, offset }: For): Promise<void> {
  if (!NAME.test(name)) return shell.fail(new ShellError(`${name} is no name for a variable`));
  const round = (value: MarkedText): Soon<void> =>
    shell.guard(async () => {
      shell.at(offset);
      if (shell.scope.traps.has("DEBUG")) await shell.runTrap("DEBUG");
      const variable = shell.variables.get(name);
      if (hasAttribute(variable, "r") && !shell.isStrict) {
        Object.assign(shell, { status: shell.complain(`${name} is read-only`), flow: "break", loopsToLeave: 1 });
        return;
      }
      // A reference is made to refer to each word in turn.
      if (hasAttribute(variable, "n")) shell.variables.set(name, { ...variable, ...value });
      else await assign(shell, { name }, value);
      await shell.run(body);
    });
  let values = shell.scope.args;
  await shell.guard(async () => {
    if (words) values = (await expandFields(shell, words)).fields;
  });
  shell.loopDepth++;
  for (const value of shell.flow ? [] : values) {
    await round(value);
    await shell.budget.pause();
    if (leavesLoop(shell)) break;
  }
  if (values.length === 0 && !shell.flow) shell.status = 0;
  shell.loopDepth--;
}

export async function runCountingFor(
  shell: Shell,
  { start, condition, step, body, offset }: CountingFor,
): Promise<void> {
  await shell.test(start);
  if (!shell.flow) await runWhile(shell, { kind: "while", offset, condition, body }, step);
}

/** `step` runs after each round, even one that ends in `continue`. */
export async function runWhile(shell: Shell, { kind, condition, body }: While, step?: Command): Promise<void> {
  let status = 0;
  let asking = 0;
  shell.loopDepth++;
  for (;;) {
    const { hostAnswers } = shell;
    const { programRuns } = shell.journal;
    await shell.test(condition);
    const asksHost = shell.hostAnswers !== hostAnswers && !isSimpleNamed(condition, "read");
    const goesOn = !shell.flow && (shell.status === 0) === (kind === "while");
    if (shell.flow === "break") status = shell.status;
    if (shell.flow ? leavesLoop(shell) : !goesOn) break;
    if (goesOn) await shell.run(body);
    status = shell.status;
    await shell.budget.pause();
    if (leavesLoop(shell)) break;
    if (step) await shell.test(step);
    asking = shell.hostAnswers === hostAnswers ? 0 : asking + 1;
    const asksProgram = asksHost && shell.journal.programRuns !== programRuns;
    if (asking >= MOST_ROUNDS_OF_WAITING && !step && (asksProgram || sleeps(body))) {
      shell.journal.record(remark("unsupported", "waiting-loop"));
      break;
    }
  }
  if (!shell.flow) shell.status = status;
  shell.loopDepth--;
}

function sleeps(body: Command): boolean {
  return body.kind === "list" ? body.commands.some(sleeps) : isSimpleNamed(body, "sleep");
}

/** Settles a `break` or `continue` that is meant for this loop, and says whether the loop ends. */
export function leavesLoop(shell: Shell): boolean {
  const { flow } = shell;
  if (flow !== "break" && flow !== "continue") return flow !== undefined;
  if (--shell.loopsToLeave > 0) return true;
  shell.flow = undefined;
  return flow === "break";
}
