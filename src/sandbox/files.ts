import type { Origin } from "../core/archive.js";
import { type ByteString, quote } from "../core/bytes.js";
import type { Content } from "../core/content.js";
import { ContentBuilder } from "../core/content-builder.js";
import type { Budget } from "../core/limits.js";
import { openDevice } from "./devices.js";
import { SCRIPT, shownPath, WORK } from "./host.js";
import type { Journal } from "./journal.js";
import { HOST_DEPENDENT, type Marks, mergeMarks, unknownFrom } from "./marks.js";
import { type DirectoryNode, FileError, type FileNode, type Node } from "./nodes.js";
import { DISCARD, type Sink, Source } from "./streams.js";
import type { FileTree, Location } from "./tree.js";
import type { Watch } from "./watch.js";

export interface WriteOptions {
  readonly mode?: number | undefined;
  readonly mtime?: number | undefined;
  readonly marks?: Marks | undefined;
}

/** The content that a file had before it was replaced. */
export interface Replaced {
  readonly path: ByteString;
  readonly content: Content;
  readonly madeBy: Origin;
  readonly replacedBy: Origin;
}

/**
 * The system calls of the fake host: the one door to the virtual file system. They throw `FileError`.
 * An effect outside the working folder is noted and then simulated like any other, so that the script goes on.
 */
export class Files {
  private folder: ByteString = WORK;
  umask = 0o022;
  /** Lets a measure of some bytes be traced to their file, even through a pipe. */
  lastRead: { readonly content: Content; readonly file: FileNode; readonly path: ByteString } | undefined;
  /** Files that one part wrote and another replaced. */
  readonly replaced: Replaced[] = [];

  constructor(
    protected readonly tree: FileTree,
    protected readonly watch: Watch,
    protected readonly journal: Journal,
    protected readonly budget: Budget,
  ) {}

  get cwd(): ByteString {
    return this.folder;
  }

  set cwd(path: ByteString) {
    this.folder = path;
  }

  locate(path: ByteString, followLast = true): Location {
    return this.tree.locate(path[0] === "/" ? "/" : this.cwd, path, followLast);
  }

  /** Never throws. With `followLast` false, a symbolic link is returned itself. */
  stat(path: ByteString, followLast = true): Node | undefined {
    try {
      return this.locate(path, followLast).node;
    } catch (error) {
      if (error instanceof FileError) return undefined;
      throw error;
    }
  }

  /** As `stat`. Where paths through a script differ, it gives the likeliest thing that may be there, and decides nothing. */
  peek(path: ByteString, followLast = true): Node | undefined {
    return this.stat(path, followLast);
  }

  /** The names in a folder, sorted by byte. */
  list(path: ByteString): ByteString[] {
    const { node } = this.locate(path);
    if (node?.type !== "directory") throw new FileError(node ? "ENOTDIR" : "ENOENT", path);
    this.budget.step(node.entries.size / 8);
    return [...node.entries.keys()].sort();
  }

  openRead(path: ByteString): Source {
    const at = this.locate(path);
    const { node } = at;
    if (node?.type === "special")
      return node.device === "tty" ? this.watch.terminalInput() : openDevice(node, this.budget);
    if (at.zone === "outside" && !node?.origin && at.path !== SCRIPT) {
      this.watch.hostRead(at);
      return new Source(Buffer.alloc(0), {
        ...HOST_DEPENDENT,
        ...unknownFrom(shownPath(at.path), "that file belongs to the host"),
      });
    }
    if (node?.type !== "file") {
      if (!node) this.watch.absent(at);
      throw new FileError(node ? "EISDIR" : "ENOENT", path);
    }
    const content = node.data.content();
    this.watch.read(at);
    this.lastRead = { content, file: node, path: at.path };
    return Object.assign(new Source(content, node.marks), { path: at.path });
  }

  /** Opens a file as `>` or `>>` does. Missing folders are made: many archives forget them. */
  openWrite(path: ByteString, append = false): Sink {
    const at = this.locate(path);
    if (at.node?.type === "special") return at.node.device === "tty" ? this.watch.terminalOutput : DISCARD;
    const file = this.fileAt(at, path, append);
    return { path: at.path, write: (bytes, marks) => this.appendTo(file, bytes, marks) };
  }

