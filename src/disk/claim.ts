import * as fs from "node:fs";
import type { ByteString } from "../core/bytes.js";
import { RESERVED_PREFIX } from "../core/names.js";
import { CREATE_NEW, writeAll } from "./descriptors.js";
import { readRegularFile } from "./folder.js";
import { errorCode, succeeds, systemPath } from "./system.js";
import { isStopped, LONGEST_MOVE_MS, ownerState, parseWorkFolder, type WorkFolder } from "./work-folder.js";

/** In the work folder. It lists the names at the top of the destination below which the commit is moving files. */
export const CLAIM = `${RESERVED_PREFIX}-claim`;

/** How long one other run is waited for. Moving files into place takes far less. */
const PATIENCE_MS = 5000;
const LONGEST_PAUSE_MS = 50;

/**
 * Waits until no other run is moving files below these names, and keeps others off them for as long as `work` is there.
 * Each run writes its claim before it reads the others, so of two that begin together at least one sees the other.
 * It then withdraws, and tries again after a random pause. Both folders end in a slash.
 */
export async function claim(root: ByteString, work: ByteString, paths: readonly ByteString[], signal?: AbortSignal) {
  // A file system may take names that differ in case for one.
  const names = new Set(paths.map((path) => (path.split("/", 1)[0] as string).toLowerCase()));
  const firstSeen = new Map<string, number>();
  for (;;) {
    const descriptor = fs.openSync(systemPath(work + CLAIM), CREATE_NEW, 0o600);
    try {
      writeAll(descriptor, Buffer.from(JSON.stringify([...names])));
    } finally {
      fs.closeSync(descriptor);
    }
    const rival = workFoldersIn(root).find((other) => `${root}${other.name}/` !== work && holdsAny(root, other, names));
    if (!rival) return;
    fs.unlinkSync(systemPath(work + CLAIM));
    const since = firstSeen.get(rival.name) ?? Date.now();
    firstSeen.set(rival.name, since);
    if (isStopped(rival) || Date.now() - since > PATIENCE_MS)
      throw new Error(`another run (process ${rival.pid}) is writing there, so try again when it has ended`);
    await new Promise((resolve) => setTimeout(resolve, Math.random() * LONGEST_PAUSE_MS));
    signal?.throwIfAborted();
  }
}

/** For a work folder that must stay, though its run moves nothing more. */
export function withdrawClaim(work: ByteString): void {
  succeeds(() => fs.unlinkSync(systemPath(work + CLAIM)));
}

function workFoldersIn(root: ByteString): WorkFolder[] {
  try {
    return fs.readdirSync(systemPath(root), "latin1").flatMap((name) => parseWorkFolder(name) ?? []);
  } catch (error) {
    // A drop folder can be written to and not listed.
    if (errorCode(error) === "EACCES") return [];
    throw error;
  }
}

function holdsAny(root: ByteString, other: WorkFolder, names: ReadonlySet<ByteString>): boolean {
  const state = ownerState(other);
  if (state === "dead" || other.becomes) return false;
  const folder = fs.lstatSync(systemPath(root + other.name), { throwIfNoEntry: false });
  // It has just been sealed or removed, and the next look shows which.
  if (!folder) return true;
  if (!folder.isDirectory() || (state === "unknown" && Date.now() - folder.ctimeMs > LONGEST_MOVE_MS)) return false;
  try {
    const claimed: ByteString[] = JSON.parse(readRegularFile(systemPath(`${root}${other.name}/${CLAIM}`)).toString());
    return claimed.some((name) => names.has(name));
  } catch (error) {
    if (errorCode(error) === "ENOENT") return !fs.existsSync(systemPath(root + other.name));
    // Another user's folder shows only its name. A claim that is half written may be for anything.
    return errorCode(error) !== "EACCES" || other.seal !== undefined;
  }
}
