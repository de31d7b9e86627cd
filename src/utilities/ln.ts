import { FileError } from "../sandbox/nodes.js";
import type { Utility } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { forEachTransfer } from "./support/files/paths.js";

export const OPTIONS = declareOptions({
  simulated: [
    "-s --symbolic",
    "-f --force",
    "-n -h --no-dereference",
    "-t= --target-directory=",
    "-T --no-target-directory",
  ],
  outputUnknown: ["-v --verbose"],
  abbreviates: true,
  undeclared: "--backup --directory --help --interactive --logical --physical --relative --suffix --version",
});

export const run: Utility = (call) => {
  const { files } = call;
  const options = OPTIONS.read(call);
  const symbolic = options.has("s");
  if (options.operands.length === 1 && !options.has("t", "T")) options.operands.push(".");
  const link = (from: string, to: string): number => {
    const existing = options.has("f") ? files.stat(to, false) : undefined;
    const source = existing === files.stat(from, symbolic) && existing ? files.locate(from, symbolic) : undefined;
    if (source && source.path === files.locate(to, false).path) {
      return call.fail(`'${from}' and '${to}' are the same file`);
    }
    if (to.endsWith("/") && !files.stat(to)) throw new FileError("ENOENT", to);
    const canLink = symbolic || (files.stat(from, false)?.type ?? "directory") !== "directory";
    if (existing && canLink) files.remove(to);
    if (symbolic) files.symlink(from, to);
    else files.link(from, to);
    return 0;
  };
  return forEachTransfer(call, options, link, !options.has("n"));
};
