import { type ByteString, decodeText, encodeText, quote, toByteString } from "../core/bytes.js";
import { SafesharError } from "../core/errors.js";
import { type Finding, finding } from "../core/findings.js";
import { checksumOf } from "../dcl/records.js";
import { type FileIdentity, readTree, type TreeItem } from "../disk/read-tree.js";
import type { PackEntry } from "../pack/entry.js";
import { memberName } from "../pack/names.js";
import { packEntries } from "../pack/pack.js";
import { packForVms } from "../pack/vms.js";
import { excluder } from "../policy/select.js";
import { checkOptions } from "./options.js";

export interface PackOptions {
  /** The language of the archive: POSIX shell, the default, or DCL. */
  readonly dialect?: "sh" | "vms" | undefined;
  /** The folder from which relative paths start. */
  readonly directory?: string | undefined;
  /** Patterns to leave out, at any depth. */
  readonly exclude?: readonly string[] | undefined;
  /** Files to leave out under whatever name they are met, such as the archive being written. */
  readonly omit?: readonly FileIdentity[] | undefined;
  /** The most bytes in one part. Without it there is one part. */
  readonly partSize?: number | undefined;
}

export interface Packed {
  /** Each part's bytes, encoded as they are read. A part can be read once. */
  readonly parts: readonly Iterable<Buffer>[];
  /** What was left out or renamed. */
  readonly findings: readonly Finding[];
}

/** Makes an archive of some files and folders. It follows no link and writes nothing. */
export async function pack(paths: readonly (string | Buffer)[], options: PackOptions = {}): Promise<Packed> {
  checkOptions(options);
  const { dialect = "sh", partSize } = options;
  if (dialect !== "sh" && dialect !== "vms") throw new SafesharError("usage", `the dialect '${dialect}' is not known`);
  const gathering = new Gathering(options);
  for (const path of paths) gathering.add(typeof path === "string" ? encodeText(path) : toByteString(path));
  const findings = [...gathering.findings.values()];
  if (gathering.entries.size === 0) {
    throw new SafesharError(
      "usage",
      "there is nothing to pack; links, special files and what is excluded do not count",
    );
  }
  const entries = [...gathering.entries.values()];
  if (dialect === "sh") return { parts: packEntries(entries, partSize), findings };
  return { parts: packForVms(entries, (bytes) => checksumOf([{ bytes }]), partSize), findings };
}

/** Turns paths into entries. A file that several paths reach under one name is taken once. */
class Gathering {
  readonly entries = new Map<ByteString, PackEntry & FileIdentity>();
  /** By message, so that each is said once. */
  readonly findings = new Map<string, Finding>();
  private readonly isExcluded: (path: ByteString) => boolean;
  private readonly omitted: ReadonlySet<string>;

  constructor(private readonly options: PackOptions) {
    this.isExcluded = excluder(options.exclude ?? []);
    this.omitted = new Set(options.omit?.map(identityKey));
  }

  add(path: ByteString): void {
    if (path === "") throw new SafesharError("usage", "an empty name cannot be packed");
    const { name, removed } = memberName(path);
    if (removed) this.note("name-shortened", `The leading ${quote(removed)} is removed from names.`);
    const { directory } = this.options;
    const root = directory === undefined || path.startsWith("/") ? path : `${encodeText(directory)}/${path}`;
    const nameOf = (below: ByteString): ByteString => (name && below ? `${name}/${below}` : name || below);
    // As in tar, a pattern may also be written like the path that was given, with its root or its `..`.
    const isWanted = (member: ByteString): boolean => member === "" || !this.isExcluded(removed + member);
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
