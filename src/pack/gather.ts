import { type ByteString, decodeText, encodeText, quote } from "../core/bytes.js";
import { SafesharError } from "../core/errors.js";
import { type Finding, finding } from "../core/findings.js";
import type { FileIdentity, readTree, TreeItem } from "../disk/read-tree.js";
import type { PackEntry } from "./entry.js";
import { memberName } from "./names.js";

/** Where the files come from, and which of them are wanted. */
interface Source {
  readonly readTree: typeof readTree;
  readonly directory: string | undefined;
  readonly isExcluded: (path: ByteString) => boolean;
  readonly omit: readonly FileIdentity[] | undefined;
}

/** Turns paths into entries. A file that several paths reach under one name is taken once. */
export class Gathering {
  readonly entries = new Map<ByteString, PackEntry & FileIdentity>();
  /** By message, so that each is said once. */
  readonly findings = new Map<string, Finding>();
  private readonly omitted: ReadonlySet<string>;

  constructor(private readonly source: Source) {
    this.omitted = new Set(source.omit?.map(identityKey));
  }

  add(path: ByteString): void {
    if (path === "") throw new SafesharError("usage", "an empty name cannot be packed");
    const { name, removed } = memberName(path);
    if (removed) this.note("name-shortened", `The leading ${quote(removed)} is removed from names.`);
    const { directory, isExcluded, readTree } = this.source;
    const root = directory === undefined || path.startsWith("/") ? path : `${encodeText(directory)}/${path}`;
    const nameOf = (below: ByteString): ByteString => (name && below ? `${name}/${below}` : name || below);
    // As in tar, a pattern may also be written like the path that was given, with its root or its `..`.
    const isWanted = (member: ByteString): boolean => member === "" || !isExcluded(removed + member);
    for (const item of readTree(root, (below) => isWanted(nameOf(below)))) {
      if (nameOf(item.below) !== "" && !this.omitted.has(identityKey(item))) this.take(nameOf(item.below), item);
    }
  }

  private take(path: ByteString, item: TreeItem): void {
    const { type, mode, mtime, content, dev, ino } = item;
    if (type === "symlink" || type === "special") {
      const kind = type === "symlink" ? "a symbolic link" : "a special file";
      this.note("not-packed", `${quote(path)} is ${kind}, so it is left out.`, path);
      return;
    }
    if (type === "file" && mode & 0o6000)
      this.note("not-packed", `${quote(path)} is packed without its set-id bits.`, path);
    const earlier = this.entries.get(path);
    if (earlier && identityKey(earlier) !== identityKey(item)) {
      throw new SafesharError("usage", `two different files would be packed as ${quote(path)}`);
    }
    this.entries.set(path, { path, mode: mode & 0o777, mtime, content, dev, ino });
  }

  private note(code: "name-shortened" | "not-packed", message: string, path?: ByteString): void {
    this.findings.set(message, finding(code, message, { member: path && decodeText(path) }));
  }
}

function identityKey({ dev, ino }: FileIdentity): string {
  return `${dev}:${ino}`;
}
