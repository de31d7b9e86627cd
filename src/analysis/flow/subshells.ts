import { placeOf } from "../../core/place.js";
import type { Source } from "../../sandbox/streams.js";
import { Pipe } from "../../sandbox/streams.js";
import type { Scope } from "../../sh/shell.js";
import type { Soon } from "../../sh/soon.js";
import type { Command, Pipeline } from "../../sh/syntax/tree.js";
import type { Analysis, Status } from "../analysis.js";
import { FAILED, OPTION } from "../analysis.js";
import { mayHaveFailedCheck } from "../files/downloads.js";
import { Choice, FAILURE, MISHAP, NO_GUARDS, SURE } from "../state/choice.js";
import type { Output } from "../state/output.js";
import type { State } from "../state/state.js";
import { isFragile } from "../values/usage.js";
import { catching, leave, split, withEachValue } from "./paths.js";
import { runExitTrap } from "./traps.js";

const NO_TRAPS: Scope["traps"] = new Map();

/** Runs `body` in a copy of the shell. Only files, outputs and the status outlast it. */
export async function subshell(analysis: Analysis, body: () => Soon<void>): Promise<void> {
  const { shell, state } = analysis;
  const { scope, loopDepth, runningTrap } = shell;
  const { reach } = state;
  const { interrupted } = analysis;
  shell.scope = { ...scope, traps: NO_TRAPS, subshells: scope.subshells + 1 };
  shell.loopDepth = 0;
  shell.runningTrap = undefined;
  await catching(analysis, "exit", async () => {
    shell.variables.track();
    await shell.deeper(body);
    if (shell.flow && !analysis.isOver) await endShell(analysis);
    else await runExitTrap(analysis);
    shell.variables.undo();
  });
  Object.assign(shell, { scope, loopDepth, runningTrap });
  // What never ends, such as a spinner, is ended from outside.
  if (analysis.isOver) analysis.answers();
  analysis.interrupted = interrupted;
  analysis.isOver = false;
  shell.flow = undefined;
  state.reach = reach;
}

export async function endShell(analysis: Analysis): Promise<void> {
  analysis.shell.flow = undefined;
  await runExitTrap(analysis);
  if (!analysis.isOver) leave(analysis, "exit");
}

/** Runs `$(…)` once, however many runs its command has, and gives one of its outputs. */
export async function capture(analysis: Analysis, body: Command, input?: Source): Promise<Pipe> {
  const { shell, state, command, conditionsOutside } = analysis;
  const { output, written, status } = await state.picks
    .once(async () => {
      const { origin } = shell.journal;
      const before = analysis.status;
      const own = { status: shell.status, statusMarks: shell.statusMarks };
      const mark = state.mark();
      const output = analysis.newOutput();
      analysis.conditionsOutside = shell.conditionDepth;
      await subshell(analysis, () => {
        shell.setDescriptor(1, output);
        if (input) shell.setDescriptor(0, input);
        // Bash lets a substitution go on after a failure.
        if (!analysis.surelyHas("inherit_errexit") && analysis.surelyHas("errexit")) shell.setOption("errexit", false);
        return isMacro(analysis, body) ? Promise.resolve() : shell.run(body);
      });
      const result = { output, written: output.written, status: analysis.status };
      state.forget(mark, (key) => key === output.key);
      analysis.status = before;
      Object.assign(shell, own);
      shell.journal.origin = origin;
      Object.assign(analysis, { command, conditionsOutside });
      return { ...result, kept: state.capture(mark).values };
    })
    .then((result) => {
      // A later run of the command starts from before the substitution.
      for (const [key, value] of result.kept) if (state.values.get(key) !== value) state.set(key, value);
      return result;
    });
  analysis.hasRun = false;
  const mayFail =
    command && isFragile(analysis, command) && state.alternativesOf(status).some(({ value }) => value !== 0);
  const fails = mayFail && state.decide(Choice.of(undefined, [false, SURE], [true, MISHAP]));
  // A pipeline's last stage succeeds though an earlier one has failed.
  const hidesFailure = body.kind === "pipeline" && !analysis.surelyHas("pipefail");
  analysis.substitutionStatus = fails ? (hidesFailure ? 0 : FAILED) : status;
  if (!fails) return output.decide(written);
  const nothing = new Pipe(shell.budget);
  nothing.write(Buffer.alloc(0), { mishap: `the command on line ${lineOf(analysis)} fails` });
  return nothing;
}

export function lineOf({ shell: { journal } }: Analysis): number {
  return journal.origin ? placeOf(journal.origin).line : 0;
}

/** A makefile's `$(CC)` was plain text to the shells of the 1980s, and no host has a program of that name. */
function isMacro({ shell }: Analysis, body: Command): boolean {
  const name =
    body.kind === "simple" && body.words.length === 1 && body.assignments.length + body.redirects.length === 0
      ? (body.words[0]?.plain ?? "")
      : "";
  return /^[A-Z_][A-Z\d_]*$/.test(name) && !shell.scope.functions.has(name);
}

/** Each stage runs once for each output that the one before it may have had. */
export async function analysePipeline(analysis: Analysis, { stages }: Pipeline): Promise<void> {
  const { shell, state } = analysis;
  let previous: Output | undefined;
  const earlier: (Status | undefined)[] = [];
  for (const [index, stage] of stages.entries()) {
    const input = previous;
    const output = index < stages.length - 1 ? analysis.newOutput() : undefined;
    await withEachValue(
      analysis,
      async () => {
        const source = input?.decide().toSource();
        const { descriptors } = shell.scope;
        const run = (): Soon<void> => {
          if (source) shell.setDescriptor(0, source);
          if (output) shell.setDescriptor(1, output);
          return shell.run(stage);
        };
        if (output || !shell.scope.options.has("lastpipe")) return subshell(analysis, run);
        await run();
        shell.scope.descriptors = descriptors;
      },
      "action",
      state.picks.takesMishaps,
    );
    if (input) state.set(input.key, undefined);
    if (output) earlier.push(analysis.status);
    previous = output;
  }
  // Only of a check does it matter on which paths an earlier stage has failed.
  for (const status of analysis.surelyHas("pipefail") && mayHaveFailedCheck(analysis) ? earlier : [])
    await split(analysis, status, Boolean, (fails) => {
      if (fails) analysis.status = FAILED;
      return undefined;
    });
  if (state.alternativesOf(analysis.variables.get(`${OPTION}pipefail`)).some(({ value }) => value?.text === "on"))
    analysis.status = withFailure(state, analysis.status);
}

/** A status that allows for a failure that nothing foretells. */
export function withFailure(state: State, status: Status | undefined): Choice<number> {
  const known = state.alternativesOf(status ?? 0);
  return new Choice(
    known.some(({ value }) => value !== 0) ? known : [...known, { value: 1, reach: FAILURE, guards: NO_GUARDS }],
  );
}
