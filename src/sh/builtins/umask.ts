import { declareOptions } from "../../utilities/support/command-line/options.js";
import { parseMode } from "../../utilities/support/files/modes.js";
import { type Builtin, parse, printLine } from "./builtin.js";

export const UMASK_OPTIONS = declareOptions({ simulated: ["-p", "-S"], stopAtOperand: true });

export const umask: Builtin = ({ shell, args }) => {
  const { files } = shell.sandbox;
  const { options, operands } = parse(UMASK_OPTIONS, args);
  const mask = operands[0]?.text;
  if (mask !== undefined) {
    const isOctal = /^[0-7]+$/.test(mask) && Number.parseInt(mask, 8) <= 0o7777;
    const change = /^\d/.test(mask) ? undefined : parseMode(mask, 0);
    const allowed = isOctal ? ~Number.parseInt(mask, 8) : change?.({ mode: ~files.umask & 0o777, type: "directory" });
    if (allowed === undefined) return shell.complain(`umask: ${mask}: invalid mode`);
    files.umask = ~allowed & 0o777;
    if (!options.has("S")) return 0;
  }
  const letters = (shift: number): string =>
    [..."rwx"].filter((_, bit) => !((files.umask >> shift) & (4 >> bit))).join("");
  const shown = options.has("S")
    ? `u=${letters(6)},g=${letters(3)},o=${letters(0)}`
    : files.umask.toString(8).padStart(4, "0");
  printLine(shell, options.has("p") && mask === undefined ? `umask ${options.has("S") ? "-S " : ""}${shown}` : shown);
  return 0;
};
