import type { Call } from "./call.js";
import { answer } from "./support/host-answer.js";
import { parseOptions } from "./support/options.js";
import { visit } from "./support/visit.js";

/** Gives one total for each operand, in kilobytes or with `-b` in bytes. */
export function run(call: Call): number {
  const options = parseOptions(call.args, { short: "skbhx" });
  for (const path of options.operands.length > 0 ? options.operands : ["."]) {
    let total = 0;
    for (const { node } of visit(call, path)) {
      if (node.type === "file") total += options.has("b") ? node.data.length : Math.ceil(node.data.length / 1024);
    }
    answer(call, `${total}\t${path}`);
  }
  return 0;
}
