import type { ByteString } from "../core/bytes.js";
import type { EffectKind, How } from "../core/effects.js";
import type { Remark } from "./remarks.js";

/** A file is made or changed. `verb` completes "It ... the path": "writes", "changes the mode of". */
export interface Change {
  readonly kind: "change";
  readonly path: ByteString;
  readonly verb: string;
  readonly how?: readonly How[] | undefined;
  /** What is written, the mode that is set, or where a link leads. */
  readonly text?: ByteString | undefined;
  readonly mode?: number | undefined;
  /** The file that it is a copy of. */
  readonly from?: ByteString | undefined;
  /** The mishap that it takes, in words that follow "if". */
  readonly when?: string | undefined;
}

/** Something is done to a file as a whole. A `read` is of a file of the host. */
export interface FileUse {
  readonly kind: "removal" | "read" | "special-file" | "root-run";
  readonly path: ByteString;
  readonly how?: readonly How[] | undefined;
  /** For a removal: the script had made the file itself. */
  readonly isOwn?: boolean | undefined;
  readonly when?: string | undefined;
  readonly verb?: string | undefined;
}

export interface ModeChange {
  readonly kind: "mode";
  readonly path: ByteString;
  readonly mode: number;
  readonly isFolder: boolean;
}

export interface Link {
  readonly kind: "link";
  readonly path: ByteString;
  readonly target: ByteString;
}

/** An entry of a tar or zip that was left out, because it, or the `target` of its link, lies outside the folder. */
export interface StrayEntry {
  readonly kind: "stray-entry";
  readonly format: string;
  readonly name: ByteString;
  readonly target?: ByteString | undefined;
}

/** A program that is not simulated is started. */
export interface ProgramRun {
  readonly kind: "program";
  readonly words: readonly ByteString[];
  /** Whether a pipe or a file is its input. */
  readonly isFed: boolean;
  /** Whether it is an installer's start-up command, which has a finding of its own. */
  readonly isStartup: boolean;
}

/** A file that the script made is started, perhaps because its name hides a program's. */
export interface MemberRun {
  readonly kind: "member-run";
  readonly path: ByteString;
  readonly hidesProgram?: boolean | undefined;
}

/** A variable that steers other programs is set. */
export interface Assignment {
  readonly kind: "assignment";
  readonly name: string;
  readonly text: ByteString;
}

/** What a program does by the audit's own table, or what starting a file comes to. */
export interface Deed {
  readonly kind: "deed";
  readonly effect: EffectKind;
  readonly target: ByteString;
  readonly how?: readonly How[] | undefined;
  readonly text?: ByteString | undefined;
  /** A check of certificates or signatures is off. */
  readonly insecure?: boolean | undefined;
  /** The file that it runs or installs. */
  readonly from?: ByteString | undefined;
  /** For a package: the URL that its file came from. */
  readonly source?: ByteString | undefined;
}

/** In the analysis: what a URL gave is put to use, or is left behind as the script ends. */
export interface DownloadUse {
  readonly kind: "download-use";
  readonly url: ByteString;
  readonly isVerified: boolean;
}

/** In the analysis: a command does this with values of the script's own, and that is no effect. */
export interface OwnUse {
  readonly kind: "own-use";
  readonly effect: "write" | "remove" | "run";
}

/** The analysis could not look into something. */
export interface Limit {
  readonly kind: "not-followed" | "cut-short" | "syntax-error";
  readonly subject: ByteString;
  readonly reason: string;
  /** The code, or the command that runs it. */
  readonly text?: ByteString | undefined;
}

/** What a script did, with no opinion on it. Paths are resolved and absolute. */
export type Fact =
  | Remark
  | Change
  | FileUse
  | ModeChange
  | Link
  | StrayEntry
  | ProgramRun
  | MemberRun
  | Assignment
  | DownloadUse
  | Deed
  | OwnUse
  | Limit;
