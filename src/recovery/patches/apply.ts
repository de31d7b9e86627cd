import { applyDiff, canCreate, type Rejected } from "../../codecs/diff/apply.js";
import type { FileDiff } from "../../codecs/diff/read.js";
import { type ByteString, quote, toByteString, toBytes } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { changeMember, contentOf } from "../../core/member-content.js";
import type { Member } from "../../core/members.js";
import { baseName } from "../../core/names.js";
import type { Listing, Patch } from "./gather.js";
import { existingTarget, namesOf, newTarget, type Placement, placementsFor } from "./names.js";
import { emptyFile, type SourceTree } from "./source-tree.js";

export interface Failure {
  /** A clause that names the file and the hunk. */
  readonly reason: string;
  readonly listing?: Listing | undefined;
  readonly line?: number | undefined;
}

/** What came of trying a patch. It is applied if the draft is kept. */
export interface Attempt {
  readonly draft: SourceTree;
  readonly failures: Failure[];
  /** The paths that it changes, or would. Of a file that was not found, the last component. */
  readonly touched: Set<ByteString>;
  /** The paths in which some context had to be ignored. */
  readonly fuzzed: Set<ByteString>;
  /** Sentences on what a person should look at, if it is applied. */
  readonly doubts: string[];
  /** The files that came with it and were not taken. */
  readonly paperwork: ByteString[];
}

/** `main.c.diff` and `patch-main.c` hold the diff of `main.c`. */
const DIFF_AFFIX = /\.(?:diffs?|patch|pat|pch)$|(?<=^|\/)(?:diff?|patch)[-_.]/i;
/** These files describe the shar that they come in, and are no part of the package. */
const PAPERWORK = /^(?:MANIFEST|PACKNOTES|READ[-_.]?ME)$/i;
const PACKED_NAME = /\.(?:uue?|tar|t[agb]z|z|gz|bz2|xz|zst|zip|shar)$/i;
/** The most that one string may safely hold. */
const LARGEST_FILE = 2 ** 27;

/** Tries all of a patch, even after a failure, to learn which files it is about. */
export function tryPatch(patch: Patch, name: string, tree: SourceTree, budget: Budget): Attempt {
  const whole = new Patching(tree, name, budget);
  let folder: ByteString | undefined;
  for (const listing of patch.listings) {
    const diffs = listing.diffs.map((diff) => withName(diff, listing));
    const tries = placementsFor(diffs, whole.draft, budget).map((placement) => {
      const trial = new Patching(whole.draft, name, budget);
      for (const diff of diffs) trial.apply(diff, listing, placement);
      if (placement.isGuessed) {
        trial.doubts.push(`Its new files were put in ${quote(placement.folder)}, which holds all the others.`);
      }
      return { trial, placement };
    });
    const [first = tries[0] as (typeof tries)[0], second] = tries.filter(({ trial }) => trial.failures.length === 0);
    whole.absorb(first.trial);
    folder ??= folderOfShar(first.placement, listing);
    if (second) {
      const reason = `it fits both ${quote(first.placement.folder)} and ${quote(second.placement.folder)}`;
      whole.failures.push({ reason, listing, line: diffs[0]?.line });
    }
  }
  for (const file of patch.files) whole.add(file, folder ?? "", patch.listings.length > 0);
  for (const doubt of unmadeChanges(patch, whole)) whole.doubts.push(doubt);
  return whole;
}

/** The changes that a patch speaks of, or may hold, and that are in none of its diffs. */
function unmadeChanges({ omissions, listings, files }: Patch, { draft, touched }: Attempt): string[] {
  const isStale = (name: ByteString): boolean => draft.named(baseName(name)).some((path) => !touched.has(path));
  const stale = omissions.filter(({ name, isBinary }) => isBinary && isStale(name));
  const packed = listings.length > 0 ? [] : files.filter(({ path }) => PACKED_NAME.test(path));
  return [
    ...stale.map(({ name }) => `It says that the binary file ${quote(name)} has changed, and does not carry it.`),
    ...packed.map(({ path }) => `It holds no diff, and brings ${quote(path)}, which was added and not opened.`),
  ];
}

/** Where a shar was meant to be unpacked: a diff that it puts in a folder is for the files there. */
function folderOfShar({ folder }: Placement, { member = "" }: Listing): ByteString {
  const own = member.slice(0, member.lastIndexOf("/") + 1);
  return `/${folder}`.endsWith(`/${own}`) ? folder.slice(0, folder.length - own.length) : folder;
}

function withName(diff: FileDiff, { member }: Listing): FileDiff {
  return member && namesOf(diff).length === 0 ? { ...diff, indexName: member.replace(DIFF_AFFIX, "") } : diff;
}

