import type { MarkedText, Marks } from "../../sandbox/marks.js";
import type { Frame, Shell, ShellFunction } from "../shell.js";
import type { FunctionDefinition } from "../syntax/tree.js";
import { MAIN_SOURCE } from "../variables/special.js";
import type { Locals } from "../variables/variables.js";

export async function defineFunction(shell: Shell, definition: FunctionDefinition): Promise<void> {
  const { scope } = shell;
  const { name } = definition;
  const attributes = scope.functions.get(name)?.attributes ?? "";
  shell.status = attributes.includes("r") ? shell.complain(`${name}: readonly function`) : 0;
  if (shell.status !== 0) return;
  shell.budget.step(scope.functions.size / 8);
  const source = shell.frames.at(-1)?.source ?? MAIN_SOURCE;
  scope.functions = new Map(scope.functions).set(name, { definition, source, attributes });
}

/** `prefix` holds the variables that stand in front of the call. */
export async function callFunction(
  shell: Shell,
  { definition, source }: ShellFunction,
  given: readonly MarkedText[],
  lost: Marks | undefined,
  prefix?: Locals,
): Promise<void> {
  const { args, argsMarks, traps, options } = shell.scope;
  const { loopDepth } = shell;
  const frame: Frame = { definition, source, offset: shell.offset, names: new Set(), prefix };
  const hidden = [...traps].filter(([signal]) =>
    signal === "ERR"
      ? !options.has("errtrace")
      : (signal === "DEBUG" || signal === "RETURN") && !options.has("functrace"),
  );
  if (hidden.length > 0)
    shell.scope.traps = new Map([...traps].filter(([signal]) => !hidden.some(([other]) => other === signal)));
  shell.frames.push(frame);
  shell.scope.args = given;
  shell.scope.argsMarks = lost;
  shell.loopDepth = 0;
  await shell.deeper(() => shell.run(definition.body));
  const seen = shell.flow === "return" ? frame.statusBeforeReturn : undefined;
  if (shell.flow === "return") shell.flow = undefined;
  if (!shell.flow && shell.scope.traps.has("RETURN")) await shell.runTrap("RETURN", seen);
  shell.loopDepth = loopDepth;
  shell.scope.args = args;
  shell.scope.argsMarks = argsMarks;
  if (hidden.length > 0) shell.scope.traps = new Map([...hidden, ...shell.scope.traps]);
  shell.frames.pop();
  shell.variables.release(frame);
}
