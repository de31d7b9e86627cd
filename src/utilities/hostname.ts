import { type Call, Unsupported } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { answer } from "./support/host/answer.js";

export const OPTIONS = declareOptions({
  noEffect: { "-s --short -f --fqdn --long": "The fake host's name has no domain." },
});

export function run(call: Call): number {
  if (OPTIONS.read(call).operands.length > 0) throw new Unsupported("renaming the host");
  return answer(call, "localhost");
}
