import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { SafesharError } from "../core/errors.js";
import { RESERVED_PREFIX } from "../core/names.js";
import { CREATE_NEW, writeAll } from "./descriptors.js";
import { causeOf } from "./system.js";

/** Writes a file that the user named, whole or not at all. A device or a pipe is simply written to. */
export async function replaceFile(name: string, chunks: Iterable<Buffer>): Promise<void> {
  try {
    const existing = fs.statSync(name, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) writeChunks(fs.openSync(name, "w"), chunks);
    else if (existing) writeThenRename(fs.realpathSync.native(name), existing.mode & 0o777, chunks);
    else writeThenRename(name, 0o666, chunks);
  } catch (error) {
    if (error instanceof SafesharError) throw error;
    throw new SafesharError("write-failed", `cannot write '${name}': ${causeOf(error)}`);
  }
}

/** The first bytes of a regular file; nothing if there is none, or it cannot be read. */
export function peek(name: string, length: number): Buffer | undefined {
  let descriptor: number | undefined;
  try {
    if (!fs.statSync(name).isFile()) return undefined;
    descriptor = fs.openSync(name, "r");
    const start = Buffer.alloc(length);
    return start.subarray(0, fs.readSync(descriptor, start));
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

function writeThenRename(name: string, mode: number, chunks: Iterable<Buffer>): void {
  const folder = fs.mkdtempSync(join(dirname(name), `${RESERVED_PREFIX}-new-`));
  try {
    writeChunks(fs.openSync(join(folder, "file"), CREATE_NEW, mode), chunks);
    fs.renameSync(join(folder, "file"), name);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

function writeChunks(descriptor: number, chunks: Iterable<Buffer>): void {
  try {
    for (const chunk of chunks) writeAll(descriptor, chunk);
  } finally {
    fs.closeSync(descriptor);
  }
}
