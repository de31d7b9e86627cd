import type { Origin } from "./archive.js";
import type { ByteString } from "./bytes.js";
import type { Effect, Grade, NotFollowed } from "./effects.js";
import type { Finding, FindingCode } from "./findings.js";
import type { HashKind } from "./platform.js";
import type { PartSet, Posting } from "./provenance.js";

export type CheckKind = "size" | "lines" | "words" | "sum" | "cksum" | HashKind | FormatCheckKind;
/** A checksum that only the reader of one format takes: of VMS records, or of a file in yEnc, BinHex or btoa. */
export type FormatCheckKind = "vms-checksum" | "crc32" | "crc16" | "btoa";

/** One comparison, made by the archive itself, of a member with a value that the archive declares. */
export interface Check {
  readonly kind: CheckKind;
  readonly declared: string;
  readonly actual: string;
  readonly passed: boolean;
}

export type CheckState = "verified" | "unchecked" | "failed" | "incomplete";

export interface Member {
  /** The exact bytes of the path, relative to the destination; absolute only for a withheld member outside it. */
  readonly path: ByteString;
  /** The path as text. It must be escaped before it is shown. */
  readonly name: string;
  readonly type: "file" | "directory" | "symlink" | "special";
  /** As the archive set it, special bits included. The policy masks it. */
  readonly mode: number;
  /** Seconds since 1970, if the archive set a time. */
  readonly mtime?: number | undefined;
  /**
   * Empty unless this is a file. It may share memory with the input, so it must not be changed.
   * A large one is read when it is asked for, and one of over 2 GB can be had only through `stream`.
   */
  readonly content: Buffer;
  /** In bytes. */
  readonly size: number;
  /** The content in pieces, in flat memory. */
  stream(): ReadableStream<Uint8Array>;
  /** Where a symbolic link points. */
  readonly target?: ByteString | undefined;
  /** True if that lies in the fake host's home or working folder, which no real host has. */
  readonly isTargetMadeUp?: boolean | undefined;
  /** True if the archive only adds to this file, and would have kept what an existing one held. */
  readonly isAppended?: boolean | undefined;
  readonly check: CheckState;
  readonly checks: readonly Check[];
  /** Set if the member must never be written: the code of the finding that says why. */
  readonly withheld?: FindingCode | undefined;
  /** True if the content was salvaged from a damaged copy and is not exact. */
  readonly approximate?: boolean | undefined;
  /** The patches that made or changed it, in order. Its checks are those of the file before them. */
  readonly patches?: readonly string[] | undefined;
  /** The input that it came from. */
  readonly input?: string | undefined;
  /** The command that first wrote it. */
  readonly origin?: Origin | undefined;
}

export interface TraceEntry {
  readonly input: string;
  readonly line: number;
  /** The command with its words resolved. */
  readonly command: string;
  readonly conditional: boolean;
}

/** A script with a payload. Every text is its own claim. */
export interface Installer {
  readonly input: string;
  /** The name that it declares, or else the title that it prints. */
  readonly label?: string | undefined;
  readonly generator?: string | undefined;
  /** Such as `gzip`; empty if the payload is not compressed. */
  readonly compression: readonly string[];
  /** The bytes of the script with its payload. */
  readonly size: number;
  /** How many files it unpacks, and their bytes. */
  readonly files: number;
  readonly unpackedSize: number;
  /** One of each kind that covers its files, a failure first. */
  readonly checks: readonly Check[];
  /** What it would run once it is unpacked. */
  readonly startup?: string | undefined;
  /** What it would show before it asks the user to accept. */
  readonly licence?: string | undefined;
}

/** What some archives would unpack, and what else they would do. */
export interface Inspection {
  /** A label taken from the archive's own banner. It steers nothing. */
  readonly generator?: string | undefined;
  /** In the order in which they were made; a folder comes before what it holds. */
  readonly members: readonly Member[];
  readonly findings: readonly Finding[];
  /** What running them would do to a machine, the gravest kind first. */
  readonly effects?: readonly Effect[];
  /** What the search for effects could not look into. */
  readonly notFollowed?: readonly NotFollowed[] | undefined;
  /** How far a run could reach. Absent if effects were not sought. */
  readonly grade?: Grade | undefined;
  /** The messages that the inputs came in. */
  readonly postings?: readonly Posting[] | undefined;
  /** With the option `describe`. */
  readonly sets?: readonly PartSet[] | undefined;
  readonly installers?: readonly Installer[] | undefined;
  /** Present on request. */
  readonly trace?: readonly TraceEntry[] | undefined;
}

export function checkState(checks: readonly Check[], damage?: "failed" | "incomplete"): CheckState {
  if (damage) return damage;
  if (checks.length === 0) return "unchecked";
  return checks.every((check) => check.passed) ? "verified" : "failed";
}
