import type { ByteString } from "../../core/bytes.js";
import { toByteString, toBytes } from "../../core/bytes.js";
import { Content } from "../../core/content.js";
import type { ContentBuilder } from "../../core/content-builder.js";
import type { How } from "../../core/effects.js";
import { baseName, parentOf } from "../../core/names.js";
import type { Origin } from "../../core/part.js";
import { isTemporaryName } from "../../sandbox/bookkeeping.js";
import type { Change, OwnUse } from "../../sandbox/facts.js";
import type { WriteOptions } from "../../sandbox/files.js";
import { Files } from "../../sandbox/files.js";
import { inWork, OWN_PATH, SCRIPT, shownPath, WORK, zoneOf } from "../../sandbox/host.js";
import type { MarkedText, Marks } from "../../sandbox/marks.js";
import { HOST_DEPENDENT, mergeMarks } from "../../sandbox/marks.js";
import type { FileNode, Node } from "../../sandbox/nodes.js";
import { FileError } from "../../sandbox/nodes.js";
import { remark } from "../../sandbox/remarks.js";
import type { Sink } from "../../sandbox/streams.js";
import { DISCARD, Source } from "../../sandbox/streams.js";
import { EVERY_NAME, startsAnywhere, WILDCARD } from "../../sandbox/wildcard.js";
import { SUPPLIED } from "../state/choice.js";
import type { State } from "../state/state.js";
import type { Spot } from "./store.js";
import { FileStore } from "./store.js";
import type { Version } from "./versions.js";

const ANYTHING = toBytes(`${WILDCARD}\n`);
/** More than this is data, and is not shown as the text of an effect. */
const LONGEST_TEXT = 1 << 16;
/** A name that may be `..`, or begin with a slash. */
const MAY_CLIMB = /(?:^|\/)\.*\x1a(?![\x1c\x1d\x1f])/;

type Details = Partial<Pick<Change, "how" | "text" | "mode" | "from" | "when">>;

/** The system calls on any host. Each records what it would do, and none fails for want of a file. */
export class PathFiles extends Files {
  readonly store: FileStore;
  /** Every path that was made, on any path through the script, with the first command that did so. */
  readonly everMade = new Map<ByteString, { readonly origin: Origin | undefined; readonly isFolder: boolean }>();
  /** The member that a file is, or is a copy of. */
  readonly memberNames = new WeakMap<ContentBuilder, ByteString>();
  /** The files of the host that are known, as on a host that the user has named. */
  readonly known = new Map<ByteString, ByteString>();
  /** Files of the host that the script has only added to. */
  private readonly extended = new Set<ByteString>();
  /** The folder that the running program has entered, as `tar -C` does. */
  private entered: ByteString | undefined;
  onWritten: ((path: ByteString, text: ByteString, marks: Marks | undefined) => void) | undefined;
  /** Whether a download may have put a file at a path. */
  isFetched: (path: ByteString) => boolean = () => false;

  constructor(
    private readonly state: State,
    private readonly folderOf: () => MarkedText,
    ...parts: ConstructorParameters<typeof Files>
  ) {
    super(...parts);
    this.store = new FileStore(state, this.tree, this.journal);
  }

  override get cwd(): ByteString {
    return this.entered ?? this.folderOf().text;
  }

  override set cwd(path: ByteString) {
    this.entered = path === this.folderOf().text ? undefined : path;
  }

  override chdir(path: ByteString): void {
    this.entered = this.locate(path).path;
  }

  override locate(given: ByteString, followLast = true): Spot {
    // A program whose output is not known may have printed no line at all.
    const path = given.replaceAll(`${WILDCARD}\n`, WILDCARD);
    if (path === "") throw new FileError("ENOENT", path);
    if (path[0] === "/" || startsAnywhere(path)) return this.store.locate(path, followLast, undefined);
    const { text, marks } = this.entered === undefined ? this.folderOf() : { text: this.entered, marks: undefined };
    return this.store.locate(`${text}/${path}`, followLast, marks?.mishap);
  }

  override peek(path: ByteString, followLast = true): Version {
    try {
      return this.store.peek(this.locate(path, followLast).path);
    } catch (error) {
      if (error instanceof FileError) return undefined;
      throw error;
    }
  }

  override list(path: ByteString): ByteString[] {
    return this.store
      .entriesOf(this.locate(path).path)
      .map(([name]) => name)
      .sort();
  }

  override openRead(path: ByteString): Source {
    const at = this.locate(path);
    const { node } = at;
    if (node?.type === "special" && node.device === "null") return new Source(Buffer.alloc(0));
    if (node?.type === "file" && node.origin) {
      this.lastRead = { content: node.data.content(), file: node, path: at.path };
      return Object.assign(new Source(this.lastRead.content, node.marks), { path: at.path });
    }
    // The script makes this file on other paths, so the folder is not expected to hold one.
    if (!node && at.zone === "inside" && this.everMade.has(inWork(at.path)) && !this.isFetched(at.path))
      throw new FileError("ENOENT", path);
    if (node?.type !== "special") this.noteRead(at);
    const known = this.known.get(at.path);
    return known === undefined ? new Source(ANYTHING, HOST_DEPENDENT) : new Source(toBytes(known));
  }

