import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { type ByteString, decodeText } from "../core/bytes.js";
import { SafesharError } from "../core/errors.js";
import { unsafeReason } from "../core/names.js";
import { claim, withdrawClaim } from "./claim.js";
import { locate } from "./folder.js";
import { type CommitJournal, JOURNAL, type Target, writeJournal } from "./journal.js";
import { discard, FolderView, type IsOwn, Publication, rename } from "./publish.js";
import { type Item, Stage, type StageOptions } from "./stage.js";
import { IS_CONFINED, syncAll } from "./sync.js";
import { asPrefix, causeOf, errorCode, isRefusedName, succeeds, systemPath } from "./system.js";
import { keyOf, workFolderName } from "./work-folder.js";

const APPEARED = "something else has appeared there";

export interface TransactionOptions extends StageOptions {
  /** Files or links that go, if they are there and are reached through true folders. */
  readonly removals?: readonly ByteString[] | undefined;
  /** Files that are as they should be already. If another run changes one while this one waits, this one fails. */
  readonly unchanged?: readonly ByteString[] | undefined;
  /** Completes "cannot write ", given the path at which it failed. That is empty for the destination itself. */
  describe(path: ByteString): string;
}

/**
 * Puts all the items into a folder, which is made if need be, or leaves it as it was and throws.
 * Whenever the process dies, `recoverDestination` can finish or undo the work. docs/commits.md gives the steps.
 */
export async function transact(destination: string, items: readonly Item[], options: TransactionOptions) {
  const transaction = new Transaction(options);
  try {
    await transaction.run(destination, items);
  } catch (error) {
    const where = options.describe(transaction.current);
    const kept = transaction.rollBack();
    const isAbort = options.signal?.aborted && error === options.signal.reason;
    if (!kept && (error instanceof SafesharError || isAbort)) throw error;
    const outcome = kept
      ? `undoing failed too, so replaced files are in '${decodeText(kept)}' until the next run there finishes the work`
      : "nothing was written";
    throw new SafesharError("write-failed", `cannot write ${where}: ${causeOf(error)}; ${outcome}`);
  }
}

class Transaction {
  private readonly madeFolders: string[] = [];
  /** The work folder, with a slash at its end. */
  private work: ByteString | undefined;
  private isSealed = false;
  private unchanged: readonly Target[] = [];
  /** Whether something in a folder that was moved into place is as this commit made it. */
  private isOwn: IsOwn = () => false;
  private publication: Publication | undefined;
  private phase: { readonly current: ByteString } = { current: "" };

  constructor(private readonly options: TransactionOptions) {}

  get current(): ByteString {
    return this.phase.current;
  }

  async run(destination: string, items: readonly Item[]): Promise<void> {
    const { nearest, missing } = locate(destination);
    const folder = join(nearest, ...missing);
    const buildsBeside = missing.length > 0 && items.length > 0 && !IS_CONFINED;
    let made = nearest;
    for (const name of buildsBeside ? missing.slice(0, -1) : missing) {
      made = join(made, name);
      this.makeFolder(made);
    }
    await (buildsBeside ? this.create(folder, items) : this.change(new FolderView(asPrefix(folder)), items));
  }

  /** Puts everything back. If that fails, it gives the work folder, which stays with the user's files in it. */
  rollBack(): ByteString | undefined {
    const isUndone = this.publication?.undo(this.isOwn) ?? true;
    if (this.work && !(isUndone && discard(this.work, this.isSealed))) {
      withdrawClaim(this.work);
      if (this.isSealed) return this.work;
    }
    for (const folder of this.madeFolders) succeeds(() => fs.rmdirSync(folder));
    return undefined;
  }

  /** A new destination is built under another name, and appears whole with one rename. */
  private async create(folder: string, items: readonly Item[]): Promise<void> {
    const beside = asPrefix(dirname(folder)) + workFolderName({ becomes: keyOf(basename(folder)) });
    const staged = await this.stage(beside, 0o777, items, false);
    const root = asPrefix(folder);
    try {
      rename(beside, root.slice(0, -1));
    } catch (error) {
      if (!fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) throw error;
      // A parallel run has made the destination meanwhile.
      fs.chmodSync(systemPath(beside), 0o700);
      this.moveWork(root + workFolderName());
      const harmless = staged.map((item) => ({ ...item, replaces: false }));
      await this.publish(root, harmless, [], false);
    }
  }

  private async change(tree: FolderView, all: readonly Item[]): Promise<void> {
    const removals = (this.options.removals ?? []).filter((path) => !unsafeReason(path) && tree.look(path));
    const items = all.filter((item) => this.hasRoomForBackup(tree, item));
    if (items.length + removals.length === 0) return;
    const synced = removals.length > 0 || items.some(({ replaces, path }) => replaces && tree.look(path));
    // A path that one of the items is yet to make has nothing to keep.
    this.unchanged = (this.options.unchanged ?? []).map((path) => tree.target(path)).filter(({ was }) => was);
    const staged = await this.stage(tree.prefix + workFolderName(), 0o700, items, synced);
    await this.publish(tree.prefix, staged, removals, synced);
  }

