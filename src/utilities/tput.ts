import { type Call, Unsupported } from "./call.js";
import { answer } from "./support/host/answer.js";

const SIZES: ReadonlyMap<string, string> = new Map(Object.entries({ cols: "80", lines: "24", colors: "-1" }));

/** The fake terminal has no colours and no control sequences. */
export function run(call: Call): number {
  if (call.args.some((arg) => arg.startsWith("-S"))) throw new Unsupported("reading requests from the input");
  return answer(call, SIZES.get(call.args[0] ?? "") ?? "");
}
