import { toByteString } from "../../core/bytes.js";
import { declareOptions } from "../../utilities/support/command-line/options.js";
import { finish } from "../soon.js";
import { assignArray, assignElement, notAName } from "../variables/assign.js";
import { NAME, resolve } from "../variables/look-up.js";
import { type Builtin, parse } from "./builtin.js";
import { runText } from "./evaluation.js";
import { countOf, delimiterOf, inputOf } from "./read.js";

export const MAPFILE_OPTIONS = declareOptions({
  simulated: ["-c=", "-C=", "-d=", "-n=", "-O=", "-s=", "-t", "-u="],
  stopAtOperand: true,
});

export const mapfile: Builtin = async ({ shell, args }) => {
  const { options } = parse(MAPFILE_OPTIONS, args);
  const given = options.operands[0] ?? "MAPFILE";
  if (!NAME.test(given)) throw notAName(given);
  const { name, variable } = resolve(shell, { name: given });
  const input = inputOf(shell, options);
  const { marks } = input;
  const [skipped = 0, most, origin = 0, quantum = 5000] = [..."snOc"].map((key) => countOf(options, key));
  if (variable?.elements?.isAssociative || quantum === 0) return shell.complain("mapfile: invalid argument");
  const delimiter = delimiterOf(options);
  const callback = options.value("C");
  await assignArray(shell, { name }, { items: [], marks }, options.has("O"));
  for (let count = -skipped; !most || count < most; count++) {
    const bytes = input.readLine(delimiter);
    if (bytes.length === 0 || shell.flow) break;
    shell.budget.step(1 / 6);
    shell.budget.produce(bytes.length);
    if (count < 0) continue;
    const end = options.has("t") && bytes.at(-1) === delimiter ? bytes.length - 1 : undefined;
    const text = toByteString(bytes, 0, end).split("\0", 1)[0] as string;
    if (callback !== undefined && (count + 1) % quantum === 0)
      await runText(shell, `${callback} ${origin + count} '${text.replaceAll("'", "'\\''")}'`);
    await finish(assignElement(shell, name, origin + count, { text, marks }, false, undefined));
  }
  return 0;
};
