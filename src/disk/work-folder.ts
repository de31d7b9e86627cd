import { readFileSync, readlinkSync } from "node:fs";
import { RESERVED_PREFIX } from "../core/names.js";
import { errorCode } from "./system.js";

/**
 * A commit works in a folder whose name says which process owns it and how far it has come, so that neither
 * costs a file: `.safeshar-run-MACHINE-PID-START-RANDOM`, then `-for-KEY` or `-sealed-SEAL`.
 */
export interface WorkFolder extends Owner, Purpose {
  readonly name: string;
}

interface Owner {
  /** A key for the set of processes in which `pid` has a meaning. */
  readonly machine: string;
  readonly pid: number;
  /** When the process began, which tells it from a later one with the same number. "0" if it is not known. */
  readonly start: string;
}

interface Purpose {
  /** The key of the name that the folder will take, if it is to become a new destination. */
  readonly becomes?: string | undefined;
  /** Present once the commit has written its journal, and must be finished. */
  readonly seal?: string | undefined;
}

const PREFIX = `${RESERVED_PREFIX}-run-`;
const AFTER_PREFIX = /^(\w+)-([1-9]\d{0,8})-(\d+)-\w+(?:-for-(\w+)|-sealed-(\w+))?$/;

/** Moving files is quick, so a run that cannot be seen is taken for dead once it has been at that for so long. */
export const LONGEST_MOVE_MS = 10 * 60 * 1000;

let self: Owner | undefined;

/** A new name that this process owns. */
export function workFolderName({ becomes, seal }: Purpose = {}): string {
  const { machine, pid, start } = thisProcess();
  const random = Math.floor(Math.random() * 2 ** 40).toString(36);
  const ending = (becomes && `-for-${becomes}`) || (seal && `-sealed-${seal}`) || "";
  return `${PREFIX}${machine}-${pid}-${start}-${random}${ending}`;
}

export function parseWorkFolder(name: string): WorkFolder | undefined {
  const match = name.startsWith(PREFIX) ? AFTER_PREFIX.exec(name.slice(PREFIX.length)) : null;
  if (!match) return undefined;
  const [, machine = "", pid, start = "", becomes, seal] = match;
  return { name, machine, pid: Number(pid), start, becomes, seal };
}

/** FNV-1a. It only shortens a name, and loading a real digest would slow every small run. */
export function keyOf(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(36);
}

/** A process on another machine, or in another container, cannot be seen. */
export function ownerState({ machine, pid, start }: Owner): "alive" | "dead" | "unknown" {
  if (machine !== thisProcess().machine) return "unknown";
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (errorCode(error) === "ESRCH") return "dead";
  }
  const now = start === "0" ? undefined : processStatus(pid);
  return now && (now.start !== start || /[ZX]/.test(now.state)) ? "dead" : "alive";
}

/** Whether the process is known to be suspended, as by Ctrl-Z, so that there is no point in waiting for it. */
export function isStopped({ machine, pid, start }: Owner): boolean {
  return machine === thisProcess().machine && start !== "0" && processStatus(pid)?.state === "T";
}

/** Whether the machine has been started since a time, in milliseconds since 1970. */
export function restartedSince(time: number): boolean {
  return time < Date.now() - process.getBuiltinModule("node:os").uptime() * 1000;
}

function thisProcess(): Owner {
  if (self) return self;
  let namespace = "";
  try {
    namespace = readlinkSync("/proc/self/ns/pid");
  } catch {
    // Only Linux has several sets of process numbers under one host name.
  }
  const { pid } = process;
  const status = processStatus("self");
  // A container may be left with the /proc of its host, whose numbers are not ours.
  const start = status?.pid === pid ? status.start : "0";
  self = { machine: keyOf(process.getBuiltinModule("node:os").hostname() + namespace), pid, start };
  return self;
}

/** Fields 1, 3 and 22 of proc_pid_stat(5). Field 2 is a name in brackets, which may hold anything. */
function processStatus(pid: number | "self"): { pid: number; state: string; start: string } | undefined {
  try {
    const text = readFileSync(`/proc/${pid}/stat`, "utf8");
    const fields = text.slice(text.lastIndexOf(")") + 2).split(" ");
    return { pid: Number.parseInt(text, 10), state: fields[0] ?? "", start: fields[19] ?? "0" };
  } catch {
    return undefined;
  }
}
