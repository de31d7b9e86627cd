import { readdirSync, statSync } from "node:fs";
import type { OpenInput } from "../core/archive.js";
import { type ByteString, decodeText, encodeText } from "../core/bytes.js";
import type { Content } from "../core/content.js";
import { SafesharError } from "../core/errors.js";
import { Storage } from "./storage.js";
import { causeOf, systemPath } from "./system.js";

export const STANDARD_INPUT = "(standard input)";
const LONGEST_LIST = 2 ** 28;

/** Opens what a command line names. `-` is standard input, and a folder means the files directly in it. */
export function openInputs(names: readonly string[], storage: Storage): OpenInput[] {
  return names.flatMap(expand).map((path) => ({ name: shown(path), content: open(path, storage) }));
}

/** Opens one file, whatever its name. */
export function openPath(path: string | Buffer, name: string, storage: Storage): Content {
  return attempt(encodeText(name), () => storage.open(path, name));
}

/** Reads a list that an option names, such as that of `-T`. */
export function readList(name: string): Buffer {
  const storage = new Storage({ limits: { inputBytes: LONGEST_LIST, memoryBytes: 4 * LONGEST_LIST } });
  try {
    return readWhole(name, storage);
  } catch (error) {
    if (!(error instanceof SafesharError) || error.code !== "limit") throw error;
    throw new SafesharError("unreadable", `'${name}' is too large to be a list of names`);
  }
}

/** Reads a file that an option names, within the limits of `storage`. `-` is standard input. */
export function readWhole(name: string, storage: Storage): Buffer {
  return open(encodeText(name), storage).bytes();
}

function expand(name: string): ByteString[] {
  const path = encodeText(name);
  if (name === "-" || !attempt(path, () => statSync(name).isDirectory())) return [path];
  const prefix = path.endsWith("/") ? path : `${path}/`;
  const files = attempt(path, () => readdirSync(name, "latin1"))
    .filter((entry) => !entry.startsWith("."))
    .sort()
    .map((entry) => prefix + entry)
    .filter((file) => attempt(file, () => statSync(systemPath(file), { throwIfNoEntry: false })?.isFile()));
  if (files.length > 0) return files;
  const advice = "'check' and 'extract --recursive' look in the folders below";
  throw new SafesharError("no-archive", `'${name}' is a folder with no files in it; ${advice}`);
}

function open(path: ByteString, storage: Storage): Content {
  return attempt(path, () => (path === "-" ? storage.drain(0) : storage.open(systemPath(path), shown(path))));
}

function attempt<Result>(path: ByteString, call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    if (error instanceof SafesharError) throw error;
    throw new SafesharError("unreadable", `cannot read '${shown(path)}': ${causeOf(error)}`);
  }
}

function shown(path: ByteString): string {
  return path === "-" ? STANDARD_INPUT : decodeText(path);
}
