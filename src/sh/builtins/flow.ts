import type { Builtin } from "./builtin.js";

/** `exit` and `return`. Outside a function, `return` ends the script, as in dash. */
export const exit: Builtin = ({ shell, name, args }) => {
  shell.flow = name === "return" && shell.frames.length > 0 ? "return" : "exit";
  if (!args[0]) return shell.status;
  return /^-?\d{1,9}$/.test(args[0].text) ? Number(args[0].text) & 0xff : 2;
};

export const leaveLoop: Builtin = ({ shell, name, args }) => {
  if (shell.loopDepth === 0) return 0;
  shell.flow = name === "break" ? "break" : "continue";
  shell.loopsToLeave = Math.min(Math.max(Number.parseInt(args[0]?.text ?? "1", 10) || 1, 1), shell.loopDepth);
  return 0;
};
