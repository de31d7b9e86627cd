import type { Claim, UnusedRule } from "../audit/gate/types.js";
import type { Effect, Grade, NotFollowed } from "../core/effects.js";
import type { ErrorCode } from "../core/errors.js";
import type { Finding } from "../core/findings.js";
import type { Member } from "../core/members.js";
import type { Posting } from "../core/provenance.js";
import type { Status } from "../core/statuses.js";

export type { Status };

/** A member without its content, so that the report of a whole collection fits in memory. */
export interface MemberRecord extends Pick<Member, "path" | "name" | "type" | "mode" | "check" | "withheld" | "input"> {
  readonly size: number;
  /** Of a file's content. */
  readonly sha256?: string | undefined;
  /** Where a symbolic link points. */
  readonly target?: string | undefined;
}

export interface ArchiveName {
  /** The path of the first input. Further archives that begin in the same file add `#2`, `#3` and so on. */
  readonly name: string;
  /** The files that hold its parts, in the order in which they run. */
  readonly inputs: readonly string[];
}

export interface ArchiveRecord extends ArchiveName {
  readonly generator?: string | undefined;
  readonly postings?: readonly Posting[] | undefined;
  readonly members: readonly MemberRecord[];
  readonly findings: readonly Finding[];
  /** Absent if it could not be read. */
  readonly grade?: Grade | undefined;
  readonly effects: readonly Effect[];
  readonly notFollowed?: readonly NotFollowed[] | undefined;
  /** Its effects, and what was not followed, as the gates see them. */
  readonly claims: readonly Claim[];
}

export interface JudgedFinding extends Finding {
  /** True if the baseline holds it, or the allow file covers it. */
  readonly known: boolean;
  /** True if it makes the run fail. */
  readonly fails: boolean;
}

export interface JudgedArchive extends Omit<ArchiveRecord, "claims"> {
  readonly status: Status;
  readonly findings: readonly JudgedFinding[];
  readonly fails: boolean;
  /** True if the baseline has an entry for it. */
  readonly known: boolean;
}

/** An archive that only the baseline still knows. */
export interface GoneArchive {
  readonly name: string;
  readonly finding: JudgedFinding;
}

/** One of `count` shares of a collection, counted from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** Every text field may hold archive text, and must be escaped before it is shown. */
export interface CollectionReport {
  /** The nearest folder that holds everything that was checked. */
  readonly root: string;
  readonly shard?: Shard | undefined;
  readonly hasBaseline: boolean;
  /** True if the baseline is too old to record effects, and some archive of it has one. */
  readonly isBaselineBlind?: boolean | undefined;
  /** The allow file that the archives were held against. A shard cannot tell which rules nothing uses. */
  readonly allow?: { readonly file: string; readonly unused: readonly UnusedRule[] } | undefined;
  /** Sorted by name. */
  readonly archives: readonly JudgedArchive[];
  readonly gone: readonly GoneArchive[];
  /** The files that hold no archive. */
  readonly otherFiles: readonly string[];
  readonly fails: boolean;
}

/** What `extract --recursive` made of one archive. */
export interface ExtractedArchive extends ArchiveName {
  readonly status: Status;
  /** True if nothing needs attention. */
  readonly ok: boolean;
  readonly destination: string;
  readonly postings?: readonly Posting[] | undefined;
  /** Files and links, by what became of them. */
  readonly written: number;
  readonly skipped: number;
  readonly withheld: number;
  readonly findings: readonly Finding[];
  /** The members that patches made or changed. */
  readonly patched?: readonly Pick<Member, "path" | "patches">[] | undefined;
  /** Why its files could not be written. None of them was. */
  readonly error?: string | undefined;
}

export interface ExtractionReport {
  readonly destination: string;
  readonly dryRun: boolean;
  readonly shard?: Shard | undefined;
  readonly archives: readonly ExtractedArchive[];
  readonly otherFiles: readonly string[];
  /** With `--apply-patches`: the patches that name no archive beside them. */
  readonly strayPatches?: readonly string[] | undefined;
  readonly ok: boolean;
  /** Set if nothing at all could be done. */
  readonly error?: { readonly code: ErrorCode; readonly message: string } | undefined;
}
