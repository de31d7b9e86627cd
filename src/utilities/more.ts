import { type Call, Unsupported } from "./call.js";
import { parseOptions } from "./support/options.js";

/** Also `less`. Pages nothing: the text goes straight through. */
export function run(call: Call): number {
  const { inputs } = parseOptions(call.args, { short: "deEfFrRsX" });
  const hook = ["LESSOPEN", "LESSCLOSE"].find((name) => call.caller.variable(name));
  const command = inputs.find((path) => path.startsWith("+"));
  // Either can make a pager start a program.
  if (hook ?? command) throw new Unsupported(`with ${hook ?? command}`);
  for (const path of inputs) call.print(call.read(path));
  return 0;
}