class Patching implements Attempt {
  readonly draft: SourceTree;
  readonly failures: Failure[] = [];
  readonly touched = new Set<ByteString>();
  readonly fuzzed = new Set<ByteString>();
  readonly doubts: string[] = [];
  readonly paperwork: ByteString[] = [];

  constructor(
    base: SourceTree,
    private readonly name: string,
    private readonly budget: Budget,
  ) {
    this.draft = base.draft();
  }

  absorb({ draft, failures, touched, fuzzed, doubts }: Attempt): void {
    for (const doubt of doubts) this.doubts.push(doubt);
    this.draft.keep(draft);
    for (const failure of failures) this.failures.push(failure);
    for (const path of touched) this.touched.add(path);
    for (const path of fuzzed) this.fuzzed.add(path);
  }

  apply(diff: FileDiff, listing: Listing, placement: Placement): void {
    const path =
      existingTarget(diff, placement, this.draft) ??
      (canCreate(diff) ? newTarget(diff, placement, this.draft) : this.strayTarget(diff));
    const file = path ?? namesOf(diff)[0];
    this.touched.add(path ?? baseName(file ?? ""));
    const rejected =
      path === undefined
        ? { reason: whyNoFile(diff), line: diff.line }
        : this.change(path, diff, listing.placeOf(1).input);
    if (!rejected) return;
    const reason = file === undefined ? rejected.reason : `in ${quote(file)}, ${rejected.reason}`;
    this.failures.push({ reason, listing, line: rejected.line });
  }

  private change(path: ByteString, diff: FileDiff, input: string): Rejected | undefined {
    const { draft, budget } = this;
    const old = draft.get(path) ?? emptyFile(path, input);
    const text = textOf(old);
    if (text === undefined) return { reason: "hunk 1 is for what is withheld, too large or no file", line: diff.line };
    const result = applyDiff(diff, text, budget);
    if ("reason" in result) return result;
    if (result.fuzz > 0) this.fuzzed.add(path);
    if (diff.hunks.some(({ losesLines }) => losesLines)) {
      this.doubts.push(
        `A hunk for ${quote(path)} marks new lines with '!' for '+'; as with GNU patch, they are left out.`,
      );
    }
    if (result.text === undefined) return void draft.set(path, undefined);
    const file = changeMember(
      old,
      { mode: diff.mode ?? old.mode, mtime: undefined },
      budget.keep(toBytes(result.text)),
    );
    if (draft.put(file, path, this.name)) return undefined;
    return { reason: "hunk 1 needs a folder where there is a link or a file", line: diff.line };
  }

  /** A whole file that comes with a patch is new, or takes the place of the old one. */
  add(file: Member, folder: ByteString, comesWithDiffs: boolean): void {
    const path = folder + file.path;
    const old = this.draft.get(path);
    const isPaperwork = PAPERWORK.test(file.path);
    if (old && isPaperwork && (comesWithDiffs || !/^read/i.test(file.path))) {
      this.paperwork.push(file.path);
      return;
    }
    const [namesake] =
      old || isPaperwork ? [] : this.draft.named(baseName(path)).filter((other) => other.endsWith(`/${file.path}`));
    if (namesake) this.doubts.push(`It brings ${quote(path)}, which may be meant to replace ${quote(namesake)}.`);
    this.touched.add(path);
    if (old && file.isAppended) {
      this.failures.push({ reason: `its script adds to ${quote(path)}; make that change by hand` });
    } else if (!this.draft.put(file, path, this.name)) {
      this.failures.push({ reason: `${quote(path)} cannot be made, since something else is in its way` });
    }
  }

  /** A patch that was put together by hand may name some files in its own way. Only an exact match confirms such a name. */
  private strayTarget(diff: FileDiff): ByteString | undefined {
    const { draft, budget } = this;
    if (diff.hunks.some(({ lines }) => lines.every(({ mark }) => mark === "+"))) return undefined;
    const paths = placementsFor([diff], draft, budget).flatMap((one) => existingTarget(diff, one, draft) ?? []);
    const fitting = paths.filter((path) => {
      const result = applyDiff(diff, textOf(draft.get(path) as Member) ?? "", budget);
      return "fuzz" in result && result.fuzz === 0;
    });
    return fitting.length === 1 ? fitting[0] : undefined;
  }
}

function whyNoFile(diff: FileDiff): string {
  if (diff.fault) return diff.fault;
  if (namesOf(diff).length === 0) return "a hunk names no file";
  return `hunk 1 is for a file ${canCreate(diff) ? "outside the tree" : "that the archive does not have"}`;
}

function textOf(member: Member): ByteString | undefined {
  const isKnown = member.type === "file" && !member.withheld && member.size <= LARGEST_FILE;
  return isKnown ? toByteString(contentOf(member).bytes()) : undefined;
}
