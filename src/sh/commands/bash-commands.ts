import { toByteString } from "../../core/bytes.js";
import { CHOICE_DEPENDENT, HOST_DEPENDENT, type MarkedText, mergeMarks, unknownFrom } from "../../sandbox/marks.js";
import { Unsupported } from "../../utilities/call.js";
import { calculateWord } from "../expand/arithmetic.js";
import { expandPrompt } from "../expand/transforms.js";
import { expandFields } from "../expand/words.js";
import { runUnsupported } from "../programs/unknown.js";
import { type Shell, ShellError } from "../shell.js";
import { finish } from "../soon.js";
import type { Arithmetic, For, Test } from "../syntax/tree.js";
import { assign } from "../variables/assign.js";
import { setting } from "../variables/look-up.js";
import { BadCondition, holds } from "./conditions.js";
import { leavesLoop } from "./loops.js";

// The commands that only bash has. An ordinary posting never loads them.

/** `[[ ]]` and `(( ))`. */
export async function runTest(shell: Shell, command: Test | Arithmetic): Promise<void> {
  const { hostAnswers } = shell;
  const { length } = shell.scope.processes;
  shell.budget.step(0.25);
  try {
    shell.status = (await (command.kind === "test" ? holds(shell, command.condition) : isNotZero(shell, command)))
      ? 0
      : 1;
    shell.statusMarks = shell.hostAnswers === hostAnswers ? CHOICE_DEPENDENT : HOST_DEPENDENT;
  } catch (error) {
    if (error instanceof BadCondition) shell.status = shell.reportFault(error.message, error.status);
    else if (error instanceof Unsupported) runUnsupported(shell, "[[", error.reason);
    else if (error instanceof ShellError && error.ends !== "shell" && command.kind === "arithmetic")
      shell.status = shell.reportFault(error.message);
    else shell.fail(error);
  }
  if (shell.scope.processes.length > length) await shell.endProcesses(length);
}

async function isNotZero(shell: Shell, { expression }: Arithmetic): Promise<boolean> {
  const { value, marks } = await finish(calculateWord(shell, expression));
  shell.dependsOn(marks);
  return value !== 0n;
}

export async function runSelect(shell: Shell, { name, words, body }: For): Promise<void> {
  const round = async (value: MarkedText, reply: MarkedText): Promise<void> => {
    await assign(shell, { name: "REPLY" }, reply);
    await assign(shell, { name }, value);
    await shell.run(body);
  };
  shell.loopDepth++;
  await shell.guard(async () => {
    const values = words ? (await expandFields(shell, words)).fields : shell.scope.args;
    if (values.length === 0) shell.status = 0;
    while (values.length > 0) {
      const reply = readReply(shell);
      if (!reply) {
        await assign(shell, { name: "REPLY" }, { text: "" });
        break;
      }
      if (reply.text === "") continue;
      const chosen = /^\s*\d+\s*$/.test(reply.text) ? values[Number(reply.text) - 1] : undefined;
      await round({ text: chosen?.text ?? "", marks: mergeMarks(chosen?.marks, reply.marks) }, reply);
      if (leavesLoop(shell)) break;
    }
  });
  shell.loopDepth--;
}

/** At the end of its input, `select` prints an empty line and fails. */
function readReply(shell: Shell): MarkedText | undefined {
  const { stdin, stdout, stderr } = shell.streams;
  const { watch, assumptions } = shell.sandbox;
  const questions = watch.terminalReads;
  shell.budget.step();
  stderr.write(Buffer.alloc(0), unknownFrom("select", "the layout of its menu is not simulated"));
  const line = toByteString(stdin.readLine());
  const answer = watch.terminalReads > questions ? assumptions.answer().text : undefined;
  shell.dependsOn(stdin.marks);
  if (answer !== undefined || line.endsWith("\n")) return { text: answer ?? line.slice(0, -1), marks: stdin.marks };
  stdout.write(Buffer.from("\n"));
  shell.status = 1;
  return undefined;
}

/** Before each command that `set -x` shows, bash expands `PS4`, and so runs the commands in it. */
export async function trace(shell: Shell): Promise<void> {
  const text = setting(shell, "PS4") ?? "";
  const { status } = shell;
  shell.streams.stderr.write(Buffer.alloc(0), unknownFrom("set -x", "what it prints is not simulated"));
  if (!/[$`\\]/.test(text)) return;
  shell.setOption("xtrace", false);
  try {
    await finish(expandPrompt(shell, { text }));
  } catch (error) {
    if (!(error instanceof ShellError)) throw error;
  }
  shell.setOption("xtrace", true);
  shell.status = status;
}
