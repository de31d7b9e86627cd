import type { Call } from "./call.js";
import { answer } from "./support/host-answer.js";
import { parseOptions } from "./support/options.js";

/** The fake host has a terminal, so that no installer goes looking for an xterm. */
export function run(call: Call): number {
  return answer(call, parseOptions(call.args, { short: "s" }).has("s") ? "" : "/dev/tty");
}
