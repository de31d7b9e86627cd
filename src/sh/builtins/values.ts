import { toByteString } from "../../core/bytes.js";
import { Pipe } from "../../sandbox/streams.js";
import { declareOptions } from "../../utilities/support/command-line/options.js";
import { calculate } from "../expand/arithmetic.js";
import { ShellError } from "../shell.js";
import { finish } from "../soon.js";
import { assignByName } from "../variables/assign.js";
import { parseReference } from "../variables/look-up.js";
import { type Builtin, parse, withoutDashes } from "./builtin.js";

export const PRINTF_OPTIONS = declareOptions({ simulated: ["-v="], stopAtOperand: true });

/** `let`. */
export const calculateEach: Builtin = async ({ shell, args }) => {
  let last = 0n;
  for (const expression of withoutDashes(args)) {
    try {
      const { value, marks } = await finish(calculate(shell, expression));
      shell.dependsOn(marks);
      last = value;
    } catch (error) {
      if (!(error instanceof ShellError) || error.ends === "shell") throw error;
      return shell.reportFault(error.message);
    }
  }
  return last === 0n ? 1 : 0;
};

/** `printf -v`. */
export const printfToVariable: Builtin = async ({ shell, args, lost, runProgram }) => {
  const { options, operands } = parse(PRINTF_OPTIONS, args);
  const name = { text: options.value("v") ?? "", marks: args[options.given.at(-1)?.index ?? 0]?.marks };
  if (!parseReference(shell, name.text) || operands.length === 0)
    return shell.complain("printf: usage: printf [-v var] format", 2);
  const { descriptors } = shell.scope;
  const output = new Pipe(shell.budget);
  shell.setDescriptor(1, output);
  await runProgram(shell, [{ text: "printf" }, { text: "--" }, ...operands], lost);
  shell.scope.descriptors = descriptors;
  const { status } = shell;
  const text = toByteString(output.data.bytes()).split("\0", 1)[0] as string;
  await assignByName(shell, name, { text, marks: output.marks });
  return status;
};
