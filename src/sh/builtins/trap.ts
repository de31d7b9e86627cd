import type { ByteString } from "../../core/bytes.js";
import { declareOptions } from "../../utilities/support/command-line/options.js";
import { parseLines } from "../syntax/text.js";
import { type Builtin, parse, printLine, printUnknown } from "./builtin.js";

export const TRAP_OPTIONS = declareOptions({ simulated: ["-p", "-l"], stopAtOperand: true });

/** By their numbers on Linux. */
export const SIGNALS: readonly string[] = (
  "EXIT HUP INT QUIT ILL TRAP ABRT BUS FPE KILL USR1 SEGV USR2 PIPE ALRM TERM STKFLT CHLD CONT STOP TSTP TTIN TTOU URG " +
  "XCPU XFSZ VTALRM PROF WINCH IO PWR SYS"
).split(" ");
const EVENTS = ["DEBUG", "ERR", "RETURN"];

export function signalNamed(text: ByteString): string | undefined {
  if (/^\d+$/.test(text)) return SIGNALS[Number(text)];
  const name = text.toUpperCase();
  return EVENTS.includes(name) ? name : SIGNALS.find((signal) => signal === name.replace(/^SIG/, ""));
}

/** No signal ever comes from outside. */
export const trap: Builtin = ({ shell, args }) => {
  const { options, operands } = parse(TRAP_OPTIONS, args);
  const { scope } = shell;
  if (options.has("l")) {
    printUnknown(shell, "trap -l");
    return 0;
  }
  const lists = options.has("p") || operands.length === 0;
  const text = operands[0]?.text ?? "";
  const hasAction = !lists && operands.length > 1 && !(/^\d+$/.test(text) && signalNamed(text));
  const names = operands.slice(hasAction ? 1 : 0).map((operand) => operand.text);
  const signals = names.length > 0 ? names.map(signalNamed) : [...SIGNALS, ...EVENTS];
  const status = signals.includes(undefined)
    ? shell.complain("trap: invalid signal", lists || hasAction || /^\d/.test(text) ? 1 : 2)
    : 0;
  const command =
    hasAction && text !== "-" && text !== ""
      ? parseLines(text, shell.offset, shell.budget, shell.namesBash)
      : undefined;
  // A subshell lists the traps of its parent only until it sets one of its own.
  const traps = new Map([...scope.traps].filter(([, old]) => lists || old.command || old.text === ""));
  for (const signal of signals.filter((each) => each !== undefined)) {
    const old = traps.get(signal);
    const shown = signal === "EXIT" || EVENTS.includes(signal) || shell.isStrict ? signal : `SIG${signal}`;
    if (lists && old) printLine(shell, `trap -- '${old.text.replaceAll("'", "'\\''")}' ${shown}`);
    else if (hasAction && text !== "-") traps.set(signal, { text, command });
    else traps.delete(signal);
  }
  scope.traps = traps;
  return status;
};
