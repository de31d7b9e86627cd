import type { ByteString } from "../../core/bytes.js";
import type { How } from "../../core/effects.js";
import { baseName } from "../../core/names.js";
import type { Action } from "../../sandbox/actions.js";
import { WILDCARD } from "../../sandbox/wildcard.js";
import { downloads, effects, fileOf, isUrl, named, writes } from "./builders.js";
import type { CommandLine } from "./command-line.js";
import { looking, type Programs } from "./program.js";

// What all package managers share. A manager's own index and cache are not listed, so refreshing them only looks.

const PACKAGE_FILE = /\.(?:deb|rpm|apk|ipk|pkg|snap|flatpak|gem|whl|t[gbx]z|tar\.\w+)$/;

function installsOne(word: ByteString, how?: How): Action[] {
  const isFile = PACKAGE_FILE.test(word);
  const name = effects("package", [isFile ? baseName(word) : word], how);
  if (!isUrl(word)) return isFile || /^\.{0,2}\//.test(word) ? [{ does: "install", path: word }, ...name] : name;
  // The manager keeps the download in a temporary place of its own.
  const path = `/tmp/${WILDCARD}/${fileOf(word)}`;
  return [...downloads(word, path), { does: "install", path }, ...name];
}

/** With no name that is known, the package is `*`. */
export function installs(words: readonly (ByteString | undefined)[], how?: "update"): Action[] {
  return named(words).flatMap((word) => installsOne(word, how));
}

export function uninstalls(words: readonly ByteString[]): Action[] {
  return effects("package", named(words), "remove");
}

export const INSTALL = ({ operands }: CommandLine): Action[] => installs(operands);
export const UPDATE = ({ operands }: CommandLine): Action[] => installs(operands, "update");
export const REMOVE = ({ operands }: CommandLine): Action[] => uninstalls(operands);

/** A manager's sub-commands, each as a list of names. */
export function verbs(install: string, update: string, remove: string, look: string, lookOptions = ""): Programs {
  const all = { [install]: INSTALL, [update]: UPDATE, [remove]: REMOVE, [look]: looking(lookOptions) };
  return Object.fromEntries(Object.entries(all).filter(([names]) => names !== ""));
}

/** Adds a repository, whose file in `folder` may be a download itself. */
export function addsSource(folder: ByteString, sources: readonly ByteString[]): Action[] {
  const url = sources.flatMap((source) => source.split(" ")).find(isUrl);
  return [...effects("download", [url]), ...writes([`${folder}/${url?.endsWith(".repo") ? fileOf(url) : WILDCARD}`])];
}
