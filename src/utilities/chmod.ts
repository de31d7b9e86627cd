import type { Utility } from "./call.js";
import { forEachOperand } from "./support/command-line/operands.js";
import { declareOptions } from "./support/command-line/options.js";
import { parseMode } from "./support/files/modes.js";
import { treeToChange } from "./support/files/paths.js";

export const OPTIONS = declareOptions({
  simulated: ["-R --recursive", "-f --silent --quiet"],
  outputUnknown: ["-v --verbose", "-c --changes"],
  abbreviates: true,
  undeclared: "--dereference --help --no-dereference --no-preserve-root --preserve-root --reference --version",
});

export const run: Utility = (call) => {
  // A mode such as -w looks like an option.
  const dashed = call.args.findIndex((arg) => !/^-(?:[Rfvc]+$|-.)/.test(arg));
  const isMode = /^-[rwxXstugo]/.test(call.args[dashed] ?? "");
  const options = OPTIONS.read(call, isMode ? call.args.toSpliced(dashed, 0, "--") : call.args);
  const [text = "", ...paths] = options.operands;
  const change = parseMode(text, call.files.umask);
  if (!change) return call.fail(`invalid mode: '${text}'`);
  return forEachOperand(
    call,
    paths,
    (operand) => {
      for (const path of options.has("R") ? treeToChange(call, operand) : [operand]) call.files.chmod(path, change);
    },
    options.has("f"),
  );
};
