import type { ByteString } from "../../../core/bytes.js";
import { baseName } from "../../../core/names.js";
import { WORK } from "../../../sandbox/host.js";
import type { Node } from "../../../sandbox/nodes.js";
import { remark } from "../../../sandbox/remarks.js";
import { type Call, Unsupported } from "../../call.js";
import { forEachOperand } from "../command-line/operands.js";
import type { Options } from "../command-line/options.js";
import { trimEnd } from "../text/strings.js";
import { compareFiles, timesAreOpen } from "./file-tests.js";

export function folderName(path: ByteString): ByteString {
  const trimmed = trimEnd(path, "/");
  return trimEnd(trimmed.slice(0, trimmed.lastIndexOf("/") + 1), "/") || (path[0] === "/" ? "/" : ".");
}

/** Pairs each source with its new path, as cp, mv, ln and install do. Honours their -t and -T. */
export function forEachTransfer(
  call: Call,
  options: Options,
  transfer: (from: ByteString, to: ByteString) => unknown,
  followTarget = true,
): number {
  const sources = [...options.operands];
  const target = options.value("t") ?? sources.pop();
  if (target === undefined) return call.fail("missing operand");
  if (options.has("T") && (options.has("t") || sources.length > 1)) return call.fail("extra operand");
  if (options.values("t").length > 1) return call.fail("multiple target directories specified");
  const node = call.files.stat(target, followTarget);
  const needsFolder = sources.length > 1 || options.has("t");
  // A real host may have a folder that the fake one lacks, and the sandbox must see the attempt.
  const maybeFolder = !node && (needsFolder || target.endsWith("/")) && call.files.locate(target).zone === "outside";
  const intoFolder = maybeFolder || (node?.type === "directory" && !options.has("T"));
  if (needsFolder && !intoFolder) return call.fail(`target '${target}' is not a directory`);
  const made = new Map<ByteString, ByteString>();
  return forEachOperand(call, sources, (from) => {
    const to = intoFolder ? `${target}/${baseName(from)}` : target;
    const earlier = made.get(to);
    if (
      earlier !== undefined &&
      call.files.stat(from)?.type !== "directory" &&
      (call.name === "ln" || !options.has("n"))
    ) {
      if (earlier === from && call.name === "cp") return 0;
      throw new Unsupported("giving two sources one name");
    }
    call.needsFolderOf(to);
    const status = transfer(from, to);
    made.set(to, from);
    return status;
  });
}

/** Honours the -n, -i and -u of cp and mv. */
export function mayReplace(
  { name, files, sandbox }: Call,
  options: Options,
  from: ByteString,
  to: ByteString,
): boolean {
  if (!options.has("n", "i", "u") || !files.stat(to, false)) return true;
  const choice = options.last("n", "i", name === "mv" ? "f" : "n");
  if (choice === "n") return false;
  if (choice === "i") throw new Unsupported("asking whether to replace a file");
  if (!options.has("u") || !files.stat(from)) return true;
  if (timesAreOpen(sandbox, from, to) || [from, to].some((path) => files.stat(path, false)?.type === "symlink"))
    throw new Unsupported("choosing the newer of two new files or links");
  return compareFiles(sandbox, from, "-nt", to);
}

/** What lies below `path`, each folder before its content, as paths that begin with `path`. Links are not followed. */
export function descendants(call: Call, path: ByteString): [ByteString, Node][] {
  const node = call.files.stat(path);
  if (node?.type !== "directory") return [];
  const found = [...call.sandbox.tree.walk(node, path)];
  call.budget.step(found.length / 4);
  return found;
}

/** The operand and all below it, for a program that changes a whole tree. */
export function treeToChange(call: Call, path: ByteString): ByteString[] {
  if (call.files.locate(path).path === WORK) {
    call.sandbox.journal.record(remark("wholesale", "whole-folder", call.name));
  }
  const below = descendants(call, path).filter(([, node]) => node.type !== "symlink");
  return [path, ...below.map(([child]) => child)];
}
