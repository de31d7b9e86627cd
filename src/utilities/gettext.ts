import type { Utility } from "./call.js";
import { expandEchoEscapes } from "./support/escapes.js";
import { type OptionSpec, parseOptions } from "./support/options.js";

const SPEC: OptionSpec = { short: "sneEd:", long: { version: "version", "domain=": "d" }, stopAtOperand: true };

/** There are no translations, so each message stands as it is. */
export const run: Utility = (call) => {
  const options = parseOptions(call.args, SPEC);
  if (options.has("version")) {
    call.print("gettext (GNU gettext-runtime) 0.21\n");
    return 0;
  }
  const echoes = options.has("s");
  const message = echoes ? options.operands.join(" ") : options.operands.at(-1);
  if (message === undefined) return call.fail("missing arguments");
  if (options.has("e")) call.budget.step(message.length / 32);
  const { text, stopped } = options.has("e") ? expandEchoEscapes(message) : { text: message, stopped: false };
  call.print(echoes && !stopped && !options.has("n") ? `${text}\n` : text);
  return 0;
};
