import * as fs from "node:fs";
import type { ByteString } from "../core/bytes.js";
import { parentOf, RESERVED_PREFIX } from "../core/names.js";
import { CLAIM, withdrawClaim } from "./claim.js";
import { type CommitJournal, identityOf, JOURNAL, type Target } from "./journal.js";
import { syncAll } from "./sync.js";
import { errorCode, succeeds, systemPath } from "./system.js";

/** In the work folder. The user's files wait here, under their own names, until the commit is over. */
export const REPLACED = `${RESERVED_PREFIX}-replaced`;

export type IsOwn = (path: ByteString, stats: fs.BigIntStats) => boolean;

interface Move {
  readonly from: ByteString;
  readonly to: ByteString;
  /** The identity of the file that was moved. */
  readonly identity: string;
}

/** Looks into a folder without following any link. `prefix` ends in a slash. */
export class FolderView {
  private readonly folders = new Set<ByteString>([""]);

  constructor(readonly prefix: ByteString) {}

  look(path: ByteString): fs.BigIntStats | undefined {
    if (!this.isTrueFolder(parentOf(path))) return undefined;
    return statsOf(this.prefix + path);
  }

  isTrueFolder(path: ByteString): boolean {
    if (!this.folders.has(path) && this.look(path)?.isDirectory()) this.folders.add(path);
    return this.folders.has(path);
  }

  target(path: ByteString): Target {
    const existing = this.look(path);
    if (existing?.isDirectory()) throw new Error("a folder is in the way");
    return { path, was: existing && identityOf(existing) };
  }
}

/**
 * Moves what a work folder holds into the destination. Every step can be repeated, and passes over what is done,
 * so the run that began a commit and the run that finishes it after a crash do the same thing.
 */
export class Publication {
  /** The path being worked on, for the message if it fails. */
  current: ByteString = "";
  /** The paths in the destination that were changed. */
  readonly changed: ByteString[] = [];
  private readonly moves: Move[] = [];
  private readonly destination: FolderView;
  private readonly work: FolderView;

  /** `onConflict` hears of each place that is no longer as the journal knew it. Nothing is moved there. */
  constructor(
    root: ByteString,
    work: ByteString,
    private readonly onConflict: (path: ByteString, isBackup: boolean) => void,
  ) {
    this.destination = new FolderView(root);
    this.work = new FolderView(work);
  }

  async run({ removed, replaced, synced }: CommitJournal): Promise<void> {
    for (const target of removed) this.remove(target);
    for (const target of replaced) {
      if (this.work.look(target.path)) this.put(target.path, target);
      const former = `${REPLACED}/${target.path}`;
      if (target.backup && this.work.look(former)) this.put(former, target.backup, true);
    }
    this.merge("", new Set(replaced.map(({ path }) => path)));
    this.current = "";
    if (!synced) return;
    // The new names must be safe before the old files go.
    const paths = [...this.changed, ...[...removed, ...replaced].map(({ path }) => path)];
    const folders = [...new Set(paths.map(parentOf))].filter((path) => this.destination.isTrueFolder(path));
    await syncAll(folders.map((path) => this.destination.prefix + path));
  }

  /**
   * Stops at the first move that cannot be taken back, since what then stands can still be finished.
   * That is so too where somebody else has since changed either of its two places.
   */
  undo(isOwn: IsOwn): boolean {
    const holdsOnlyOwn = (folder: ByteString): boolean =>
      fs.readdirSync(systemPath(folder), "latin1").every((name) => {
        const place = `${folder}/${name}`;
        const stats = statsOf(place) as fs.BigIntStats;
        return (
          isOwn(place.slice(this.destination.prefix.length), stats) && (!stats.isDirectory() || holdsOnlyOwn(place))
        );
      });
    const takeBack = ({ from, to, identity }: Move): void => {
      const [moved, inWay] = [statsOf(to), statsOf(from)];
      const isAsLeft = moved && identityOf(moved) === identity && (!inWay || identityOf(inWay) === identity);
      if (!isAsLeft || (moved.isDirectory() && !holdsOnlyOwn(to))) throw new Error("it has changed");
      rename(to, from);
    };
    return this.moves.toReversed().every((move) => succeeds(() => takeBack(move)));
  }

