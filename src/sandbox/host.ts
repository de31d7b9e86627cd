import type { ByteString } from "../core/bytes.js";
import { SOME_NAME, WILDCARD } from "./wildcard.js";

/** No real host has this folder, so a script can reach it only through `pwd` or a relative path. */
export const WORK = "/safeshar/work";
/**
 * The script itself, read-only: the value of `$0`. It lies in the destination, as that of a script that unpacks beside
 * itself must, but is no part of it: no listing shows it, and it counts as a file of the host.
 */
export const SCRIPT_NAME = "safeshar-archive.sh";
export const SCRIPT = `${WORK}/${SCRIPT_NAME}`;
/** In the analysis, the folder that the script lies in. It holds the files of the working folder, but need not be that one. */
export const OWN_FOLDER = `${WORK}/${SOME_NAME}.folder`;
/** In the analysis, `$0`. No pattern matches it. */
export const OWN_PATH = `${OWN_FOLDER}/.${WILDCARD}.sh`;
export const HOME = "/home/user";
export const PROGRAM_FOLDERS: readonly ByteString[] = ["/bin", "/usr/bin"];
export const SCRATCH_FOLDERS: readonly ByteString[] = ["/tmp", "/usr/tmp", "/var/tmp"];
export const PROCESS_ID = 31337;
/** The fixed clock, in seconds: 2000-01-01T00:00:00Z. The fake host's time zone is UTC. */
export const CLOCK = 946_684_800;

export const ENVIRONMENT: Readonly<Record<string, ByteString>> = {
  HOME,
  PATH: PROGRAM_FOLDERS.join(":"),
  SHELL: "/bin/sh",
  USER: "user",
  LOGNAME: "user",
};

export type Zone = "inside" | "scratch" | "outside";

/** `path` is absolute, with links and dots resolved. */
export function zoneOf(path: ByteString): Zone {
  if (path === SCRIPT) return "outside";
  if (path.startsWith(WORK) && (path.length === WORK.length || path[WORK.length] === "/")) return "inside";
  return SCRATCH_FOLDERS.some((folder) => path.startsWith(`${folder}/`)) ? "scratch" : "outside";
}

/** Whether a path lies where only the system's owner can put programs. */
export function isSystemPath(path: ByteString): boolean {
  return /^\/(?:s?bin|usr|etc|opt|local|sw|snap|nix)(?:\/|$)/.test(path) && !/\/\.|\/\/|\/tmp(?:\/|$)/.test(path);
}

/** A path without the difference between the script's folder and the working one. */
export function inWork(path: ByteString): ByteString {
  return path.startsWith(OWN_FOLDER) ? WORK + path.slice(OWN_FOLDER.length) : path;
}

/** A resolved path as the user thinks of it: relative to the destination wherever that makes sense. */
export function shownPath(path: ByteString): ByteString {
  if (zoneOf(path) === "inside" || path === SCRIPT) return inWork(path).slice(WORK.length + 1) || ".";
  const parent = WORK.slice(0, WORK.lastIndexOf("/"));
  return path === parent || path.startsWith(`${parent}/`) ? `..${path.slice(parent.length)}` : path;
}
