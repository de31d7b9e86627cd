import type { Shell } from "../shell.js";

/** What the shell was like before a command whose failure counts. */
export interface Before {
  readonly hostAnswers: number;
  readonly trapsErrors: boolean;
}

export function before({ hostAnswers, scope }: Shell): Before {
  return { hostAnswers, trapsErrors: scope.traps.has("ERR") };
}

/** Call after a command that `set -e` and a trap on `ERR` apply to. It gives a promise only if they do something. */
export function checkStatus(shell: Shell, offset: number, earlier: Before): Promise<void> | undefined {
  if (shell.status === 0 || shell.conditionDepth > 0 || shell.flow || offset === shell.negatedCall) return undefined;
  return earlier.trapsErrors || shell.scope.options.has("errexit") ? onFailure(shell, offset, earlier) : undefined;
}

async function onFailure(shell: Shell, offset: number, { hostAnswers, trapsErrors }: Before): Promise<void> {
  if (shell.hostAnswers !== hostAnswers && shell.scope.options.has("errexit"))
    shell.status = shell.sandbox.assumptions.status(offset, shell.status);
  if (shell.status === 0) return;
  shell.at(offset);
  if (trapsErrors) await shell.runTrap("ERR");
  if (shell.scope.options.has("errexit")) shell.flow ??= "exit";
}
