import type { ByteString } from "../core/bytes.js";
import type { Content } from "../core/content.js";
import type { Finding, FindingCode } from "../core/findings.js";
import type { Member } from "../core/members.js";

export type Outcome =
  | { readonly action: "write"; readonly reason: "new" | "replace" }
  | { readonly action: "skip"; readonly reason: "identical" | "exists" | "old" | "newer" | LeftOut }
  | { readonly action: "withhold"; readonly reason: FindingCode };

/** The ways in which the user leaves a member out. They need no attention. */
export type LeftOut = "not-selected" | "not-approved";

export interface Placed {
  readonly member: Member;
  /** The exact bytes of the path in the destination. */
  readonly path: ByteString;
  /** That path as text. It must be escaped before it is shown. */
  readonly name: string;
  /** The mode to create it with, before the umask. */
  readonly mode: number;
  /** Seconds since 1970; without one it gets the time of the commit. */
  readonly mtime?: number | undefined;
  /** The path to which the replaced file moves. */
  readonly backup?: ByteString | undefined;
  /** True if nothing was at that path. The commit then fails rather than replace what has appeared there. */
  readonly isBackupNew?: boolean | undefined;
}

/** What will become of one member, and why. */
export type PlanEntry = Placed & Outcome;

export interface Plan {
  readonly destination?: string | undefined;
  /** One for each member, in the same order. */
  readonly entries: readonly PlanEntry[];
  /** Those of the inspection, less the damage to members that were left out, and then the policy's own. */
  readonly findings: readonly Finding[];
  /** True if nothing needs attention; the command would exit 0. */
  readonly ok: boolean;
}

/** `true` agrees to the entry as it stands, and only `"replace"` gives up an existing file that it would keep. */
export type Approval = boolean | "replace" | { readonly rename: string };

export interface ApprovedFile {
  readonly path: ByteString;
  /** In lower-case hexadecimal. */
  readonly sha256: string;
}

export type BackupMethod = "existing" | "numbered" | "simple";

export interface PlanOptions {
  /** The folder to write to. Without one the plan is for an empty folder, and cannot be committed. */
  readonly destination?: string | undefined;
  /** Names or patterns to take, each with whatever is under it. One that matches nothing is an error. */
  readonly members?: readonly string[] | undefined;
  /** Patterns to leave out, at any depth. */
  readonly exclude?: readonly string[] | undefined;
  readonly stripComponents?: number | undefined;
  /** A folder to put everything in, unless it is there already. */
  readonly topLevel?: string | undefined;
  /** Do not restore modification times. */
  readonly touch?: boolean | undefined;
  readonly allowSymlinks?: boolean | undefined;
  /** With `allowSymlinks` and no destination, also keep links to absolute paths. It is for a plan that becomes a tar file. */
  readonly absoluteLinks?: boolean | undefined;
  /** What to do about a different file of the same name. The default is `keep`, or `overwrite` with `backup`. */
  readonly existing?: "keep" | "skip" | "keep-newer" | "overwrite" | undefined;
  readonly backup?: BackupMethod | undefined;
  /** Write only these files. */
  readonly approved?: readonly ApprovedFile[] | undefined;
  /** Asked about each file, link and empty folder that would be written, or that an existing file keeps out. */
  readonly approve?: ((entry: PlanEntry) => Approval | Promise<Approval>) | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** What is at a path now. A link is never followed. */
export interface Existing {
  readonly type: Member["type"];
  readonly mode: number;
  readonly size: number;
  readonly mtime: number;
  readonly target?: ByteString | undefined;
}

/** All that the policy may ask about the destination. Ask about a path only when its parent is a true folder. */
export interface Destination {
  look(path: ByteString): Existing | undefined;
  /** The bytes of a regular file. */
  read(path: ByteString): Content;
  /** The path as seen from the user's home folder, if it lies there. */
  fromHome(path: ByteString): ByteString | undefined;
  /** Whether names that differ in case or Unicode form reach one file. */
  foldsNames(): boolean;
  /** Whether the rules of Windows for names apply. */
  hasWindowsNames(): boolean;
  /** Whether a file has the Unix mode that it was given. On Windows, Node makes one up. */
  keepsModes(): boolean;
  /** Whether a name must be valid UTF-8. */
  needsUtf8(): boolean;
}
