import type { Utility } from "./call.js";
import { parseMode } from "./support/modes.js";
import { forEachOperand } from "./support/operands.js";
import { type OptionSpec, parseOptions } from "./support/options.js";
import { treeToChange } from "./support/paths.js";

const SPEC: OptionSpec = { short: "Rfvc", long: { recursive: "R", silent: "f", quiet: "f", verbose: "v" } };

export const run: Utility = (call) => {
  // A mode such as -w looks like an option.
  const dashed = call.args.findIndex((arg) => !/^-(?:[Rfvc]+$|-.)/.test(arg));
  const isMode = /^-[rwxXstugo]/.test(call.args[dashed] ?? "");
  const options = parseOptions(isMode ? call.args.toSpliced(dashed, 0, "--") : call.args, SPEC);
  const [text = "", ...paths] = options.operands;
  const change = parseMode(text, call.files.umask);
  if (!change) return call.fail(`invalid mode: '${text}'`);
  return forEachOperand(call, paths, (operand) => {
    for (const path of options.has("R") ? treeToChange(call, operand) : [operand]) call.files.chmod(path, change);
  });
};
