import type { Call } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { answer } from "./support/host/answer.js";

export const OPTIONS = declareOptions({ simulated: ["-s --silent --quiet"] });

/** The fake host has a terminal, so that no installer goes looking for an xterm. */
export function run(call: Call): number {
  return answer(call, OPTIONS.read(call).has("s") ? "" : "/dev/tty");
}
