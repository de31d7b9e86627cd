import { baseName } from "../core/names.js";
import type { Utility } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { printLines } from "./support/text/output.js";

export const OPTIONS = declareOptions({ simulated: ["-a --multiple", "-s= --suffix="], stopAtOperand: true });

export const run: Utility = (call) => {
  const options = OPTIONS.read(call);
  const { operands } = options;
  call.showsArguments();
  const several = options.has("a", "s");
  if (operands.length === 0) return call.fail("missing operand");
  if (operands.length > 2 && !several) return call.fail("extra operand");
  const suffix = several ? options.value("s") : operands[1];
  const names = (several ? operands : operands.slice(0, 1)).map(baseName);
  printLines(
    call,
    names.map((name) => (suffix && name !== suffix && name.endsWith(suffix) ? name.slice(0, -suffix.length) : name)),
  );
  return 0;
};
