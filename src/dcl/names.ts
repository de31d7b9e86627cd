import type { ByteString } from "../core/bytes.js";
import { upperCase } from "./syntax/line.js";

/** The fields of `NODE::DEVICE:[DIRECTORY]NAME.TYPE;VERSION`, each with its punctuation; empty if left out. */
export interface FileSpec {
  readonly node: ByteString;
  readonly device: ByteString;
  readonly directory: ByteString;
  readonly name: ByteString;
  readonly type: ByteString;
  readonly version: ByteString;
}

export interface Folder {
  /** For a folder that is not the working folder or below it, its spelling on VMS. */
  readonly outside?: ByteString;
  readonly steps: readonly ByteString[];
}

export interface FileName {
  readonly folder: Folder;
  /** `NAME.TYPE`, without the dot of an empty type. */
  readonly file: ByteString;
  /** Without its semicolon. */
  readonly version: ByteString;
}

export const WORKING_FOLDER: Folder = { steps: [] };
export const PROCESS_ID = "00007A69";
const SCRATCH = "SYS$SCRATCH:";
const DISK = "SYS$DISK:";
/** No real host has this directory, so a script can learn it only from F$PARSE and its like. */
const WORK = "SAFESHAR$WORK";

export function parseSpec(text: ByteString): FileSpec {
  // SYS$LOGIN and its like are logical names even without a colon.
  let rest = /^SYS\$\w+$/i.test(text) ? `${text}:` : text;
  const take = (length: number) => {
    const field = rest.slice(0, length);
    rest = rest.slice(length);
    return field;
  };
  const node = take(rest.includes("::") ? rest.lastIndexOf("::") + 2 : 0);
  const device = take(rest.lastIndexOf(":") + 1);
  const directory = take(/^[[<]/.test(rest) ? Math.max(rest.lastIndexOf("]"), rest.lastIndexOf(">")) + 1 : 0);
  const file = take(rest.includes(";") ? rest.indexOf(";") : rest.length);
  const dot = file.includes(".") ? file.lastIndexOf(".") : file.length;
  return { node, device, directory, name: file.slice(0, dot), type: file.slice(dot), version: rest };
}

export function resolveName(spec: FileSpec, current: Folder): FileName {
  const file = spec.name + (spec.type === "." ? "" : spec.type);
  return { folder: resolveFolder(spec, current), file, version: spec.version.slice(1) };
}

function resolveFolder({ node, device, directory }: FileSpec, current: Folder): Folder {
  const elsewhere = (base = ""): Folder => ({ outside: base + node + device + directory, steps: [] });
  if (node || (device && upperCase(device) !== DISK)) return elsewhere();
  const inner = directory.slice(1, -1);
  if (inner === "") return current;
  const [first, ...others] = inner.split(".") as [string, ...string[]];
  const relative = /^-*$/.test(first);
  if (!relative && first !== WORK) return elsewhere();
  if (relative && current.outside) return elsewhere(current.outside);
  const steps = relative ? [...current.steps] : [];
  for (const step of relative && first ? [first, ...others] : others) {
    if (!/^-+$/.test(step)) steps.push(step);
    else if (step.length > steps.length) return elsewhere();
    else steps.length -= step.length;
  }
  return { steps };
}

/** The device and directory, as F$PARSE gives them. */
export function spellFolder({ outside, steps }: Folder): ByteString {
  return outside ?? `${DISK}[${[WORK, ...steps].join(".")}]`;
}

/** Relative for a name inside the working folder. Any other gets an absolute path that no fake host has. */
export function pathOf({ folder, file }: FileName): ByteString {
  if (folder.outside) return `/${flatten(folder.outside)}/${flatten(file)}`;
  return [...folder.steps, file].join("/");
}

function flatten(text: ByteString): ByteString {
  return text.replace(/[/\0]|^\.*$/g, "_");
}

export function isScratch({ folder }: FileName): boolean {
  return folder.outside !== undefined && upperCase(folder.outside) === SCRATCH;
}

export function hasWildcard({ folder, file }: FileName): boolean {
  return /[*%?]/.test(file) || folder.steps.some((step) => step === "" || /[*%?]/.test(step));
}

/** False for a name that VMS would refuse or read as a pattern, or that would be a path on this system. */
export function isPlainName({ folder, file, version }: FileName): boolean {
  const isPlain = (step: ByteString) => !/^\.*$|[/\\*%?'"[\]<>\0]/.test(step);
  return isPlain(file) && folder.steps.every(isPlain) && /^-?\d{0,5}$/.test(version);
}

/** The terminal, the null device and the procedure's own data are not files. */
export function streamOf(text: ByteString): "input" | "terminal" | "null" | undefined {
  const name = /^_?(SYS\$(?:INPUT|OUTPUT|ERROR|COMMAND)(?=:?$)|TT(?=:?$)|NL(?:A0)?(?=:$))/i.exec(text)?.[1];
  if (!name) return undefined;
  return /INPUT/i.test(name) ? "input" : /^NL/i.test(name) ? "null" : "terminal";
}
