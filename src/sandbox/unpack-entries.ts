import { ambiguityOfNames } from "../codecs/ambiguous-names.js";
import type { Entry, Listing } from "../codecs/entries.js";
import { type ByteString, quote } from "../core/bytes.js";
import type { Content } from "../core/content.js";
import { zoneOf } from "./host.js";
import type { Marks } from "./marks.js";
import { FileError, type Node } from "./nodes.js";
import type { Sandbox } from "./sandbox.js";

export interface UnpackOptions {
  readonly folder: ByteString;
  /** The marks of the archive's bytes. */
  readonly marks?: Marks | undefined;
  /** Obey a leading "/", as `tar -P` does. */
  readonly absoluteNames?: boolean;
  /** Asked where an entry's name is taken, also by an earlier entry. By default the entry replaces what is there. */
  readonly replaces?: (entry: Entry, old: Node) => boolean;
  readonly dropsTimes?: boolean;
}

/** Says that the real programs do not all make the same files of an archive, if there is a reason. */
export function noteAmbiguity({ journal }: Sandbox, format: Listing["format"], reason: string | undefined): void {
  if (reason)
    journal.note("ambiguous-archive", `Programs differ on what the ${format} archive holds: it has ${reason}.`);
}

/** Makes the entries of a tar or zip through the sandbox's own calls, which record them. Gives whether all went well. */
export function unpackEntries(sandbox: Sandbox, listing: Listing, options: UnpackOptions): boolean {
  const { files, journal } = sandbox;
  const { umask } = files;
  const unpacker = new Unpacker(sandbox, listing.format, options);
  if (listing.fault && !options.marks?.damage) {
    journal.note("bad-encoding", `The ${listing.format} archive ${listing.fault.problem}, so members may be missing.`);
  }
  noteAmbiguity(sandbox, listing.format, listing.ambiguity ?? ambiguityOfNames(listing.entries));
  // Members keep the modes that the archive gives them, and folders that it only implies get the usual one.
  files.umask = 0o022;
  journal.isUnpacking = true;
  try {
    return listing.entries.filter((entry) => !unpacker.unpack(entry)).length === 0 && !listing.fault;
  } finally {
    files.umask = umask;
    journal.isUnpacking = false;
  }
}

class Unpacker {
  /** Resolved, and ending in "/". */
  private readonly root: ByteString;
  private readonly folder: ByteString;
  private readonly archive: Content | undefined;

  constructor(
    private readonly sandbox: Sandbox,
    private readonly format: Listing["format"],
    private readonly options: UnpackOptions,
  ) {
    const { path } = sandbox.files.locate(options.folder);
    this.root = path === "/" ? path : `${path}/`;
    this.folder = path;
    const { journal, payloads, assumptions } = sandbox;
    this.archive = payloads.readings.at(-1)?.used;
    if (!journal.origin || journal.conditional) return;
    payloads.unpacking(journal.origin.part, path);
    assumptions.beforeUnpacking = assumptions.gates.length;
  }

  unpack(entry: Entry): boolean {
    const { files, journal, budget, payloads } = this.sandbox;
    const { assumed } = journal;
    budget.step(2);
    budget.check("nameLength", Math.max(entry.name.length, entry.target.length));
    try {
      const { path } = files.locate(this.pathOf(entry.name), entry.type === "directory");
      if (`${path}/` === this.root || path === "/") return true;
      // Where the payload goes may depend on an assumption, but what is wrong with an entry does not.
      journal.assumed &&= zoneOf(this.root) === "outside" && this.isOrdinary(entry, path);
      if (this.strays(path)) return this.leaveOut(entry);
      const old = this.options.replaces && files.stat(path, false);
      if (old && !this.options.replaces?.(entry, old)) return true;
      if (entry.damage) {
        const problem = entry.damage === "failed" ? "may be damaged" : "is cut short";
        journal.note("bad-encoding", `The ${this.format} entry ${quote(entry.name)} ${problem}.`, path);
      }
      this.make(this.options.dropsTimes ? { ...entry, mtime: undefined } : entry, path);
      const node = files.stat(path, false);
      if (node && !journal.conditional && path.startsWith(this.root)) {
        payloads.nodes.set(node, { content: entry.content, path, folder: this.folder, archive: this.archive });
      }
      return !entry.damage && !entry.unreadable;
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      journal.note(
        "command-failed",
        `The ${this.format} entry ${quote(entry.name)} could not be made (${error.code}); it is left out.`,
      );
      return false;
    } finally {
      journal.assumed = assumed;
    }
  }

  private isOrdinary({ type, mode }: Entry, path: ByteString): boolean {
    return path.startsWith(this.root) && type !== "special" && (type !== "file" || (mode & 0o6000) === 0);
  }

  private pathOf(name: ByteString): ByteString {
    if (name[0] !== "/") return this.root + name;
    if (this.options.absoluteNames) return name;
    this.sandbox.journal.note(
      "absolute-name",
      `The ${this.format} archive has names that begin with "/", which is dropped.`,
    );
    return this.root + name;
  }

  /** The sandbox reports what lies outside its folders, but not a stray from one harmless place to another. */
  private strays(path: ByteString): boolean {
    return !`${path}/`.startsWith(this.root) && zoneOf(path) !== "outside";
  }

  private make(entry: Entry, path: ByteString): void {
    const { files } = this.sandbox;
    const old = files.stat(path, false);
    if (entry.type === "directory") {
      files.mkdir(path, true);
      files.chmod(path, entry.mode);
      files.setTime(path, entry.mtime);
      return;
    }
    const parent = path.slice(0, path.lastIndexOf("/")) || "/";
    if (!files.stat(parent)) files.mkdir(parent, true);
    if (entry.type === "link" && files.stat(this.pathOf(entry.target), false) === old && old) return;
    // As tar does, so that nothing is written through an older link of the same name.
    if (old?.origin && old.type !== "directory") files.remove(path);
    if (entry.type === "file") this.makeFile(entry, path);
    else if (entry.type === "special") files.makeSpecial(path);
    else this.makeLink(entry, path);
  }

  private makeFile(entry: Entry, path: ByteString): void {
    const { marks } = this.options;
    // A cut in the stream harms only the entry that it falls in, while other damage may lie anywhere.
    const damage = entry.damage ?? (marks?.damage === "failed" ? "failed" : undefined);
    const unknown = entry.unreadable
      ? { subject: entry.name, reason: `${entry.unreadable} is not read` }
      : marks?.unknown;
    const { mode, mtime } = entry;
    this.sandbox.files.write(path, entry.content, {
      mode,
      mtime,
      marks: damage || unknown ? { damage, unknown } : undefined,
    });
  }

  private makeLink(entry: Entry, path: ByteString): void {
    const { files, tree } = this.sandbox;
    const hard = entry.type === "link";
    const folder = path.slice(0, path.lastIndexOf("/") + 1);
    const target = tree.locate(folder, hard ? this.pathOf(entry.target) : entry.target, false).path;
    // A link to a fixed place in /tmp is like any other absolute one, though the sandbox sees no harm in that folder.
    const isToTmp = !hard && entry.target[0] === "/" && zoneOf(target) === "scratch" && this.strays(target);
    if (isToTmp) this.sandbox.journal.record({ kind: "link", path, target });
    if (this.strays(target) && !isToTmp) this.leaveOut(entry, target);
    else if (hard) files.link(target, path);
    else files.symlink(entry.target, path);
  }

  private leaveOut({ name }: Entry, target?: ByteString): false {
    this.sandbox.journal.record({ kind: "stray-entry", format: this.format, name, target });
    return false;
  }
}
