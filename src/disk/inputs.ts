import { closeSync, openSync, readdirSync, statSync } from "node:fs";
import type { Input } from "../core/archive.js";
import { type ByteString, decodeText, encodeText } from "../core/bytes.js";
import { SafesharError } from "../core/errors.js";
import { Budget, type Limits } from "../core/limits.js";
import { readAll } from "./descriptors.js";
import { causeOf, systemPath } from "./system.js";

export const STANDARD_INPUT = "(standard input)";

/** Reads what a command line names. `-` is standard input, and a folder means the files directly in it. */
export function readInputs(names: readonly string[], limits?: Limits): Input[] {
  const budget = new Budget(0, limits);
  let left = budget.max.inputBytes;
  return names.flatMap(expand).map((path) => {
    const bytes = read(path, left);
    if (!bytes) throw budget.exceeded("inputBytes");
    left -= bytes.length;
    return { name: shown(path), bytes };
  });
}

/** Reads a list that an option names, such as that of `-T`. */
export function readList(name: string): Buffer {
  const bytes = read(encodeText(name), 2 ** 28);
  if (!bytes) throw new SafesharError("unreadable", `'${name}' is too large to be a list of names`);
  return bytes;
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

function read(path: ByteString, most: number): Buffer | undefined {
  return attempt(path, () => {
    if (path === "-") return readAll(0, most);
    const descriptor = openSync(systemPath(path), "r");
    try {
      return readAll(descriptor, most);
    } finally {
      closeSync(descriptor);
    }
  });
}

function attempt<Result>(path: ByteString, call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    throw new SafesharError("unreadable", `cannot read '${shown(path)}': ${causeOf(error)}`);
  }
}

function shown(path: ByteString): string {
  return path === "-" ? STANDARD_INPUT : decodeText(path);
}
