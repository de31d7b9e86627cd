import * as fs from "node:fs";
import type { ByteString } from "../core/bytes.js";
import { parentOf, protectedReason, RESERVED_PREFIX, unsafeReason } from "../core/names.js";
import { CREATE_NEW, writeAll } from "./descriptors.js";
import { readRegularFile } from "./folder.js";
import { SYNC_FLAGS } from "./sync.js";
import { systemPath } from "./system.js";

/** In the work folder, beside the staged files. The policy refuses this prefix to every member. */
export const JOURNAL = `${RESERVED_PREFIX}-journal`;

/** A place in the destination, and the identity of the file that may be taken from it. */
export interface Target {
  readonly path: ByteString;
  readonly was?: string | undefined;
}

/** What a commit does besides moving its staged files to free places. The staged tree itself lists those. */
export interface CommitJournal {
  readonly version: 1;
  /** Whether the staged files were synced, and so can be trusted after a power cut. */
  readonly synced: boolean;
  readonly removed: readonly Target[];
  readonly replaced: readonly (Target & { readonly backup?: Target | undefined })[];
}

/** It differs once a file is edited or exchanged, but not when the file gains or changes a name. */
export function identityOf({ ino, size, mtimeNs }: fs.BigIntStats): string {
  return `${ino}:${size}:${mtimeNs}`;
}

/** Gives the seal. */
export function writeJournal(work: ByteString, journal: CommitJournal): string {
  const place = systemPath(work + JOURNAL);
  const descriptor = fs.openSync(place, CREATE_NEW | (journal.synced ? SYNC_FLAGS : 0), 0o600);
  try {
    writeAll(descriptor, Buffer.from(JSON.stringify(journal)));
  } finally {
    fs.closeSync(descriptor);
  }
  return sealOf(fs.lstatSync(place, { bigint: true }));
}

/** No archiver can set a file's number or its time of change, so a journal that was unpacked, copied or edited differs. */
export function sealOf({ ino, ctimeNs }: fs.BigIntStats): string {
  return `${ino.toString(36)}_${ctimeNs.toString(36)}`;
}

/** Gives nothing for a journal that this version would not have written. */
export function readJournal(work: ByteString): CommitJournal | undefined {
  try {
    const journal: CommitJournal = JSON.parse(readRegularFile(systemPath(work + JOURNAL)).toString());
    const isSound = ({ path, backup }: CommitJournal["replaced"][number]): boolean =>
      isOrdinary(path) && (!backup || (isOrdinary(backup.path) && parentOf(backup.path) === parentOf(path)));
    return journal.version === 1 && journal.removed.every(isSound) && journal.replaced.every(isSound)
      ? journal
      : undefined;
  } catch {
    return undefined;
  }
}

function isOrdinary(path: unknown): boolean {
  return typeof path === "string" && !unsafeReason(path) && !protectedReason(path);
}
