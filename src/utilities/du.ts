import type { Call } from "./call.js";
import { forEachOperand } from "./support/command-line/operands.js";
import { declareOptions } from "./support/command-line/options.js";
import { visit } from "./support/files/visit.js";
import { answer } from "./support/host/answer.js";

export const OPTIONS = declareOptions({
  simulated: ["-s --summarize", "-b --bytes"],
  noEffect: { "-k": "That is the default.", "-x --one-file-system": "There is only one." },
  outputUnknown: ["-h --human-readable", "-m", "-c --total"],
});

/** Gives one total for each operand, in kilobytes or with `-b` in bytes. */
export function run(call: Call): number {
  const options = OPTIONS.read(call);
  return forEachOperand(call, options.operands.length > 0 ? options.operands : ["."], (path) => {
    let total = 0;
    for (const { node, depth } of visit(call, path)) {
      if (node.type === "file") total += options.has("b") ? node.data.length : Math.ceil(node.data.length / 1024);
      if (node.type === "directory" && depth > 0 && !options.has("s")) call.printsInexactly("a line for each folder");
    }
    answer(call, `${total}\t${path}`);
  });
}