  private remove({ path, was }: Target): void {
    this.current = path;
    const existing = this.destination.look(path);
    if (!existing || identityOf(existing) !== was) return;
    this.move(this.destination.prefix + path, this.placeForReplaced(path));
    this.changed.push(path);
  }

  /** A tree that is new moves with one rename. Each folder that exists is inspected just before it is entered. */
  private merge(folder: ByteString, passedOver: ReadonlySet<ByteString>): void {
    for (const name of fs.readdirSync(systemPath(this.work.prefix + folder), "latin1")) {
      const path = folder + name;
      if (path === JOURNAL || path === REPLACED || path === CLAIM || passedOver.has(path)) continue;
      this.current = path;
      const existing = this.destination.look(path);
      if (!existing) this.arrive(path, path);
      else if (existing.isDirectory() && this.work.isTrueFolder(path)) this.merge(`${path}/`, passedOver);
      else this.onConflict(path, false);
    }
  }

  private put(from: ByteString, { path, was }: Target, isBackup = false): void {
    this.current = path;
    const existing = this.destination.look(path);
    const isAsKnown = existing ? identityOf(existing) === was : this.destination.isTrueFolder(parentOf(path));
    if (isAsKnown && existing) this.keep(path, existing);
    if (isAsKnown) this.arrive(from, path);
    else this.onConflict(path, isBackup);
  }

  /**
   * The old file is kept by a hard link, so its path is never empty. Some systems would link to a link's target
   * instead.
   */
  private keep(path: ByteString, existing: fs.BigIntStats): void {
    const [from, to] = [this.destination.prefix + path, this.placeForReplaced(path)];
    if (existing.isFile() && link(from, to)) this.moves.push({ from, to, identity: identityOf(existing) });
    else this.move(from, to);
  }

  private placeForReplaced(path: ByteString): ByteString {
    const place = `${REPLACED}/${path}`;
    this.makeFolder(parentOf(place));
    return this.work.prefix + place;
  }

  private makeFolder(path: ByteString): void {
    if (this.work.isTrueFolder(path)) return;
    this.makeFolder(parentOf(path));
    fs.mkdirSync(systemPath(this.work.prefix + path));
  }

  private arrive(from: ByteString, path: ByteString): void {
    this.move(this.work.prefix + from, this.destination.prefix + path);
    this.changed.push(path);
  }

  private move(from: ByteString, to: ByteString): void {
    const identity = identityOf(fs.lstatSync(systemPath(from), { bigint: true }));
    rename(from, to);
    this.moves.push({ from, to, identity });
  }
}

function statsOf(place: ByteString): fs.BigIntStats | undefined {
  return fs.lstatSync(systemPath(place), { bigint: true, throwIfNoEntry: false });
}

export function rename(from: ByteString, to: ByteString): void {
  fs.renameSync(systemPath(from), systemPath(to));
}

/** The journal goes first, so that a crash here leaves nothing to obey. Gives false if something stays. */
export function discard(work: ByteString, isSealed: boolean): boolean {
  const place = systemPath(work.slice(0, -1));
  try {
    if (isSealed) fs.unlinkSync(systemPath(work + JOURNAL));
    withdrawClaim(work);
    if (!succeeds(() => fs.rmdirSync(place))) fs.rmSync(place, { recursive: true, force: true });
    return true;
  } catch {
    return false;
  }
}

/** False where the file system, or the file's owner, allows no hard link. */
function link(from: ByteString, to: ByteString): boolean {
  try {
    fs.linkSync(systemPath(from), systemPath(to));
    return true;
  } catch (error) {
    // The run that crashed had come this far.
    return errorCode(error) === "EEXIST";
  }
}