  /** Records the reading of a file that the script has not made. */
  noteRead({ zone, path }: Spot): void {
    const isOwn = zone === "inside" || this.store.peek(path)?.type === "special" || this.isOwn(path);
    if (!isOwn) this.journal.record({ kind: "read", path });
  }

  override openWrite(path: ByteString, append = false): Sink {
    const at = this.locate(path);
    const device = at.path.startsWith("/dev/") ? this.store.peek(at.path) : undefined;
    if (device?.type === "special") return device.device === "tty" ? this.watch.terminalOutput : DISCARD;
    const how: How[] = append ? ["append"] : this.replacing(at);
    const { origin } = this.journal;
    this.noteChange(at, "writes", { how });
    const empty = this.tree.file(0o644);
    if (append && at.zone === "outside" && !this.store.peek(at.path)?.origin) this.extended.add(at.path);
    this.store.update(at.path, (old) => {
      if (old?.type === "file") return append ? old : { ...empty, mode: old.mode };
      return append && at.zone === "outside" ? this.extend(empty, ANYTHING, HOST_DEPENDENT) : empty;
    });
    const write: Sink["write"] = (bytes, marks) => {
      if (bytes.length === 0 && !marks) return;
      this.budget.produce(bytes.length);
      this.store.update(at.path, (old) => (old?.type === "file" ? this.extend(old, bytes, marks) : old));
      const running = this.journal.origin;
      this.journal.origin = origin;
      if (bytes.length > 0) this.noteText(at, "writes", { how }, Content.of(bytes), marks);
      this.journal.origin = running;
    };
    return { path: at.path, write };
  }

  override write(path: ByteString, bytes: Buffer | Content, { mode, marks }: WriteOptions = {}): undefined {
    this.openWrite(path).write(bytes, marks);
    if (mode !== undefined) this.setMode(this.locate(path), mode);
  }

  /** Puts a version at a path, and records that, with what it holds. */
  putRecorded(at: Spot, version: Node, verb: string, details: Details): void {
    this.plant(at.path, version);
    if (version.type === "file") this.noteText(at, verb, details, version.data.content(), version.marks);
    else this.noteChange(at, verb, details);
  }

  /** Puts a copy of a file, or an empty folder, in place, and records nothing. */
  plant(path: ByteString, model: Node): void {
    const { origin } = this.journal;
    this.made(path, model.type === "directory");
    this.store.put(path, model.type === "directory" ? this.store.folder(path, model.mode) : { ...model, origin });
  }

  /** The checks of members are the exact interpreter's business. */
  override mark(): void {}

  override mkdir(path: ByteString): void {
    const at = this.locate(path);
    const isThere = this.store.peek(at.path)?.type === "directory";
    this.noteChange(at, isThere ? "writes in" : "makes the folder", { how: ["folder"] });
    for (let folder = at.path; folder !== "/" && !this.store.isSureFolder(folder); folder = parentOf(folder)) {
      // On the host, only the last folder is sure to be the script's.
      if ((!this.store.slot(folder) && this.store.peek(folder)) || (at.zone === "outside" && folder !== at.path)) break;
      this.plant(folder, this.store.folder(folder, 0o755));
    }
  }

  override remove(path: ByteString, recursive = false): void {
    this.takeAway(this.locate(path, false), recursive ? ["recursive"] : []);
  }

  override rmdir(path: ByteString): void {
    this.remove(path);
  }

  takeAway(at: Spot, how: readonly How[], when = at.when): void {
    const { path, zone } = at;
    const version = this.store.peek(path);
    // A program such as shred writes the very file of the host that it then removes.
    const wasMadeBefore = version?.type !== "directory" && version?.origin?.offset !== this.journal.origin?.offset;
    const isOwn = this.isOwn(path) && (zone !== "outside" || wasMadeBefore);
    if (path === OWN_PATH) this.journal.record({ kind: "removal", path: SCRIPT });
    else if (isOwn && zone !== "outside") this.noteOwnUse(at, "remove");
    else this.journal.record({ kind: "removal", path, how, isOwn, when });
    for (const rest of how.length > 0 ? this.store.below(path) : []) this.store.put(path + rest, undefined);
    if (this.store.slot(path) && path !== OWN_PATH) this.store.put(path, undefined);
    if (how.includes("move")) this.store.learn(path, "nothing");
  }

  override rename(from: ByteString, to: ByteString): void {
    const source = this.locate(from, false);
    this.copyTree(source, this.locate(to, false), "moves a file to");
    this.takeAway(source, ["move"]);
  }

  /** Copies what the script has made. Gives false if it has made nothing there. */
  copyTree(source: Spot, target: Spot, verb: string): boolean {
    const version = this.state.decide(this.store.slot(source.path), (one) => !one);
    const details: Details = {
      how: version?.type === "directory" ? ["recursive"] : this.replacing(target),
      from: source.path,
    };
    if (!version) this.noteChange(target, verb, details);
    else {
      const inner = this.store.below(source.path).map((rest) => [rest, this.store.peek(source.path + rest)] as const);
      this.putRecorded(target, version, verb, details);
      for (const [rest, one] of inner) if (one) this.plant(target.path + rest, one);
    }
    return version !== undefined;
  }

