import {
  constants,
  type Dirent,
  existsSync,
  lstatSync,
  readdirSync,
  realpathSync,
  type Stats,
  statSync,
} from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { type ByteString, decodeText, encodeText } from "../core/bytes.js";
import type { Content } from "../core/content.js";
import { SafesharError } from "../core/errors.js";
import { peek } from "./file.js";
import { Storage } from "./storage.js";
import { causeOf, systemPath } from "./system.js";

const VERSION_CONTROL = new Set([".git", ".hg", ".svn"]);

export interface FoundFile {
  /** The exact bytes of its path, beginning as the user's argument did. */
  readonly path: ByteString;
  readonly size: number;
  /** Why it cannot be read. It may then be a folder. */
  readonly failure?: string | undefined;
}

export interface Walk {
  /** The nearest folder that holds all the paths, as an absolute path. */
  readonly root: string;
  /** The regular files, each once, sorted by path. */
  readonly files: readonly FoundFile[];
  /** The links, devices and pipes that were passed over. */
  readonly passedOver: readonly ByteString[];
}

/** Finds the files under some paths. A link is followed only if it is one of `paths`. `skip` names our own output. */
export function walk(paths: readonly string[], skip: readonly string[]): Walk {
  const seen = new Set(skip.flatMap(realPathIfAny));
  const files: FoundFile[] = [];
  const folders: string[] = [];
  const passedOver: ByteString[] = [];
  for (const argument of paths) {
    const stats = statArgument(argument);
    folders.push(stats.isDirectory() ? resolve(argument) : dirname(resolve(argument)));
    const real = realpathSync.native(argument, "latin1");
    const pending: Entry[] = [{ path: join(encodeText(argument)), real, kind: stats }];
    for (let entry = pending.pop(); entry; entry = pending.pop()) {
      if (seen.has(entry.real)) continue;
      seen.add(entry.real);
      try {
        if (entry.kind.isDirectory()) for (const child of childrenOf(entry)) pending.push(child);
        else if (entry.kind.isFile()) files.push({ path: entry.path, size: lstatSync(systemPath(entry.real)).size });
        else passedOver.push(entry.path);
      } catch (error) {
        files.push({ path: entry.path, size: 0, failure: cannotRead(entry.path, error) });
      }
    }
  }
  files.sort((a, b) => (a.path < b.path ? -1 : 1));
  return { root: folders.reduce(commonFolder), files, passedOver };
}

/** Opens a file that the walk found. It does not wait if a pipe has taken the file's place since. */
export function openFound(path: ByteString, storage: Storage): Content {
  try {
    return storage.open(systemPath(path), decodeText(path), constants.O_RDONLY | constants.O_NONBLOCK);
  } catch (error) {
    throw error instanceof SafesharError ? error : new SafesharError("unreadable", cannotRead(path, error));
  }
}

/** The bytes of a regular file, read only as far as they are wanted; nothing if there is no such file to read. */
export function piecesOfFile(path: string): Iterable<Buffer> | undefined {
  return peek(path, 1) && readPieces(path);
}

function* readPieces(path: string): Generator<Buffer, void, undefined> {
  const storage = new Storage({ limits: { inputBytes: Number.MAX_SAFE_INTEGER } });
  try {
    yield* openFound(encodeText(path), storage).pieces();
  } finally {
    storage.close();
  }
}

export function exists(path: ByteString): boolean {
  return existsSync(systemPath(path));
}

/** Whether `path` is `folder` or lies under it, judged by their names alone. */
export function isWithin(path: string, folder: string): boolean {
  return relative(folder, path).split(sep, 1)[0] !== "..";
}

interface Entry {
  readonly path: ByteString;
  readonly real: ByteString;
  readonly kind: Pick<Dirent, "isDirectory" | "isFile">;
}

function childrenOf({ path, real }: Entry): Entry[] {
  return readdirSync(systemPath(real), { withFileTypes: true, encoding: "latin1" })
    .filter((kind) => !(kind.isDirectory() && VERSION_CONTROL.has(kind.name)))
    .map((kind) => ({ path: join(path, kind.name), real: join(real, kind.name), kind }));
}

function statArgument(argument: string): Stats {
  let stats: Stats;
  try {
    stats = statSync(argument);
  } catch (error) {
    throw new SafesharError("unreadable", cannotRead(encodeText(argument), error));
  }
  if (stats.isDirectory() || stats.isFile()) return stats;
  throw new SafesharError("usage", `'${argument}' is neither a folder nor a regular file`);
}

function realPathIfAny(path: string): ByteString[] {
  try {
    return [realpathSync.native(path, "latin1")];
  } catch {
    return [];
  }
}

function commonFolder(first: string, second: string): string {
  let folder = first;
  while (!isWithin(second, folder)) folder = dirname(folder);
  return folder;
}

function cannotRead(path: ByteString, error: unknown): string {
  return `cannot read '${decodeText(path)}': ${causeOf(error)}`;
}
