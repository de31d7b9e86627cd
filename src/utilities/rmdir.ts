import { baseName } from "../core/names.js";
import { FileError } from "../sandbox/nodes.js";
import type { Utility } from "./call.js";
import { forEachOperand } from "./support/command-line/operands.js";
import { declareOptions } from "./support/command-line/options.js";
import { folderName } from "./support/files/paths.js";

export const OPTIONS = declareOptions({
  simulated: ["-p --parents", "--ignore-fail-on-non-empty"],
  outputUnknown: ["-v --verbose"],
  abbreviates: true,
  undeclared: "--help --version --path",
});

export const run: Utility = (call) => {
  const options = OPTIONS.read(call);
  return forEachOperand(call, options.operands, (operand) => {
    let path = operand;
    do {
      if (baseName(path) === ".") throw new FileError("EINVAL", path);
      const node = call.files.stat(path, false);
      const isFull = node?.type === "directory" && node.origin && node.entries.size > 0;
      if (isFull && options.has("ignore-fail-on-non-empty")) return;
      call.files.rmdir(path);
      path = folderName(path);
    } while (options.has("p") && path !== "." && path !== "/");
  });
};
