import type { Scope, Trap } from "../../sh/shell.js";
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
  if (isSeen || variables.used) return;
  const used = new Set<string>();
  const { length } = leavers;
  const paths = new Paths(analysis);
  variables.used = used;
  const textOf = ([signal, trap]: [string, Trap]): string =>
    `${signal === "EXIT"} ${state.alternativesOf(trap).map(({ value }) => value?.text)}`;
  for (const [[signal, trap]] of groupsOf([...traps], textOf)) {
    await paths.take({ guards: NO_GUARDS, reach: FAILURE }, async () => {
      await runTrap(analysis, trap);
      leavers.length = length;
      if (signal === "EXIT") abandon(analysis);
      else analysis.status = status;
    });
  }
  variables.used = undefined;
  await paths.take(undefined);
  paths.join();
  const values = new Map([...used].map((name) => [name, state.values.get(name)]));
  analysis.interrupted = { traps: shell.scope.traps, values };
}
