import type { ByteString } from "../../core/bytes.js";
import { baseName, parentOf } from "../../core/names.js";
import { inWork, OWN_FOLDER, OWN_PATH, WORK, zoneOf } from "../../sandbox/host.js";
import type { Journal } from "../../sandbox/journal.js";
import type { DirectoryNode, Node } from "../../sandbox/nodes.js";
import { FileError } from "../../sandbox/nodes.js";
import type { FileTree, Location } from "../../sandbox/tree.js";
import { startsAnywhere, WILDCARD } from "../../sandbox/wildcard.js";
import type { Sort } from "../state/choice.js";
import { Choice, FAILURE, MISHAP } from "../state/choice.js";
import type { State } from "../state/state.js";
import type { Version } from "./versions.js";
import { versionSort } from "./versions.js";

/** The start of the keys under which the state holds files. */
export const FILE = "\0/";
const ABSENT = "\0!";
const MOST_LINKS = 40;

/** A location whose node is decided only when it is looked at. */
export interface Spot extends Location {
  /** The mishap that the working folder is owed to, if the path begins there. */
  readonly when: string | undefined;
}

/** The files of each path through a script. A node is never changed: the state gets a new version of it. */
export class FileStore {
  readonly sort: Sort<Version>;
  /** For each folder, the names that any path has made in it. */
  private readonly names = new Map<ByteString, Set<ByteString>>();
  private readonly links = new Set<ByteString>();

  constructor(
    private readonly state: State,
    private readonly host: FileTree,
    private readonly journal: Journal,
  ) {
    this.sort = versionSort(state.budget);
  }

  /** Starts with the files that an earlier script left. */
  inherit(earlier: FileStore): void {
    for (const [key, slot] of earlier.state.values) {
      if (!key.startsWith(FILE) || !slot) continue;
      const path = key.slice(FILE.length);
      const own = (version: Version): Version =>
        version?.type === "directory" ? this.folder(path, version.mode) : version;
      const all = earlier.state.alternativesOf(slot as Version).map(({ value, reach }) => [own(value), reach] as const);
      for (const [version] of all) this.put(path, version);
      if (all.length > 1) this.state.set(key, Choice.of(this.sort, ...all));
    }
  }

  slot(path: ByteString): Version | Choice<Version> {
    return this.state.values.get(FILE + inWork(path)) as Version | Choice<Version>;
  }

  /** What the script may have left at a path, the likeliest first. It decides nothing. */
  versions(path: ByteString): Version[] {
    return this.state.alternativesOf(this.slot(path)).map(({ value }) => value);
  }

  /** The likeliest thing that is at a path, if anything may be. It decides nothing. */
  peek(path: ByteString): Version {
    return this.versions(path).find((version) => version) ?? this.ofHost(path);
  }

  /** Whether the script has made a folder here, on every path on which nothing has failed. */
  isSureFolder(path: ByteString): boolean {
    const usual = this.state
      .alternativesOf(this.slot(path))
      .filter(({ reach }) => !(reach & ~this.state.reach & (FAILURE | MISHAP)));
    return usual.length > 0 && usual.every(({ value }) => value?.type === "directory");
  }

  put(given: ByteString, version: Version): void {
    const path = inWork(given);
    this.state.set(FILE + path, version);
    if (version?.type === "symlink") this.links.add(path);
    for (let at = path; version && at.length > 1; at = parentOf(at)) {
      const folder = parentOf(at);
      const names = this.names.get(folder) ?? new Set();
      if (names.has(baseName(at))) break;
      this.state.budget.addFile();
      this.names.set(folder, names.add(baseName(at)));
    }
  }

  /** Notes what a test has shown: that the host has a folder here, or that it has nothing. */
  learn(path: ByteString, found: "folder" | "nothing"): void {
    if (found === "nothing") this.state.set(ABSENT + path, true);
    else this.put(path, Object.assign(this.folder(path, 0o755), { origin: undefined }));
  }

  isSurelyAbsent(path: ByteString): boolean {
    return this.state.alternativesOf(this.state.values.get(ABSENT + path)).every(({ value }) => value === true);
  }

