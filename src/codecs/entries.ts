import type { ByteString } from "../core/bytes.js";
import type { Content } from "../core/content.js";
import type { Fault } from "./fault.js";

export type ArchiveFormat = "tar" | "zip" | "cpio" | "ar" | "rpm";

/** One item of an archive, exactly as the archive states it. Nothing here has been judged yet. */
export interface Entry {
  readonly name: ByteString;
  readonly type: "file" | "directory" | "symlink" | "link" | "special";
  readonly mode: number;
  readonly mtime: number | undefined;
  readonly content: Content;
  /** Where a symbolic or hard link points. */
  readonly target: ByteString;
  readonly damage?: Fault["damage"] | undefined;
  /** Set if the content is stored in a way that is not read, such as "an encrypted zip entry". */
  readonly unreadable?: string | undefined;
}

export interface Listing<Item extends Entry = Entry> {
  readonly format: ArchiveFormat;
  readonly entries: readonly Item[];
  /** Where the archive lies in the content that was given. */
  readonly start: number;
  readonly end: number;
  /** Damage to the archive's structure, by which entries may have been lost. */
  readonly fault?: Fault | undefined;
  /** Why the real programs would not all make these entries of it. It completes the sentence "The archive has ...". */
  readonly ambiguity?: string | undefined;
  /** Set, with no entries, if the archive is valid but stored in a way that is not read. */
  readonly unreadable?: string | undefined;
}

const UNIX_TYPES: Readonly<Record<number, Entry["type"]>> = { 4: "directory", 8: "file", 10: "symlink" };

/** The type that the high bits of a Unix mode give. */
export function typeOfMode(mode: number): Entry["type"] {
  return UNIX_TYPES[(mode >> 12) & 15] ?? "special";
}

/** A time that a file system can hold. */
export function usableTime(seconds: number | undefined): number | undefined {
  return seconds !== undefined && seconds >= 0 && seconds < 2 ** 33 ? Math.floor(seconds) : undefined;
}

/** A field that ends at its first NUL, if it has one. */
export function textAt(bytes: Buffer, start = 0, length = bytes.length): ByteString {
  const field = bytes.subarray(start, start + length);
  const end = field.indexOf(0);
  return field.toString("latin1", 0, end < 0 ? length : end);
}
