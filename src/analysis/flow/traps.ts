import type { Scope, Trap } from "../../sh/shell.js";
import type { Command } from "../../sh/syntax/tree.js";
import type { Analysis } from "../analysis.js";
import { FAILURE, groupsOf, NO_GUARDS } from "../state/choice.js";
import { abandon, Paths, withEachValue } from "./paths.js";

async function runTrap(analysis: Analysis, trap: Trap | undefined): Promise<void> {
  const { shell, state, part } = analysis;
  const { traps } = shell.scope;
  const { conditionDepth, evalOffset } = shell;
  const { origin } = shell.journal;
  const quiet: Scope["traps"] = new Map();
  shell.scope.traps = quiet;
  shell.conditionDepth = 0;
  await withEachValue(analysis, async () => {
    const command = state.decide(trap)?.command;
    if (command) await shell.run(command);
  });
  if (shell.scope.traps === quiet) shell.scope.traps = traps;
  Object.assign(shell, { conditionDepth, evalOffset });
  shell.journal.origin = origin;
  analysis.part = part;
}

/** As a shell ends. */
export async function runExitTrap(analysis: Analysis): Promise<void> {
  const { status } = analysis;
  const trap = analysis.shell.scope.traps.get("EXIT");
  if (analysis.isOver || !trap) return;
  await runTrap(analysis, trap);
  if (!analysis.isOver) analysis.status = status;
}

/**
 * Call before a command. A signal or a failure may set off a trap here, after which the shell goes on or ends. The traps
 * run again only if a variable that they used has changed.
 */
export async function mayInterrupt(analysis: Analysis): Promise<void> {
  const { shell, state, variables, interrupted, status, leavers } = analysis;
  const { traps } = shell.scope;
  const isSeen =
    interrupted?.traps === traps && [...interrupted.values].every(([name, value]) => state.values.get(name) === value);
  if (isSeen) return;
  const outer = variables.used;
  const used = new Set<string>();
  const { length } = leavers;
  const paths = new Paths(analysis);
  variables.used = used;
  const textOf = ([signal, trap]: [string, Trap]): string =>
    `${signal === "EXIT"} ${state.alternativesOf(trap).map(({ value }) => value?.text)}`;
  for (const [[signal, trap]] of groupsOf([...traps], textOf)) {
    // A trap may set others, and itself again.
    const text = textOf([signal, trap]);
    if (analysis.running.has(text)) continue;
    await paths.take({ guards: NO_GUARDS, reach: FAILURE }, async () => {
      analysis.running.add(text);
      await runTrap(analysis, trap);
      analysis.running.delete(text);
      leavers.length = length;
      if (signal === "EXIT") abandon(analysis);
      else analysis.status = status;
    });
  }
  variables.used = outer;
  for (const name of used) outer?.add(name);
  await paths.take(undefined);
  paths.join();
  const values = new Map([...used].map((name) => [name, state.values.get(name)]));
  analysis.interrupted = { traps: shell.scope.traps, values };
}

/** Whether a trap ends the shell at a failure, as `set -e` would. A function inherits it only on request. */
export function exitsOnError(analysis: Analysis): boolean {
  const { shell, state } = analysis;
  const trap = shell.scope.traps.get("ERR");
  if (!trap || !shell.namesBash || (shell.frames.length > 0 && !analysis.surelyHas("errtrace"))) return false;
  const endsInExit = (command: Command | undefined, mayCall: boolean): boolean => {
    if (command?.kind === "list" || command?.kind === "lines") return endsInExit(command.commands.at(-1), mayCall);
    const name = command?.kind === "simple" ? (command.words[0]?.plain ?? "") : "";
    const called = state.alternativesOf(shell.scope.functions.get(name));
    return name === "exit" || (mayCall && called.every(({ value }) => endsInExit(value?.definition.body, false)));
  };
  return state.alternativesOf(trap).every(({ value }) => endsInExit(value?.command, true));
}
