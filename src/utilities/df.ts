import type { Call } from "./call.js";
import { answer } from "./support/host-answer.js";
import { parseOptions } from "./support/options.js";

/** The disk is always roomy, so that no installer stops for lack of space. */
export function run(call: Call): number {
  const options = parseOptions(call.args, { short: "PkmhlB:", long: { portability: "P", "block-size=": "B" } });
  const heading = "Filesystem 1024-blocks Used Available Capacity Mounted on";
  return answer(call, heading + "\n/dev/root 2000000000 0 2000000000 0% /".repeat(options.inputs.length));
}
