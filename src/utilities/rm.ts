import { baseName } from "../core/names.js";
import { FileError } from "../sandbox/nodes.js";
import type { Utility } from "./call.js";
import { forEachOperand } from "./support/command-line/operands.js";
import { declareOptions } from "./support/command-line/options.js";

export const OPTIONS = declareOptions({
  simulated: ["-f --force", "-r -R --recursive", "-d --dir"],
  outputUnknown: ["-v --verbose"],
  abbreviates: true,
  undeclared: "--help --interactive --no-preserve-root --one-file-system --preserve-root --version",
});

export const run: Utility = (call) => {
  const options = OPTIONS.read(call);
  const force = options.has("f");
  const recursive = options.has("r");
  if (force && options.operands.length === 0) return 0;
  return forEachOperand(call, options.operands, (path) => {
    // Old versions emptied the folder before they failed.
    if (call.caller.bash && /^\.\.?$/.test(baseName(path)) && call.files.stat(path))
      throw new FileError("EINVAL", path);
    try {
      if (options.has("d") && !recursive && call.files.stat(path, false)?.type === "directory") call.files.rmdir(path);
      else call.files.remove(path, recursive);
    } catch (error) {
      const absent = error instanceof FileError && (error.code === "ENOENT" || error.code === "ENOTDIR");
      if (!(force && absent)) throw error;
    }
  });
};
