import { MADE_UP } from "../sandbox/marks.js";
import type { Utility } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { expandEchoEscapes } from "./support/text/escapes.js";

export const OPTIONS = declareOptions({
  simulated: ["-s", "-n", "-e", "--version"],
  noEffect: { "-E": "GNU's accepts it only for the sake of echo.", "-d= --domain=": "No domain has translations." },
  stopAtOperand: true,
});

/** There are no translations, so each message stands as it is. */
export const run: Utility = (call) => {
  const options = OPTIONS.read(call);
  if (options.has("version")) {
    call.addMarks(MADE_UP);
    call.print("gettext (GNU gettext-runtime) 0.21\n");
    return 0;
  }
  call.showsArguments();
  const echoes = options.has("s");
  const message = echoes ? options.operands.join(" ") : options.operands.at(-1);
  if (message === undefined) return call.fail("missing arguments");
  if (options.has("e")) call.budget.step(message.length / 32);
  const { text, stopped } = options.has("e") ? expandEchoEscapes(message) : { text: message, stopped: false };
  call.print(echoes && !stopped && !options.has("n") ? `${text}\n` : text);
  return 0;
};
