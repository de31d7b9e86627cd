import { type Frame, ShellError } from "../shell.js";
import { type Builtin, integerOf, withoutDashes } from "./builtin.js";

/** `exit` and `return`. Outside a function, `return` ends a Bourne shell's script. */
export const exit: Builtin = ({ shell, name, args }) => {
  const [given, extra] = withoutDashes(args);
  const { isBash } = shell.scope;
  const returns = name === "return" && shell.frames.length > 0;
  if (name === "return" && !returns && isBash) return shell.complain("return: not in a function", 2);
  const isNumber = !given || integerOf(given) !== undefined;
  if (extra && isNumber && isBash) throw new ShellError(`'${name}' has too many arguments`);
  shell.flow = returns ? "return" : "exit";
  if (returns) (shell.frames.at(-1) as Frame).statusBeforeReturn = shell.status;
  const trap = shell.runningTrap;
  if (!given) return trap && name === "exit" && trap.signal === "EXIT" ? trap.status : shell.status;
  shell.dependsOn(given.marks);
  return isNumber ? Number(BigInt(given.text.trim()) & 0xffn) : shell.complain(`${name}: numeric argument required`, 2);
};

export const leaveLoop: Builtin = ({ shell, name, args }) => {
  if (shell.loopDepth === 0) return shell.scope.isBash ? shell.complain(`${name}: only meaningful in a loop`, 0) : 0;
  const [given, extra] = withoutDashes(args);
  const count = given ? integerOf(given) : 1;
  if (count === undefined) throw new ShellError(`'${name}' needs a number`, "shell");
  if (extra && shell.scope.isBash) throw new ShellError(`'${name}' has too many arguments`);
  shell.flow = name === "break" || count < 1 ? "break" : "continue";
  shell.loopsToLeave = count < 1 ? shell.loopDepth : Math.min(count, shell.loopDepth);
  return count < 1 ? shell.complain(`${name}: loop count out of range`) : 0;
};
