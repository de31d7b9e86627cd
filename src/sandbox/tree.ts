import type { ByteString } from "../core/bytes.js";
import { Content } from "../core/content.js";
import { ContentBuilder } from "../core/content-builder.js";
import type { Budget } from "../core/limits.js";
import { HOME, PROGRAM_FOLDERS, SCRATCH_FOLDERS, SCRIPT_NAME, WORK, type Zone, zoneOf } from "./host.js";
import type { Journal } from "./journal.js";
import { type DirectoryNode, FileError, type FileNode, type Node, type SpecialNode } from "./nodes.js";

/** Where a path leads. */
export interface Location {
  /** Absolute, with links and dots resolved. */
  readonly path: ByteString;
  readonly zone: Zone;
  readonly name: ByteString;
  /** Missing if a folder on the way is missing, and for the root. */
  readonly parent: DirectoryNode | undefined;
  readonly node: Node | undefined;
}

interface KnownFolder {
  readonly path: ByteString;
  readonly node: DirectoryNode;
  /** Of everything in it. An outside folder, such as `/`, may hold other zones. */
  readonly zone: Zone | undefined;
}

const MOST_LINKS = 40;
const MOST_KNOWN_FOLDERS = 256;

/** The nodes of the virtual file system, the resolution of paths, and the undoing of changes. */
export class FileTree {
  readonly root: DirectoryNode;
  /** Forgotten whenever a folder or a link comes or goes. */
  private readonly folders = new Map<ByteString, KnownFolder>();
  private script: FileNode | undefined;
  private serial = 0;
  private undoLog: { steps: (() => void)[]; saved: Set<Node> } | undefined;

  constructor(
    private readonly budget: Budget,
    private readonly journal: Journal,
    programs: Iterable<ByteString>,
  ) {
    this.root = this.directory(0o755);
    for (const path of [WORK, HOME, "/etc", ...SCRATCH_FOLDERS]) this.hostFolder(path);
    const program = this.file(0o755);
    program.data.append(Buffer.from("\x7fELF"));
    const programFolders = PROGRAM_FOLDERS.map((path) => this.hostFolder(path));
    for (const name of programs) for (const folder of programFolders) folder.entries.set(name, program);
    const devices = this.hostFolder("/dev").entries;
    for (const name of ["null", "tty", "zero", "random"] as const) devices.set(name, this.special(name));
    devices.set("urandom", this.special("random"));
  }

  file(mode: number): FileNode {
    const { origin } = this.journal;
    const data = new ContentBuilder(this.budget);
    return { type: "file", mode, mtime: undefined, origin, serial: this.serial++, data, marks: undefined, checks: [] };
  }

  directory(mode: number): DirectoryNode {
    const { origin } = this.journal;
    return { type: "directory", mode, mtime: undefined, origin, serial: this.serial++, entries: new Map() };
  }

  symlink(target: ByteString): Node {
    const { origin } = this.journal;
    return { type: "symlink", mode: 0o777, mtime: undefined, origin, serial: this.serial++, target };
  }

  special(device: SpecialNode["device"]): Node {
    const { origin } = this.journal;
    return { type: "special", mode: 0o666, mtime: undefined, origin, serial: this.serial++, device };
  }

  /** Makes this the content of `$0`. */
  mountScript(script: Buffer | Content): void {
    const node = this.file(0o555);
    node.origin = undefined;
    node.data.append(Content.of(script));
    this.script = node;
  }

  /** Resolves a path as a kernel would, except that it goes on by name past a missing folder. */
  locate(cwd: ByteString, path: ByteString, followLast: boolean): Location {
    if (path === "") throw new FileError("ENOENT", path);
    const absolute = path[0] === "/" ? path : `${cwd}/${path}`;
    const slash = absolute.lastIndexOf("/");
    const name = absolute.slice(slash + 1);
    const folder = name === "" || name === "." || name === ".." ? undefined : this.folderAt(absolute.slice(0, slash));
    const node = folder?.node.entries.get(name);
    if (!folder || name === SCRIPT_NAME || (followLast && node?.type === "symlink"))
      return this.resolve(cwd, path, followLast);
    this.budget.step(absolute.length / 256);
    const resolved = `${folder.path}/${name}`;
    return { path: resolved, zone: folder.zone ?? zoneOf(resolved), name, parent: folder.node, node };
  }