  /** Replaces a file's content. Gives no node if the path is a device. */
  write(path: ByteString, bytes: Buffer | Content, { mode, mtime, marks }: WriteOptions = {}): FileNode | undefined {
    const at = this.locate(path);
    if (at.node?.type === "special") return void this.openWrite(path).write(bytes, marks);
    const file = this.fileAt(at, path, false);
    this.appendTo(file, bytes, marks);
    if (mode !== undefined) this.chmod(path, mode);
    file.mtime = mtime;
    return file;
  }

  /** Adds marks to a file without changing its content. */
  mark(file: FileNode, marks: Marks): void {
    this.tree.willChange(file);
    file.marks = mergeMarks(file.marks, marks);
  }

  /** With `parents`, as `mkdir -p`: makes what is missing and accepts a folder that exists. */
  mkdir(path: ByteString, parents = false): void {
    const at = this.locate(path.replace(/(?<=[^/])\/+$/, ""), parents);
    if (parents && at.node?.type === "directory") return;
    if (at.node) throw new FileError("EEXIST", path);
    this.watch.change(at, "makes the folder");
    this.place(at, this.tree.directory(0o777 & ~this.umask), parents);
  }

  /** Removes a file or link, or with `recursive` a whole folder. */
  remove(path: ByteString, recursive = false): void {
    const at = this.locate(path, false);
    if (at.node?.type === "directory" && !recursive) throw new FileError("EISDIR", path);
    this.watch.removal(at);
    this.unlink(at, path);
  }

  rmdir(path: ByteString): void {
    const at = this.locate(path, false);
    if (at.zone === "outside") this.watch.removal(at);
    if (at.node && at.node.type !== "directory") throw new FileError("ENOTDIR", path);
    if (at.node?.entries.size) throw new FileError("ENOTEMPTY", path);
    this.unlink(at, path);
  }

  /** As rename(2): `to` is the new name itself, not a folder to move into. */
  rename(from: ByteString, to: ByteString): void {
    const source = this.locate(from, false);
    const target = this.locate(to, false);
    this.watch.removal(source);
    this.watch.change(target, "moves a file to");
    const { node } = source;
    if (!node) throw new FileError("ENOENT", from);
    if (target.node === node) return;
    if (target.path.startsWith(`${source.path}/`)) throw new FileError("EINVAL", to);
    if (target.node?.type === "directory") {
      if (node.type !== "directory") throw new FileError("EISDIR", to);
      if (target.node.entries.size > 0) throw new FileError("ENOTEMPTY", to);
    } else if (target.node && node.type === "directory") throw new FileError("ENOTDIR", to);
    this.noteReplaced(target);
    this.unlink(source, from);
    this.place(target, node);
  }

  link(existing: ByteString, path: ByteString): void {
    const source = this.locate(existing, false);
    const target = this.locate(path, false);
    this.watch.link(target, source);
    if (!source.node?.origin) throw new FileError("ENOENT", existing);
    if (source.node.type === "directory") throw new FileError("EPERM", existing);
    this.create(target, path, source.node);
  }

  symlink(target: ByteString, path: ByteString): void {
    this.budget.check("nameLength", target.length);
    const at = this.locate(path, false);
    this.create(at, path, this.tree.symlink(target));
    try {
      this.watch.link(at, this.locate(at.path));
    } catch (error) {
      // A link that loops or runs into a file leads nowhere.
      if (!(error instanceof FileError)) throw error;
    }
  }

  /** A device or a named pipe. */
  makeSpecial(path: ByteString): void {
    const at = this.locate(path, false);
    this.journal.record({ kind: "special-file", path: at.path });
    this.create(at, path, this.tree.special("other"));
  }

  /** `mode` may be a function of the present mode, for symbolic changes. */
  chmod(path: ByteString, mode: number | ((node: Node) => number)): void {
    const at = this.locate(path);
    const node = at.node ?? this.tree.file(0o644);
    const bits = (typeof mode === "number" ? mode : mode(node)) & 0o7777;
    this.watch.modeChange(at, bits);
    if (!at.node) throw new FileError("ENOENT", path);
    this.tree.willChange(node);
    node.mode = bits;
  }

