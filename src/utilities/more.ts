import { quote } from "../core/bytes.js";
import { MADE_UP } from "../sandbox/marks.js";
import { type Call, Unsupported } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";

export const OPTIONS = declareOptions({
  noEffect: { "-d -e -E -f -F -r -R -X -S -K": "They concern only a terminal." },
  outputUnknown: ["-s"],
});

/** Also `less`. Pages nothing: the text goes straight through. */
export function run(call: Call): number {
  const { inputs } = OPTIONS.read(call);
  const hook = ["LESSOPEN", "LESSCLOSE"].find((name) => call.caller.variable(name));
  const command = inputs.find((path) => path.startsWith("+"));
  // Either can make a pager start a program.
  if (hook ?? command) throw new Unsupported(`the use of ${quote(hook ?? command ?? "")}`);
  // Some versions put a heading before each file.
  if (call.name === "more" && inputs.some((path) => path !== "-")) call.addMarks(MADE_UP);
  for (const path of inputs) call.print(call.content(path));
  return 0;
}
