import { PROCESS_ID } from "../../sandbox/host.js";
import type { MarkedText } from "../../sandbox/marks.js";
import { declareOptions } from "../../utilities/support/command-line/options.js";
import { runUnknown } from "../programs/unknown.js";
import { type Builtin, integerOf, parse } from "./builtin.js";
import { SIGNALS, signalNamed } from "./trap.js";

export const WAIT_OPTIONS = declareOptions({ simulated: ["-n"], stopAtOperand: true });

const IGNORED_BY_DEFAULT = /^(?:CHLD|CONT|URG|WINCH)$/;

/** Each job has run to its end already. */
export const wait: Builtin = ({ shell, args }) => {
  const { options, operands } = parse(WAIT_OPTIONS, args);
  const { jobs } = shell.scope;
  if (operands.length === 0) return options.has("n") ? (jobs.at(-1) ?? 127) : 0;
  let status = 0;
  for (const operand of operands) {
    const number = operand.text[0] === "%" ? Number(operand.text.slice(1)) + PROCESS_ID : integerOf(operand);
    status =
      number === undefined
        ? shell.complain("wait: not a pid")
        : (jobs[number - PROCESS_ID - 1] ?? shell.complain("wait: no such job", 127));
  }
  return status;
};

/** A script may signal itself, or a job of its own. Any other process belongs to the host. */
export const kill: Builtin = async ({ shell, name, args }) => {
  const [first = "", second = ""] = args.map(({ text }) => text);
  const hasValue = first === "-s" || first === "-n";
  const signal = signalNamed(hasValue ? second : first[0] === "-" ? first.slice(1) : "TERM");
  const targets = args.slice(hasValue ? 2 : first[0] === "-" ? 1 : 0);
  const isSelf = targets.length === 1 && targets[0]?.text === String(PROCESS_ID);
  const isJob = ({ text }: MarkedText): boolean => shell.scope.jobs[Number(text) - PROCESS_ID - 1] !== undefined;
  if (IGNORED_BY_DEFAULT.test(signal ?? "") && targets.length > 0 && targets.every(isJob)) return 0;
  const number = SIGNALS.indexOf(signal ?? "");
  if (!isSelf || signal === undefined || number < 0 || (shell.scope.subshells > 0 && number > 0)) {
    runUnknown(shell, [{ text: name }, ...args]);
    return shell.status;
  }
  if (number === 0) return 0;
  if (shell.scope.traps.has(signal) && signal !== "KILL") await shell.runTrap(signal);
  else if (!IGNORED_BY_DEFAULT.test(signal)) [shell.flow, shell.status] = ["exit", 128 + number];
  return shell.flow ? shell.status : 0;
};
