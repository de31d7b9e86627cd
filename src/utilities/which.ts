import { HOST_DEPENDENT, MADE_UP } from "../sandbox/marks.js";
import type { Call } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { printLines } from "./support/text/output.js";

export const OPTIONS = declareOptions({ simulated: ["-a", "-s"], stopAtOperand: true });

export function run(call: Call): number {
  const options = OPTIONS.read(call);
  const folders = (call.caller.variable("PATH") ?? "").split(":");
  let status = options.operands.length > 0 ? 0 : 1;
  for (const name of options.operands) {
    call.budget.step(folders.length / 4);
    const paths = name.includes("/") ? [name] : folders.map((folder) => `${folder || "."}/${name}`);
    const found = paths.filter((path) => {
      const node = call.files.stat(path);
      return node?.type === "file" && (node.mode & 0o111) !== 0;
    });
    // A real host has programs that the fake one lacks, and keeps the others where it likes.
    call.addMarks(found.length > 0 ? MADE_UP : HOST_DEPENDENT);
    printLines(call, options.has("s") ? [] : found.slice(0, options.has("a") ? undefined : 1));
    if (found.length === 0) status = 1;
  }
  return status;
}
