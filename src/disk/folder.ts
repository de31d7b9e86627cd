import * as fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { type ByteString, quote } from "../core/bytes.js";
import { Content, PIECE } from "../core/content.js";
import { SafesharError } from "../core/errors.js";
import type { Destination, Existing } from "../policy/types.js";
import { fill } from "./descriptors.js";
import { asPrefix, causeOf, isRefusedName, systemPath } from "./system.js";

/** The numbers by which Linux names FAT, exFAT, NTFS and SMB. */
const WINDOWS_FILE_SYSTEMS = [0x4d44, 0x2011bab0, 0x5346544e, 0x7366746e, 0x517b, 0xff534d42, 0xfe534d42];

/** A real folder, which need not exist yet, as the policy sees it. Nothing here writes. */
export class Folder implements Destination {
  readonly exists: boolean;
  /** With links resolved: the folder itself, or else the nearest one above it that exists. */
  private readonly nearest: string;
  private readonly prefix: ByteString;
  private readonly home: ByteString | undefined;
  private folds: boolean | undefined;
  private windows: boolean | undefined;

  /** `hidden` are files that count as absent, since the commit will remove them. */
  constructor(
    readonly name: string,
    private readonly hidden?: ReadonlySet<ByteString>,
  ) {
    const { nearest, missing } = locate(name);
    this.nearest = nearest;
    this.exists = missing.length === 0;
    this.prefix = asPrefix(join(nearest, ...missing));
    this.home = homePrefix();
  }

  look(path: ByteString): Existing | undefined {
    if (!this.exists || this.hidden?.has(path)) return undefined;
    return this.attempt(path, (place) => {
      const stats = lookUp(place);
      if (!stats) return undefined;
      const target = stats.isSymbolicLink() ? fs.readlinkSync(place, "latin1") : undefined;
      return { type: typeOf(stats), mode: stats.mode & 0o7777, size: stats.size, mtime: stats.mtimeMs / 1000, target };
    });
  }

  /** A large file is opened anew for each piece, so there is nothing to close. It must not change meanwhile. */
  read(path: ByteString): Content {
    const open = <Result>(use: (descriptor: number, stats: fs.Stats) => Result): Result =>
      this.attempt(path, (place) => withRegularFile(place, use));
    return open((descriptor, first) => {
      if (first.size <= PIECE) return Content.of(fill(descriptor, Buffer.allocUnsafe(first.size)));
      const read = (start: number, end: number): Buffer =>
        open((again, { ino, size, mtimeMs }) => {
          const bytes = fill(again, Buffer.allocUnsafeSlow(end - start), start);
          const isSame = ino === first.ino && size === first.size && mtimeMs === first.mtimeMs;
          if (!isSame || bytes.length < end - start) throw new Error("it has changed");
          return bytes;
        });
      return Content.inStore({ read }, 0, first.size);
    });
  }

  fromHome(path: ByteString): ByteString | undefined {
    const full = this.prefix + path;
    const inside = this.home !== undefined && full.slice(0, this.home.length).toLowerCase() === this.home;
    return inside ? full.slice(this.home.length) : undefined;
  }

  foldsNames(): boolean {
    this.folds ??= this.hasWindowsNames() || (ignoresCase(this.nearest) ?? process.platform === "darwin");
    return this.folds;
  }

  hasWindowsNames(): boolean {
    this.windows ??= process.platform === "win32" || WINDOWS_FILE_SYSTEMS.includes(fileSystemType(this.nearest));
    return this.windows;
  }

  keepsModes(): boolean {
    return process.platform !== "win32";
  }

  needsUtf8(): boolean {
    return process.platform === "darwin";
  }

  private attempt<Result>(path: ByteString, call: (place: string | Buffer) => Result): Result {
    try {
      return call(systemPath(this.prefix + path));
    } catch (error) {
      throw new SafesharError("unreadable", `cannot read ${quote(path)} in '${this.name}': ${causeOf(error)}`);
    }
  }
}

/** The nearest folder that exists, with links resolved, and the names that are still to be made below it. */
export function locate(name: string): { nearest: string; missing: string[] } {
  if (name === "") throw new SafesharError("usage", "the name of the destination is empty");
  const missing: string[] = [];
  for (let place = name; ; place = dirname(place)) {
    const nearest = resolveFolder(place, name);
    // In `gone/../here`, what is left over may exist after all.
    if (nearest) return missing.includes("..") ? locate(resolve(nearest, ...missing)) : { nearest, missing };
    if (basename(place) !== ".") missing.unshift(basename(place));
  }
}

/** Gives nothing for a place that is missing but has a parent. That is the usual case, so it costs no exception. */
function resolveFolder(place: string, name: string): string | undefined {
  try {
    if (place !== dirname(place) && !fs.statSync(place, { throwIfNoEntry: false })) return undefined;
    // The slash makes a file fail with "not a directory".
    return fs.realpathSync.native(`${place}/`);
  } catch (error) {
    throw new SafesharError("write-failed", `cannot use '${name}' as a folder: ${causeOf(error)}`);
  }
}

export function readRegularFile(place: string | Buffer): Buffer {
  return withRegularFile(place, (descriptor, { size }) => {
    if (size > 2 ** 31) throw new Error("file too large");
    return fs.readFileSync(descriptor);
  });
}

/** It neither follows a link nor waits on a pipe that has taken the file's place. */
function withRegularFile<Result>(place: string | Buffer, use: (descriptor: number, stats: fs.Stats) => Result): Result {
  const { O_RDONLY, O_NOFOLLOW, O_NONBLOCK } = fs.constants;
  const descriptor = fs.openSync(place, O_RDONLY | O_NOFOLLOW | O_NONBLOCK);
  try {
    const stats = fs.fstatSync(descriptor);
    if (!stats.isFile()) throw new Error("it is not a regular file");
    return use(descriptor, stats);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Nothing is there under a name that the file system refuses. The commit withholds the member. */
function lookUp(place: string | Buffer): fs.Stats | undefined {
  try {
    return fs.lstatSync(place, { throwIfNoEntry: false });
  } catch (error) {
    if (isRefusedName(error)) return undefined;
    throw error;
  }
}

/** In lower case, since the file system may ignore case. */
function homePrefix(): ByteString | undefined {
  let home: string | undefined;
  try {
    home = process.env.HOME || process.getBuiltinModule("node:os").homedir();
    home = fs.realpathSync.native(home);
  } catch {
    // A home folder that cannot be resolved is compared as it is spelled.
  }
  return home === undefined ? undefined : asPrefix(home).toLowerCase();
}

export function typeOf(stats: fs.Stats): Existing["type"] {
  if (stats.isFile()) return "file";
  if (stats.isDirectory()) return "directory";
  return stats.isSymbolicLink() ? "symlink" : "special";
}

function fileSystemType(folder: string): number {
  try {
    return fs.statfsSync(folder).type;
  } catch {
    return 0;
  }
}

/**
 * Looks for the folder under another case, as a dry run may not write a probe.
 * A wrong "no" is safe: staging creates each file exclusively, so twins then fail the whole commit.
 */
function ignoresCase(folder: string): boolean | undefined {
  const name = basename(folder);
  const other = name === name.toUpperCase() ? name.toLowerCase() : name.toUpperCase();
  if (other === name) return folder === dirname(folder) ? undefined : ignoresCase(dirname(folder));
  try {
    return fs.lstatSync(join(dirname(folder), other), { throwIfNoEntry: false })?.ino === fs.lstatSync(folder).ino;
  } catch {
    return undefined;
  }
}