  /** Changes each version that a file may have, so that the command need not run once for each. */
  update(path: ByteString, change: (version: Version) => Version): void {
    const changed = this.state.alternativesOf(this.slot(path)).map((one) => ({ ...one, value: change(one.value) }));
    this.put(path, changed.find(({ value }) => value)?.value);
    if (changed.length > 1) this.state.set(FILE + inWork(path), new Choice(changed, this.sort));
  }

  /** A folder, whose entries are those that it may have on the present path. */
  folder(path: ByteString, mode: number): DirectoryNode {
    const entries = (): Map<ByteString, Node> => new Map(this.entriesOf(path));
    return {
      type: "directory",
      mode,
      mtime: undefined,
      origin: this.journal.origin,
      serial: 0,
      get entries() {
        return entries();
      },
    };
  }

  entriesOf(folder: ByteString): [ByteString, Node][] {
    const names = [...(this.names.get(inWork(folder)) ?? [])];
    this.state.budget.step(names.length / 8);
    return names.flatMap((name): [ByteString, Node][] => {
      const path = `${folder === "/" ? "" : folder}/${name}`;
      // A folder that the script forgot to make is there if it holds something.
      if (inWork(path) === inWork(OWN_PATH)) return [];
      const node = this.peek(path) ?? (this.entriesOf(path).length > 0 ? this.folder(path, 0o755) : undefined);
      return node ? [[name, node]] : [];
    });
  }

  /** All that may lie below a folder, as paths that begin with a slash. */
  below(folder: ByteString): ByteString[] {
    return this.entriesOf(folder).flatMap(([name]) => [
      `/${name}`,
      ...this.below(`${folder}/${name}`).map((rest) => `/${name}${rest}`),
    ]);
  }

  /** Resolves an absolute path by name, through the links that the script has made. A real host may have any folder. */
  locate(absolute: ByteString, followLast: boolean, when: string | undefined): Spot {
    const pending = absolute.split("/").reverse();
    this.state.budget.step(pending.length / 32);
    let path = "";
    let links = 0;
    let leftWork = false;
    for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
      if (name === "" || name === ".") continue;
      if (name === "..") {
        leftWork ||= inWork(path) === WORK;
        path = above(path === OWN_FOLDER ? WORK : path);
        continue;
      }
      // `../work/x` comes back here, but not on a host where the folder has another name.
      const next = `${path}/${name}` === WORK && leftWork ? `${WORK}-sibling` : `${path}/${name}`;
      const target =
        (followLast || pending.length > 0) && this.links.has(inWork(next)) ? this.targetAt(next) : undefined;
      if (target === undefined) path = next;
      else if (++links > MOST_LINKS) throw new FileError("ELOOP", absolute);
      else {
        if (target[0] === "/" || startsAnywhere(target)) path = "";
        pending.push(...target.split("/").reverse());
      }
    }
    return this.spotAt(path || "/", when);
  }

  private spotAt(path: ByteString, when: string | undefined): Spot {
    const node = (): Version => this.state.decide(this.slot(path)) ?? this.ofHost(path);
    const parent = this.host.root;
    return {
      path,
      zone: zoneOf(path),
      name: baseName(path),
      parent,
      when,
      get node() {
        return node();
      },
    };
  }

  private targetAt(path: ByteString): ByteString | undefined {
    return this.state.decideBy(this.slot(path), (version) =>
      version?.type === "symlink" ? version.target : undefined,
    );
  }

  private ofHost(path: ByteString): Version {
    let node: Version = this.host.root;
    for (const name of path === "/" ? [] : inWork(path).slice(1).split("/"))
      node = node?.type === "directory" ? node.entries.get(name) : undefined;
    return node?.type === "directory" ? Object.assign(this.folder(path, node.mode), { origin: undefined }) : node;
  }
}

/** Above the working folder's parent, or an unknown folder, lies a folder that is not known, and not the root. */
function above(path: ByteString): ByteString {
  return path === parentOf(WORK) || (path.lastIndexOf("/") === 0 && startsAnywhere(path.slice(1)))
    ? `/${WILDCARD}`
    : path.slice(0, Math.max(path.lastIndexOf("/"), 0));
}
