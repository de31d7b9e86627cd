import type { ByteString } from "../../core/bytes.js";
import { declareOptions } from "../../utilities/support/command-line/options.js";
import { changeEnvironment } from "../programs/caller.js";
import { AT_EVAL, type Shell } from "../shell.js";
import { after, type Soon } from "../soon.js";
import { parseLines } from "../syntax/text.js";
import { type Builtin, parse } from "./builtin.js";
import { describeCommands } from "./lookup.js";

export const NO_OPTIONS = declareOptions({ stopAtOperand: true });
export const EXEC_OPTIONS = declareOptions({ simulated: ["-c"], stopAtOperand: true });
export const COMMAND_OPTIONS = declareOptions({
  simulated: ["-v", "-V"],
  noEffect: { "-p": "Programs are looked for in the system's folders anyway." },
  stopAtOperand: true,
});

const LONGEST_REUSED = 256;
const MOST_REUSED = 64;

export const evaluate: Builtin = ({ shell, args }) => {
  const words = shell.scope.isBash ? parse(NO_OPTIONS, args).operands : args;
  return after(runText(shell, words.map(({ text }) => text).join(" ")), () => {
    // Text that could not be worked out might have printed anything.
    const unknown = args.find(({ marks }) => marks?.unknown)?.marks;
    if (unknown) shell.streams.stdout.write(Buffer.alloc(0), unknown);
    return shell.status;
  });
};

/** Runs text in this shell. What it does is reported at the command that is running. */
export function runText(shell: Shell, text: ByteString): Soon<void> {
  const { evaluated, evalOffset, offset, namesBash } = shell;
  // GNU shar evaluates the same text for every member. A function must keep the place where it was defined.
  const isReusable = text.length < LONGEST_REUSED && !/\(|function/.test(text) && evaluated.size < MOST_REUSED;
  const key = `${Number(namesBash)}${text.slice(0, LONGEST_REUSED)}`;
  const command = evaluated.get(key) ?? parseLines(text, isReusable ? AT_EVAL : offset, shell.budget, namesBash);
  if (isReusable) evaluated.set(key, command);
  shell.evalOffset = offset;
  return after(
    shell.deeper(() => shell.run(command)),
    () => {
      shell.evalOffset = evalOffset;
    },
  );
}

export const exec: Builtin = async ({ shell, args, lost, runProgram }) => {
  const { options, operands } = parse(EXEC_OPTIONS, args);
  if (operands.length === 0) return 0;
  if (options.has("c")) changeEnvironment(shell, { clear: true, unset: [], set: [] });
  await runProgram(shell, operands, lost, true);
  // The shell is gone, and its trap on exit with it.
  shell.scope.traps = new Map();
  shell.flow = "exit";
  return shell.status;
};

export const command: Builtin = async (invocation) => {
  const { shell, args, lost, runProgram } = invocation;
  const { options, operands } = parse(COMMAND_OPTIONS, args);
  const form = options.last("v", "V");
  if (form)
    return describeCommands(invocation, operands, form === "v" ? "name" : "sentence").includes(true) || !operands[0]
      ? 0
      : shell.scope.isBash
        ? 1
        : 127;
  if (operands.length === 0) return 0;
  await shell.deeper(() => runProgram(shell, operands, lost));
  return shell.status;
};

export const builtin: Builtin = async ({ shell, args, lost, runProgram, isBuiltin, isProgram }) => {
  const { operands } = parse(NO_OPTIONS, args);
  const [first] = operands;
  if (!first) return 0;
  if (isProgram(first.text) && !isBuiltin(first.text))
    return shell.complain(`builtin: ${first.text}: not a shell builtin`);
  await shell.deeper(() => runProgram(shell, operands, lost));
  return shell.status;
};
