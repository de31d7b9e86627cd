import type { BigIntStats } from "node:fs";
import { join } from "node:path";
import { type ByteString, encodeText, quote } from "../core/bytes.js";
import { type FindingCode, finding } from "../core/findings.js";
import { type CommitJournal, JOURNAL, readJournal, sealOf } from "./journal.js";
import { discard, FolderView, Publication, REPLACED, rename } from "./publish.js";
import type { Recovery, RecoveryMode } from "./recovery-types.js";
import { asPrefix, causeOf, errorCode } from "./system.js";
import {
  LONGEST_MOVE_MS,
  ownerState,
  parseWorkFolder,
  restartedSince,
  type WorkFolder,
  workFolderName,
} from "./work-folder.js";

type Note = readonly [code: FindingCode, message: string];

/** A run that cannot be seen is taken for dead once it has lasted longer than any should. */
const PATIENCE = {
  staging: { words: "a day", milliseconds: 24 * 60 * 60 * 1000 },
  moving: { words: "ten minutes", milliseconds: LONGEST_MOVE_MS },
};

/** Deals with one work folder that was found in `folder`. */
export async function settle(folder: string, name: string, mode: RecoveryMode, recovery: Recovery): Promise<void> {
  const leftover = new Leftover(folder, name, recovery.changed);
  const note = await leftover
    .settle(mode)
    .catch((error) => leftover.left(`it cannot be put right (${causeOf(error)})`));
  if (note) recovery.findings.push(finding(...note));
}

class Leftover {
  private readonly tree: FolderView;

  constructor(
    private readonly folder: string,
    private name: string,
    private readonly changed: ByteString[],
  ) {
    this.tree = new FolderView(asPrefix(folder));
  }

  async settle(mode: RecoveryMode): Promise<Note | undefined> {
    const work = parseWorkFolder(this.name);
    const state = work && ownerState(work);
    const stats = state === "alive" ? undefined : this.tree.look(encodeText(this.name));
    if (!stats) return undefined;
    if (!work || !stats.isDirectory()) return this.left("it has no journal that this version knows");
    const patience = work.seal ? PATIENCE.moving : PATIENCE.staging;
    if (state === "unknown" && Date.now() - Number(stats.ctimeMs) < patience.milliseconds) {
      const why = "belongs to a run on another machine or in another container, which may be alive";
      return ["commit-pending", `${this.shown} ${why}; it is left alone until it has been idle for ${patience.words}.`];
    }
    if (!isOurs(stats)) return this.left("it belongs to another user");
    if (mode === "tidy" && work.seal) return undefined;
    const written = work.seal ? this.tree.look(`${this.name}/${JOURNAL}`) : undefined;
    const journal = written && this.trusted(work, stats, written);
    if (written && !journal) return this.left("its journal was not written here by safeshar, or was changed");
    if (mode === "look") {
      return ["commit-pending", `A run was interrupted and left ${this.shown}; a real run first puts that right.`];
    }
    if (!this.claim(work)) return undefined;
    if (written && journal) return this.finish(journal, Number(written.ctimeMs));
    const outcome = work.seal ? "as it was cleaning up" : "before it had changed anything, and is undone";
    return this.remove(false, ["commit-recovered", `An earlier run here was interrupted ${outcome}.`]);
  }

  left(why: string): Note {
    const advice = "it may hold files of yours, so look into it and remove it";
    return ["commit-unfinished", `${this.shown} seems to be from an interrupted run, but ${why}; ${advice}.`];
  }

  private get shown(): string {
    return `'${join(this.folder, this.name)}'`;
  }

  private get work(): ByteString {
    return `${this.tree.prefix}${this.name}/`;
  }

  private trusted({ seal }: WorkFolder, folder: BigIntStats, file: BigIntStats): CommitJournal | undefined {
    const isPrivate = process.platform === "win32" || (folder.mode & 0o022n) === 0n;
    return isPrivate && file.isFile() && isOurs(file) && sealOf(file) === seal ? readJournal(this.work) : undefined;
  }

  /** Of two runs that find the folder at once, only one can rename it. */
  private claim({ seal, becomes }: WorkFolder): boolean {
    const name = workFolderName({ seal, becomes });
    try {
      rename(this.tree.prefix + this.name, this.tree.prefix + name);
    } catch (error) {
      if (errorCode(error) === "ENOENT") return false;
      throw error;
    }
    this.name = name;
    return true;
  }

  private async finish(journal: CommitJournal, time: number): Promise<Note> {
    if (!journal.synced && journal.replaced.length === 0 && restartedSince(time)) {
      const doubt = "it replaced nothing, but its new files may be missing or empty";
      const message = `An earlier run here was interrupted, and the machine has restarted since; ${doubt}, so extract that archive again with --overwrite.`;
      return this.remove(true, ["commit-unfinished", message]);
    }
    const conflicts: ByteString[] = [];
    let blockedBackup: ByteString | undefined;
    const publication = new Publication(this.tree.prefix, this.work, (path, isBackup) => {
      if (isBackup) blockedBackup ??= path;
      else conflicts.push(path);
    });
    try {
      await publication.run(journal);
    } finally {
      for (const path of publication.changed) this.changed.push(path);
    }
    if (blockedBackup) return this.left(`the backup ${quote(blockedBackup)} cannot be made of what '${REPLACED}' has`);
    const done = "An earlier run here was interrupted as it moved its files into place, and is now finished";
    const [first] = conflicts;
    if (first === undefined) return this.remove(true, ["commit-recovered", `${done}.`]);
    const others = conflicts.length > 1 ? ` and ${conflicts.length - 1} more` : "";
    const exception = `except for ${quote(first)}${others}, where what has changed since is kept`;
    return this.remove(true, ["commit-unfinished", `${done}, ${exception}.`]);
  }

  private remove(hasJournal: boolean, note: Note): Note {
    return discard(this.work, hasJournal) ? note : this.left("it cannot be removed");
  }
}

function isOurs({ uid }: BigIntStats): boolean {
  return process.geteuid === undefined || Number(uid) === process.geteuid();
}