  /** `undefined` means now: the member gets the time of its extraction. */
  setTime(path: ByteString, mtime: number | undefined): void {
    const at = this.locate(path);
    this.watch.change(at, "changes the time of");
    if (!at.node) throw new FileError("ENOENT", path);
    this.tree.willChange(at.node);
    at.node.mtime = mtime;
  }

  chdir(path: ByteString): void {
    let at = this.locate(path);
    if (!at.node && at.zone === "outside") {
      // A real host may well have the folder, and what follows would then happen there.
      this.place(at, Object.assign(this.tree.directory(0o755), { origin: undefined }), true);
      at = this.locate(path);
    }
    if (at.node?.type !== "directory") throw new FileError(at.node ? "ENOTDIR" : "ENOENT", path);
    this.cwd = at.path;
  }

  private fileAt(at: Location, path: ByteString, append: boolean): FileNode {
    const { node } = at;
    if (path.endsWith("/") || (node && node.type !== "file")) throw new FileError("EISDIR", path);
    this.watch.change(at, "writes");
    if (at.path === SCRIPT) throw new FileError("EPERM", path);
    if (node?.origin && append) return node;
    if (!node?.origin) {
      const file = this.tree.file(0o666 & ~this.umask);
      if (append) file.isAppended = true;
      this.place(at, file);
      return file;
    }
    this.noteReplaced(at);
    this.tree.willChange(node);
    const { origin } = this.journal;
    if (node.isAppended) node.isAppended = false;
    return Object.assign(node, {
      data: new ContentBuilder(this.budget),
      marks: undefined,
      checks: [],
      mtime: undefined,
      origin,
    });
  }

  private appendTo(file: FileNode, bytes: Buffer | Content, marks: Marks | undefined): void {
    this.budget.produce(bytes.length);
    this.tree.willChange(file);
    file.marks = mergeMarks(file.marks, marks);
    if (bytes.length === 0) return;
    file.data.append(bytes);
    file.mtime = undefined;
    if (file.checks.length > 0) file.checks = [];
  }

  private noteReplaced({ node, path, zone }: Location): void {
    const { origin, conditional } = this.journal;
    if (zone !== "inside" || node?.type !== "file" || node.data.length === 0 || conditional) return;
    if (origin && node.origin && node.origin.part !== origin.part) {
      this.replaced.push({ path, content: node.data.content(), madeBy: node.origin, replacedBy: origin });
    }
  }

  private create(at: Location, path: ByteString, node: Node): void {
    this.watch.change(at, "makes");
    if (at.node) throw new FileError("EEXIST", path);
    this.place(at, node);
  }

  private unlink(at: Location, path: ByteString): void {
    if (!at.node || !at.parent) throw new FileError("ENOENT", path);
    // The fake host stays whole, so that the rest of the script can still be judged.
    if (!at.node.origin) throw new FileError("EPERM", path);
    this.tree.setEntry(at.parent, at.name, undefined);
  }

  private place(at: Location, node: Node, parentsExpected = false): void {
    this.budget.check("nameLength", shownPath(at.path).length);
    this.budget.addFile();
    this.watch.made(at);
    this.tree.setEntry(at.parent ?? this.makeParents(at, parentsExpected), at.name, node);
  }

  private makeParents(at: Location, expected: boolean): DirectoryNode {
    let folder = this.tree.root;
    for (const name of at.path.split("/").slice(1, -1)) {
      let child = folder.entries.get(name);
      if (child?.type !== "directory") {
        this.budget.addFile();
        child = this.tree.directory(0o777 & ~this.umask);
        if (at.zone === "outside") child.origin = undefined;
        this.tree.setEntry(folder, name, child);
      }
      folder = child;
    }
    if (!expected && at.zone === "inside") {
      const path = at.path.slice(0, at.path.lastIndexOf("/"));
      this.journal.note("folder-made", `The folder ${quote(shownPath(path))} was missing, so it was made.`, path);
    }
    return folder;
  }
}
