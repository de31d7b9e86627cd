import type { ByteString } from "../core/bytes.js";
import type { Node } from "../sandbox/nodes.js";
import type { Call, Utility } from "./call.js";
import { copyFile } from "./support/copy.js";
import { type OptionSpec, parseOptions } from "./support/options.js";
import { descendants, forEachTransfer } from "./support/paths.js";

const SPEC: OptionSpec = {
  short: "fprRadPnvt:T",
  long: {
    force: "f",
    preserve: "p",
    recursive: "r",
    archive: "a",
    "no-clobber": "n",
    verbose: "v",
    "target-directory=": "t",
  },
};

export const run: Utility = (call) => {
  const { files } = call;
  const options = parseOptions(call.args, SPEC);
  const recursive = options.has("r", "R", "a");
  const follows = !recursive && !options.has("d", "P");
  const preserve = options.has("p", "a");
  const copy = (from: ByteString, to: ByteString, node: Node | undefined): void => {
    if (!options.has("n") || !files.stat(to)) copyNode(call, from, to, node, preserve);
  };
  return forEachTransfer(call, options, (from, to) => {
    const source = files.locate(from, follows);
    // The fake host's folders stand for real ones with any content, so they are read as a host file is.
    const node = source.zone === "outside" && !source.node?.origin ? undefined : source.node;
    if (node && node === files.stat(to)) return call.fail(`'${from}' and '${to}' are the same file`);
    if (node?.type !== "directory") return copy(from, to, node);
    if (!recursive) return call.fail(`-r not specified; omitting directory '${from}'`);
    if (files.locate(to).path.startsWith(`${source.path}/`)) return call.fail(`cannot copy '${from}' into itself`);
    const tree: [ByteString, Node][] = [[from, node], ...descendants(call, from)];
    for (const [path, child] of tree) copy(path, to + path.slice(from.length), child);
    return 0;
  });
};

function copyNode(call: Call, from: ByteString, to: ByteString, node: Node | undefined, preserve: boolean): void {
  const { files } = call;
  call.budget.step();
  const isNew = !files.stat(to);
  const kept = node?.type === "file" || node?.type === "directory" ? node : undefined;
  const mode = preserve ? kept?.mode : kept && isNew ? kept.mode & 0o777 & ~files.umask : undefined;
  const mtime = preserve ? kept?.mtime : undefined;
  if (node?.type === "symlink") {
    if (files.stat(to, false)) files.remove(to);
    files.symlink(node.target, to);
  } else if (node?.type === "directory") {
    files.mkdir(to, true);
    if (mode !== undefined) files.chmod(to, mode);
    if (mtime !== undefined) files.setTime(to, mtime);
  } else copyFile(call, from, to, mode, mtime);
}