  override link(existing: ByteString, path: ByteString): void {
    // What is written under one name shows under the other, as with a symbolic link.
    this.symlink(this.locate(existing, false).path, path);
  }

  override symlink(target: ByteString, path: ByteString): void {
    const at = this.locate(path, false);
    const isAbsolute = target[0] === "/" || startsAnywhere(target);
    const end = this.store.locate(isAbsolute ? target : `${parentOf(at.path)}/${target}`, false, undefined);
    this.noteChange(at, "makes", { how: ["link"], text: end.path });
    if (at.zone !== "outside") this.watch.link(at, end);
    if (end.path !== at.path) this.plant(at.path, this.tree.symlink(target));
  }

  override makeSpecial(path: ByteString): void {
    const at = this.locate(path, false);
    this.journal.record({ kind: "special-file", path: at.path });
    this.putRecorded(at, this.tree.special("other"), "makes", {});
  }

  override chmod(path: ByteString, mode: number | ((node: Node) => number)): void {
    const at = this.locate(path);
    this.changeMode(at, typeof mode === "number" ? mode : mode(this.store.peek(at.path) ?? this.tree.file(0o644)));
  }

  changeMode(at: Spot, mode: number, { how = [], text = mode.toString(8), when }: Details = {}): void {
    // Scripts throw a member away by naming it /dev/null, and then set its mode with the rest.
    if (at.path === "/dev/null" && (mode & 0o666) === 0o666) return;
    this.noteChange(at, "changes the mode of", { how: ["mode", ...how], text, mode, when });
    this.setMode(at, mode);
  }

  private setMode({ path }: Spot, mode: number): void {
    const isFolder = this.store.peek(path)?.type === "directory";
    if (path === WORK || mode & 0o6000) this.journal.record({ kind: "mode", path: inWork(path), mode, isFolder });
    if (this.store.slot(path))
      this.store.update(path, (old) =>
        old?.type === "file" ? { ...old, mode } : old?.type === "directory" ? this.store.folder(path, mode) : old,
      );
  }

  override setTime(path: ByteString): void {
    this.noteChange(this.locate(path), "changes the time of", {});
  }

  noteChange(at: Spot, verb: string, details: Details): void {
    const { path, zone } = at;
    if (path === OWN_PATH) return;
    const reachesOthers = details.how?.some((word) => word === "mode" || word === "owner" || word === "edit");
    const isWholesale =
      reachesOthers &&
      !this.isOwn(path) &&
      (path.includes(EVERY_NAME) || (path === WORK && details.how?.includes("recursive")));
    if (zone === "outside" || isWholesale)
      this.journal.record({ kind: "change", path, verb, ...details, when: details.when ?? at.when });
    else this.noteOwnUse(at, "write");
    if (!reachesOthers) this.made(path, details.how?.[0] === "folder");
  }

  private noteText(at: Spot, verb: string, details: Details, content: Content, marks: Marks | undefined): void {
    const isShown = content.length <= (at.zone === "outside" ? LONGEST_TEXT : ANYTHING.length);
    const text = isShown ? toByteString(content.bytes()) : undefined;
    this.noteChange(at, verb, { ...details, text });
    if (text !== undefined) this.onWritten?.(at.path, text, marks);
  }

  private noteOwnUse({ path }: Spot, effect: OwnUse["effect"]): void {
    const { journal } = this;
    if (!MAY_CLIMB.test(path) || this.state.reach & SUPPLIED) journal.record({ kind: "own-use", effect });
    else journal.record(remark("unresolved", "operand"));
  }

  /** A file that the script has found missing, or has made itself, is not replaced by writing it. */
  private replacing({ path }: Spot): How[] {
    const isOwn = !this.extended.has(path) && this.store.versions(path).every((version) => version?.origin);
    return isOwn || this.store.isSurelyAbsent(path) ? [] : ["replace"];
  }

  private made(path: ByteString, isFolder: boolean): void {
    const { origin, prose } = this.journal;
    if (!prose && !this.everMade.has(inWork(path))) this.everMade.set(inWork(path), { origin, isFolder });
  }

  /** Whether the script has made a path, or the folder that it lies in, or has downloaded it. */
  isOwn(path: ByteString): boolean {
    if (this.store.peek(path)?.origin) return !this.extended.has(path);
    if (zoneOf(path) === "outside" || inWork(path) === WORK) return false;
    const name = shownPath(inWork(path));
    if (isTemporaryName(name.replace(/\x1a[\x1c\x1d]/g, "1"))) return true;
    for (let folder = parentOf(path); folder.length > 1; folder = parentOf(folder))
      if (this.store.peek(folder)?.origin) return true;
    return baseName(path) !== EVERY_NAME && this.isFetched(path);
  }

  private extend(file: FileNode, bytes: Buffer | Content, marks: Marks | undefined): FileNode {
    const data = file.data.clone();
    data.append(bytes);
    return { ...file, data, marks: mergeMarks(file.marks, marks) };
  }
}
