import type { ByteString } from "../core/bytes.js";
import { FileError, type Node } from "../sandbox/nodes.js";
import { type Call, Unsupported, type Utility } from "./call.js";
import { declareOptions, type Options } from "./support/command-line/options.js";
import { copyFile } from "./support/files/copy.js";
import { descendants, forEachTransfer, mayReplace } from "./support/files/paths.js";

export const OPTIONS = declareOptions({
  simulated: [
    ...["-r -R --recursive", "-a --archive", "-p", "--preserve=?", "-P -d --no-dereference", "-L --dereference", "-H"],
    ...["-n --no-clobber", "-i --interactive", "-u --update", "-t= --target-directory=", "-T --no-target-directory"],
  ],
  noEffect: { "-f --force": "No mode keeps a simulated program from writing." },
  outputUnknown: ["-v --verbose"],
  abbreviates: true,
  undeclared: `--attributes-only --backup --context --copy-contents --debug --help --keep-directory-symlink --link
    --no-preserve --one-file-system --parents --path --reflink --remove-destination --sparse --strip-trailing-slashes
    --suffix --symbolic-link --version`,
});

export const run: Utility = (call) => {
  const { files } = call;
  const options = OPTIONS.read(call);
  const recursive = options.has("r", "a");
  const links = options.last("P", "a", "L", "H") ?? (recursive ? "P" : "L");
  const follows = links === "L" || links === "H";
  const preserve = preserved(options);
  const copy = (from: ByteString, to: ByteString, node: Node | undefined): void => {
    if (node?.type === "symlink" && links === "L") throw new Unsupported("following links within a folder");
    const merges = node?.type === "directory" && files.stat(to)?.type === "directory";
    if (merges || (!node && !files.stat(from)) || mayReplace(call, options, from, to))
      copyNode(call, from, to, node, preserve);
  };
  return forEachTransfer(call, options, (from, to) => {
    const source = files.locate(from, follows);
    // The fake host's folders stand for real ones with any content, so they are read as a host file is.
    const node = source.zone === "outside" && !source.node?.origin ? undefined : source.node;
    if (node && isSameFile(call, from, to, node)) {
      return options.last("n", "i") === "n" ? 0 : call.fail(`'${from}' and '${to}' are the same file`);
    }
    if (node?.type !== "directory") return copy(from, to, node);
    if (!recursive) return call.fail(`-r not specified; omitting directory '${from}'`);
    if (files.locate(to).path.startsWith(`${source.path}/`)) throw new Unsupported("copying a folder into itself");
    const tree: [ByteString, Node][] = [[from, node], ...descendants(call, from)];
    for (const [path, child] of tree) copy(path, to + path.slice(from.length), child);
    return 0;
  });
};

interface Preserved {
  readonly mode: boolean;
  readonly time: boolean;
}

function preserved(options: Options): Preserved {
  const listed = options.values("preserve").flatMap((list) => list.split(","));
  if (listed.some((item) => !/^(?:|all|mode|timestamps|ownership)$/.test(item))) {
    throw new Unsupported("preserving that attribute");
  }
  const all = options.has("p", "a") || listed.includes("") || listed.includes("all");
  return { mode: all || listed.includes("mode"), time: all || listed.includes("timestamps") };
}

function isSameFile({ files }: Call, from: ByteString, to: ByteString, node: Node): boolean {
  if (node.type !== "symlink") return node.type !== "special" && node === files.stat(to);
  const target = files.stat(to, false);
  return target !== undefined && (target === node || target === files.stat(from));
}

function copyNode(call: Call, from: ByteString, to: ByteString, node: Node | undefined, preserve: Preserved): void {
  const { files } = call;
  call.budget.step();
  const isNew = !files.stat(to);
  const kept = node?.type === "file" || node?.type === "directory" ? node : undefined;
  const mode = preserve.mode ? kept?.mode : kept && isNew ? kept.mode & 0o777 & ~files.umask : undefined;
  const mtime = preserve.time ? kept?.mtime : undefined;
  if (node?.type === "symlink") {
    if (files.stat(to, false)) files.remove(to);
    files.symlink(node.target, to);
  } else if (node?.type === "directory") {
    if (files.stat(to, false)?.type === "symlink") throw new FileError("ENOTDIR", to);
    files.mkdir(to, true);
    if (mode !== undefined) files.chmod(to, mode);
    if (mtime !== undefined) files.setTime(to, mtime);
  } else if (isNew && files.stat(to, false)) throw new FileError("EEXIST", to);
  else copyFile(call, from, to, mode, mtime);
}
