import { baseName } from "../core/names.js";
import { FileError } from "../sandbox/nodes.js";
import type { Utility } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { forEachTransfer, mayReplace } from "./support/files/paths.js";

export const OPTIONS = declareOptions({
  simulated: [
    "-f --force",
    "-n --no-clobber",
    "-i --interactive",
    "-u --update",
    "-t= --target-directory=",
    "-T --no-target-directory",
  ],
  outputUnknown: ["-v --verbose"],
  abbreviates: true,
  undeclared: "--backup --context --debug --exchange --help --no-copy --strip-trailing-slashes --suffix --version",
});

export const run: Utility = (call) => {
  const { files } = call;
  const options = OPTIONS.read(call);
  return forEachTransfer(call, options, (from, to) => {
    const [source, target] = [files.stat(from, false), files.stat(to, false)];
    const isSame = target !== undefined && (target === source || target === files.stat(from));
    if (isSame && options.last("n", "i", "f") !== "n") return call.fail(`'${from}' and '${to}' are the same file`);
    if (source && !mayReplace(call, options, from, to)) return 0;
    if (baseName(from) === ".") throw new FileError("EINVAL", from);
    if (source && source.type !== "directory" && to.endsWith("/")) return call.fail(`${to}: Not a directory`);
    files.rename(from, to);
    return 0;
  });
};
