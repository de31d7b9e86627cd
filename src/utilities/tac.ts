import { type Call, Unsupported } from "./call.js";
import { forEachOperand } from "./support/command-line/operands.js";
import { declareOptions } from "./support/command-line/options.js";
import { splitText, textOf } from "./support/text/strings.js";

export const OPTIONS = declareOptions({ simulated: ["-s= --separator="] });

export function run(call: Call): number {
  const options = OPTIONS.read(call);
  const separator = options.value("s") ?? "\n";
  if (separator.length !== 1) throw new Unsupported("a separator that is not one byte");
  if (options.inputs.filter((path) => path === "-").length > 1) throw new Unsupported("reading standard input twice");
  return forEachOperand(call, options.inputs, (path) => {
    const records = splitText(textOf(call.read(path), call.budget), separator, call.budget);
    const unfinished = records.pop();
    call.print(unfinished + records.reduceRight((text, record) => text + record + separator, ""));
  });
}
