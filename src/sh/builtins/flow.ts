import { PROCESS_ID } from "../../sandbox/host.js";
import type { Builtin } from "./builtin.js";

/** `exit` and `return`. Outside a function, `return` ends the script, as in dash. */
export const exit: Builtin = ({ shell, name, args }) => {
  shell.flow = name === "return" && shell.frames.length > 0 ? "return" : "exit";
  if (args.length > 1) shell.journal.note("unresolved-command", `Bash refuses this '${name}' and goes on.`);
  if (!args[0]) return shell.status;
  return /^-?\d{1,9}$/.test(args[0].text) ? Number(args[0].text) & 0xff : 2;
};

/** A script may signal itself as a way to stop. Any other process belongs to the host. */
export const kill: Builtin = ({ shell, name, args, runUnknown }) => {
  const targets = args.slice(args[0]?.text === "-s" ? 2 : args[0]?.text.startsWith("-") ? 1 : 0);
  if (targets.length !== 1 || targets[0]?.text !== String(PROCESS_ID)) runUnknown(shell, [{ text: name }, ...args]);
  else [shell.flow, shell.status] = ["exit", 143];
  return shell.status;
};

export const leaveLoop: Builtin = ({ shell, name, args }) => {
  if (shell.loopDepth === 0) return 0;
  shell.flow = name === "break" ? "break" : "continue";
  shell.loopsToLeave = Math.min(Math.max(Number.parseInt(args[0]?.text ?? "1", 10) || 1, 1), shell.loopDepth);
  return 0;
};
