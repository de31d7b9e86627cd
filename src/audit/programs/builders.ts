import type { ByteString } from "../../core/bytes.js";
import type { EffectKind, How } from "../../core/effects.js";
import type { Action, ProgramCall } from "../../sandbox/actions.js";
import { isBlank, startsAnywhere, WILDCARD } from "../../sandbox/wildcard.js";

// Short ways to make actions. Each passes over a word that is missing or empty.

type Words = readonly (ByteString | undefined)[];

const LONGEST_COMMAND = 100;

export function isOneOf(word: ByteString | undefined, list: string): boolean {
  return word !== undefined && list.split(" ").includes(word);
}

/** Whether anything is known of the word. */
export function isNamed(word: ByteString | undefined): word is ByteString {
  return Boolean(word) && !isBlank(word ?? "");
}

/** Beside names that are known, a word that is wholly unknown is more likely a variable of options. */
export function named(words: Words): ByteString[] {
  const known = words.filter(isNamed);
  return known.length > 0 ? known : [WILDCARD];
}

export function effects(effect: EffectKind, targets: Words, how?: How): Action[] {
  return targets.flatMap((target) => (target ? { does: "effect", effect, target, ...(how && { how: [how] }) } : []));
}

export function unknown({ name, args }: ProgramCall): Action[] {
  return [{ does: "effect", effect: "unknown", target: name, ...(args.length > 0 && { text: args.join(" ") }) }];
}

/** An effect of the kind `system`, which is named by the command itself. */
export function changesSystem({ name, args }: ProgramCall): Action[] {
  const command = [name, ...args.filter(Boolean)].join(" ");
  return effects("system", [command.length > LONGEST_COMMAND ? command.slice(0, LONGEST_COMMAND) + WILDCARD : command]);
}

export function reads(paths: Words): Action[] {
  return paths.flatMap((path) => (path && path !== "-" ? { does: "read", path } : []));
}

export function writes(paths: Words, how?: "append" | "edit"): Action[] {
  return paths.flatMap((path) => (path ? { does: "write", path, ...(how && { how }) } : []));
}

export function edits(path: ByteString | undefined): Action[] {
  return writes([path], "edit");
}

/** Writes what it makes of each input to one place. */
export function converts(inputs: Words, path: ByteString = "-"): Action[] {
  return inputs.flatMap((from) => (from ? { does: "write", path, from } : []));
}

export function makesFolders(paths: Words): Action[] {
  return paths.flatMap((path) => (path ? { does: "make-folder", path } : []));
}

export function removes(paths: Words, recursive = false): Action[] {
  return paths.flatMap((path) => (path ? { does: "remove", path, ...(recursive && { recursive }) } : []));
}

export function setsMode(paths: Words, mode?: ByteString, recursive = false): Action[] {
  return paths.flatMap((path) =>
    path ? { does: "set-mode", path, ...(mode && { mode }), ...(recursive && { recursive }) } : [],
  );
}

export function verifies(paths: Words): Action[] {
  return paths.flatMap((path) => (path ? { does: "verify", path } : []));
}

export function prints(text: ByteString): Action[] {
  return [{ does: "print", text }];
}

type Manner = Omit<Action & { does: "start" }, "does" | "words">;

export function starts(words: readonly ByteString[], manner: Manner = {}): Action[] {
  return words.length > 0 ? [{ does: "start", words, ...manner }] : [];
}

export function shell(command: ByteString | undefined, manner: Manner = {}): Action[] {
  return command ? starts(["sh", "-c", command], manner) : [];
}

/** The words of a command that is started in another folder. */
export function inFolder(folder: ByteString | undefined, words: readonly ByteString[]): readonly ByteString[] {
  return folder === undefined || words.length === 0 ? words : ["sh", "-c", 'cd "$0" && env "$@"', folder, ...words];
}

export function downloads(url: ByteString, to: ByteString): Action[] {
  return [...effects("download", [url]), { does: "fetch", url, to }];
}

export function fillsFolder(url: ByteString | undefined, to: ByteString): Action[] {
  return url ? [...effects("download", [url]), { does: "fetch", url, to, isFolder: true }] : [];
}

export function runsDownload(source: ByteString | undefined): Action[] {
  return [...effects("download", [source]), ...effects("run-download", [source])];
}

export function isUrl(word: ByteString | undefined): word is ByteString {
  return /^[a-z][a-z\d+]*:\/\//i.test(word ?? "");
}

/** The name under which a download is saved if none is given. */
export function fileOf(url: ByteString): ByteString {
  const path = url.replace(/[?#].*/s, "");
  return path.slice(path.lastIndexOf("/") + 1) || "index.html";
}

/** A path taken from a folder that an option names. */
export function within(folder: ByteString | undefined, path: ByteString): ByteString {
  return folder && path[0] !== "/" && !startsAnywhere(path) ? `${folder}/${path}` : path;
}

/** Where a download is saved under its own name, which cannot lead out of the folder even if it is not known. */
export function savedIn(folder: ByteString | undefined, url: ByteString): ByteString {
  return `${folder || "."}/${fileOf(url)}`;
}

/** What is known of the names that a pattern matches. */
export function matchesOf(pattern: ByteString): ByteString {
  return pattern.replace(/\[.*|[*?]+/gs, WILDCARD);
}
