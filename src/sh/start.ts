import type { ByteString } from "../core/bytes.js";
import type { Part } from "../core/part.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import { EVALUATOR } from "./expand/words.js";
import { interpreterOf, lettersOf, namesBash } from "./script/readings.js";
import { type RunObserver, Shell } from "./shell.js";
import { startVariables } from "./variables/host.js";
import { OPTION_LETTERS } from "./variables/special.js";

/** A new shell for a part, of the kind that its `#!` line names. */
export function startShell(
  sandbox: Sandbox,
  part: Part,
  args: readonly ByteString[],
  observer: RunObserver,
  execute: Shell["execute"],
): Shell {
  const shell = new Shell(sandbox, part, args, observer, execute, EVALUATOR);
  const interpreter = interpreterOf(part.bytes, part.start);
  shell.namesBash = shell.scope.isBash = namesBash(interpreter?.name ?? "");
  for (const letter of shell.namesBash ? lettersOf(interpreter) : "")
    shell.setOption(OPTION_LETTERS[letter] as string, true);
  startVariables(shell);
  return shell;
}
