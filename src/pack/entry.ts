import type { ByteString } from "../core/bytes.js";

/** A file or folder to be packed. */
export interface PackEntry {
  /** Relative, with no empty, `.` or `..` component. */
  readonly path: ByteString;
  /** Permission bits only. */
  readonly mode: number;
  /** Whole seconds since 1970. */
  readonly mtime: number;
  /** Absent for a folder. */
  readonly content?: Buffer | undefined;
}

/** The folders above a path, outermost first. */
export function ancestorsOf(path: ByteString): ByteString[] {
  return Array.from(path.matchAll(/\//g), (slash) => path.slice(0, slash.index));
}

/** By byte, whatever the locale, with each folder directly before what it holds. */
export function sortEntries(entries: readonly PackEntry[]): PackEntry[] {
  return entries
    .map((entry) => ({ entry, key: entry.path.replaceAll("/", "\0") }))
    .sort((a, b) => (a.key < b.key ? -1 : 1))
    .map(({ entry }) => entry);
}
