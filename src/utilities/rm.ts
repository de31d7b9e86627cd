import { FileError } from "../sandbox/nodes.js";
import type { Utility } from "./call.js";
import { forEachOperand } from "./support/operands.js";
import { type OptionSpec, parseOptions } from "./support/options.js";

const SPEC: OptionSpec = { short: "frRv", long: { force: "f", recursive: "r", verbose: "v" } };

export const run: Utility = (call) => {
  const options = parseOptions(call.args, SPEC);
  const force = options.has("f");
  const recursive = options.has("r", "R");
  if (force && options.operands.length === 0) return 0;
  return forEachOperand(call, options.operands, (path) => {
    try {
      call.files.remove(path, recursive);
    } catch (error) {
      const absent = error instanceof FileError && (error.code === "ENOENT" || error.code === "ENOTDIR");
      if (!(force && absent)) throw error;
    }
  });
};
