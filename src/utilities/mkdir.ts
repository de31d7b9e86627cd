import { FileError } from "../sandbox/nodes.js";
import type { Utility } from "./call.js";
import { forEachOperand } from "./support/command-line/operands.js";
import { declareOptions } from "./support/command-line/options.js";
import { parseMode } from "./support/files/modes.js";

export const OPTIONS = declareOptions({
  simulated: ["-p --parents", "-m= --mode="],
  outputUnknown: ["-v --verbose"],
  abbreviates: true,
  undeclared: "--context --help --version",
});

export const run: Utility = (call) => {
  const { files } = call;
  const options = OPTIONS.read(call);
  const mode = options.value("m");
  const change = mode === undefined ? undefined : parseMode(mode, files.umask);
  if (mode !== undefined && !change) return call.fail(`invalid mode '${mode}'`);
  return forEachOperand(call, options.operands, (path) => {
    if (files.stat(path, false) && !files.stat(path)) throw new FileError("EEXIST", path);
    if (!options.has("p")) call.needsFolderOf(path);
    const setsMode = change && !files.stat(path);
    files.mkdir(path, options.has("p"));
    if (setsMode) files.chmod(path, change({ mode: 0o777, type: "directory" }));
  });
};