  private hasRoomForBackup(tree: FolderView, item: Item): boolean {
    if (item.backup === undefined) return true;
    try {
      tree.look(item.backup);
      return true;
    } catch (error) {
      if (!isRefusedName(error) || !this.options.onRefused) throw error;
      this.options.onRefused(item, error, item.backup);
      return false;
    }
  }

  private async stage(folder: ByteString, mode: number, items: readonly Item[], synced: boolean): Promise<Item[]> {
    fs.mkdirSync(systemPath(folder), mode);
    this.work = `${folder}/`;
    const stage = new Stage(this.work, synced, this.options);
    this.phase = stage;
    await stage.fill(items);
    return stage.items;
  }

  private async publish(root: ByteString, items: readonly Item[], removals: readonly ByteString[], synced: boolean) {
    const paths = [...items, ...this.unchanged].map(({ path }) => path);
    const backups = items.flatMap(({ backup }) => backup ?? []);
    await claim(root, this.work as ByteString, [...paths, ...backups, ...removals], this.options.signal);
    // Staging and waiting may have taken long, so the destination is looked at afresh.
    const tree = new FolderView(root);
    const journal = this.journalOf(tree, items, removals, synced);
    const only = onlyMove(tree, items, journal);
    if (only !== undefined) {
      this.phase = { current: only };
      rename(this.work + only, tree.prefix + only);
    } else {
      const work = await this.seal(tree.prefix, journal);
      const sealedAt = fs.lstatSync(systemPath(work + JOURNAL), { bigint: true }).ctimeNs;
      const made = new Set(items.map(({ path }) => path));
      this.isOwn = (path, { ctimeNs }) => made.has(path) && ctimeNs <= sealedAt;
      this.publication = new Publication(tree.prefix, work, () => {
        throw new Error(APPEARED);
      });
      this.phase = this.publication;
      await this.publication.run(journal);
    }
    // A failure here must not hide the outcome, and the next run removes what stays.
    discard(this.work as ByteString, this.isSealed);
  }

  private journalOf(
    tree: FolderView,
    items: readonly Item[],
    removals: readonly ByteString[],
    synced: boolean,
  ): CommitJournal {
    const target = (path: ByteString) => {
      this.phase = { current: path };
      return tree.target(path);
    };
    if (this.unchanged.some(({ path, was }) => target(path).was !== was)) throw new Error("it has changed meanwhile");
    if (items.some(({ backup, isBackupNew }) => backup !== undefined && isBackupNew && target(backup).was))
      throw new Error(APPEARED);
    const leaving = new Set(removals);
    const replaced = items
      .filter(({ path, type, replaces }) => type !== "directory" && (leaving.delete(path) || replaces))
      .map(({ path, backup }) => ({ ...target(path), backup: backup === undefined ? undefined : target(backup) }))
      .filter(({ was }) => was !== undefined);
    const removed = [...leaving].map(target);
    this.phase = { current: "" };
    return { version: 1, synced, removed, replaced };
  }

  /** The rename is the point after which a crashed commit is finished, and before which it is undone. */
  private async seal(root: ByteString, journal: CommitJournal): Promise<ByteString> {
    const work = this.work as ByteString;
    const seal = writeJournal(work, journal);
    if (journal.synced) await syncAll([work + JOURNAL, work], this.options.signal);
    const sealed = this.moveWork(root + workFolderName({ seal }));
    this.isSealed = true;
    if (journal.synced) await syncAll([root]);
    return sealed;
  }

  private moveWork(folder: ByteString): ByteString {
    rename((this.work as ByteString).slice(0, -1), folder);
    this.work = `${folder}/`;
    return this.work;
  }

  /** A parallel run may just have made it. Node's `recursive` allows that too, but loops for ever below /proc. */
  private makeFolder(folder: string): void {
    try {
      fs.mkdirSync(folder);
      this.madeFolders.unshift(folder);
    } catch (error) {
      if (errorCode(error) !== "EEXIST" || !fs.lstatSync(folder).isDirectory()) throw error;
    }
  }
}

/** The one path that moves, if that is the whole commit. One rename is all or nothing without a journal. */
function onlyMove(
  tree: FolderView,
  items: readonly Item[],
  { removed, replaced }: CommitJournal,
): ByteString | undefined {
  const [top, second] = items.filter(({ path }) => !path.includes("/"));
  if (!top || second || removed.length > 0) return undefined;
  const isPlainReplacement = replaced[0]?.path === top.path && !replaced[0].backup;
  return isPlainReplacement || !tree.look(top.path) ? top.path : undefined;
}