  /** Most paths end in a folder that was met before. */
  private folderAt(path: ByteString): KnownFolder | undefined {
    let known = this.folders.get(path);
    if (known || path === "") return known;
    // A path with `..` can pass through a missing name, which a new file would then block.
    if (path.includes("..")) return undefined;
    const at = this.resolve("/", `${path}/`, true);
    if (at.node?.type !== "directory" || at.path === "/") return undefined;
    if (this.folders.size >= MOST_KNOWN_FOLDERS) this.folders.clear();
    known = { path: at.path, node: at.node, zone: at.zone === "outside" ? undefined : at.zone };
    this.folders.set(path, known);
    return known;
  }

  private resolve(cwd: ByteString, path: ByteString, followLast: boolean): Location {
    const pending = (path[0] === "/" ? path : `${cwd}/${path}`).split("/").reverse();
    this.budget.step(pending.length / 32);
    const names: ByteString[] = [];
    const nodes: (Node | undefined)[] = [this.root];
    let links = 0;
    let leftWork = false;
    for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
      const current = nodes.at(-1);
      if (current && current.type !== "directory") throw new FileError("ENOTDIR", path);
      if (name === "" || name === ".") continue;
      if (name === "..") {
        // `../work/x` comes back here, but not on a host where the folder has another name.
        leftWork ||= names.length === 2 && `/${names.join("/")}` === WORK;
        if (names.pop() !== undefined) nodes.pop();
        continue;
      }
      const isScript = name === SCRIPT_NAME && `/${names.join("/")}` === WORK;
      const node = isScript ? this.script : current?.type === "directory" ? current.entries.get(name) : undefined;
      if (node?.type === "symlink" && (followLast || pending.length > 0)) {
        if (++links > MOST_LINKS) throw new FileError("ELOOP", path);
        this.budget.step(node.target.length / 64);
        if (node.target[0] === "/") [names.length, nodes.length] = [0, 1];
        pending.push(...node.target.split("/").reverse());
        continue;
      }
      names.push(name);
      nodes.push(node);
    }
    const resolved = `/${names.join("/")}`;
    const zone = zoneOf(resolved);
    if (leftWork && zone === "inside") return this.resolve("/", resolved.replace(WORK, `${WORK}-sibling`), followLast);
    const above = nodes.at(-2);
    const parent = above?.type === "directory" ? above : undefined;
    return { path: resolved, zone, name: names.at(-1) ?? "", parent, node: nodes.at(-1) };
  }

  /** Adds, replaces or removes one entry of a folder. */
  setEntry(parent: DirectoryNode, name: ByteString, node: Node | undefined): void {
    const before = parent.entries.get(name);
    this.undoLog?.steps.push(() => this.replace(parent, name, before));
    this.replace(parent, name, node);
  }

  private replace({ entries }: DirectoryNode, name: ByteString, node: Node | undefined): void {
    const before = entries.get(name);
    const changesRoutes = (before && before.type !== "file") || (node && node.type !== "file");
    if (changesRoutes && this.folders.size > 0) this.folders.clear();
    if (node) entries.set(name, node);
    else entries.delete(name);
  }

  /** Call before changing any field of a node. */
  willChange(node: Node): void {
    if (!this.undoLog || this.undoLog.saved.has(node)) return;
    this.undoLog.saved.add(node);
    const before = { ...node };
    if (node.type === "file") node.data = node.data.clone();
    this.undoLog.steps.push(() => Object.assign(node, before));
  }

  /** Records changes from now on. The function returned undoes them. Calls may nest. */
  checkpoint(): () => void {
    const outer = this.undoLog;
    const log = { steps: [] as (() => void)[], saved: new Set<Node>() };
    this.undoLog = log;
    return () => {
      for (const step of log.steps.reverse()) step();
      this.undoLog = outer;
    };
  }

  /** Every node below a folder, each folder before what it holds. */
  *walk(folder: DirectoryNode, path: ByteString): Generator<[ByteString, Node]> {
    const pending: [ByteString, DirectoryNode][] = [[path, folder]];
    for (let next = pending.pop(); next; next = pending.pop()) {
      for (const [name, node] of next[1].entries) {
        const childPath = `${next[0]}/${name}`;
        yield [childPath, node];
        if (node.type === "directory") pending.push([childPath, node]);
      }
    }
  }

  private hostFolder(path: ByteString): DirectoryNode {
    let folder = this.root;
    for (const name of path.slice(1).split("/")) {
      const existing = folder.entries.get(name);
      const child = existing?.type === "directory" ? existing : { ...this.directory(0o755), origin: undefined };
      folder.entries.set(name, child);
      folder = child;
    }
    return folder;
  }
}
