import { type Call, Unsupported } from "./call.js";
import { answer } from "./support/host-answer.js";
import { parseOptions } from "./support/options.js";

export function run(call: Call): number {
  if (parseOptions(call.args, { short: "sf" }).operands.length > 0) throw new Unsupported("with a new name");
  return answer(call, "localhost");
}
