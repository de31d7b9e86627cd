import type { Origin } from "../core/archive.js";
import { type ByteString, quote } from "../core/bytes.js";
import { WORK } from "../sandbox/host.js";
import { remark } from "../sandbox/remarks.js";
import type { Machine } from "./machine.js";
import {
  type FileName,
  type Folder,
  hasWildcard,
  isPlainName,
  isScratch,
  PROCESS_ID,
  parseSpec,
  pathOf,
  resolveName,
} from "./names.js";
import { isWorkFile } from "./share/ledger.js";
import { DOUBT, withoutDoubt } from "./syntax/line.js";
import type { Content, VmsFile } from "./volume.js";

// Commands reach files only through this module, which checks every name, even on a path that is not taken.

const STARTUP_FILE = /^(SY)?LOGIN\.COM$/i;
/** Where a file goes whose name must not be used, so that it is listed and withheld. */
const REFUSED: Folder = { outside: "refused:", steps: [] };

/** Gives no name if the host decides it. `source` supplies a name or type that is left out or is `*`. */
export function nameOf(machine: Machine, text: ByteString, source?: FileName): FileName | undefined {
  if (text.includes(DOUBT)) {
    return machine.decline("unresolved", "dcl-file");
  }
  let spec = parseSpec(text);
  if (spec.node) machine.record(remark("remote", "dcl-node", text));
  if (source) {
    const { name, type } = parseSpec(source.file);
    spec = {
      ...spec,
      name: /^\*?$/.test(spec.name) ? name : spec.name,
      type: spec.type.replace(/^(\.\*)?$/, () => type),
    };
  }
  return resolveName(spec, machine.position.folder);
}

function absolutePath(name: FileName): ByteString {
  return name.folder.outside ? pathOf(name) : `${WORK}/${pathOf(name)}`;
}

export function shown(name: FileName): string {
  return quote(spelled(name));
}

/** The name as the procedure would write it. */
export function spelled(name: FileName): ByteString {
  return withoutDoubt(name.folder.outside ? name.folder.outside + name.file : pathOf(name));
}

/** SYS$SCRATCH is usually the home folder, so only a name that no file of the user's can have is harmless there. */
function isOwnScratch(name: FileName): boolean {
  return isScratch(name) && name.file.includes(PROCESS_ID) && !hasWildcard(name);
}

/** Makes a new version of a file. On a path not taken it only looks at the name. */
export function createFile(
  machine: Machine,
  wanted: FileName,
  content: Content,
  origin = machine.statement.origin,
): VmsFile | undefined {
  const name = vetNewName(machine, wanted, origin);
  if (!machine.imagining) return machine.volume.create(name, content, origin);
  // A file that is really made is recorded by the sandbox, if it is still there at the end.
  if (!isOwnScratch(name) && !machine.volume.wasMade(name)) noteOutsideWrite(machine, name, "writes", origin);
  if (!name.folder.outside) machine.volume.claim(name);
  return undefined;
}

function vetNewName(machine: Machine, name: FileName, origin: Origin): FileName {
  if (!name.folder.outside && !isPlainName(name)) {
    const refused = { ...name, folder: REFUSED, file: pathOf(name) };
    machine.record({ ...remark("odd-name", "dcl-file", spelled(name)), path: absolutePath(refused) }, origin);
    return refused;
  }
  if (STARTUP_FILE.test(name.file) && name.folder.steps.length === 0) {
    machine.record(remark("login-file", "dcl-written", spelled(name)), origin);
  }
  return name;
}

export function noteOutsideWrite(machine: Machine, name: FileName, verb: string, origin?: Origin): void {
  if (name.folder.outside) machine.record({ kind: "change", path: spelled(name), verb }, origin);
}

/** The files that a command reads. Any that the script did not make would be the host's. */
export function filesToRead(machine: Machine, name: FileName): VmsFile[] {
  const files = machine.volume.find(name);
  if (files.length === 0) machine.succeeded = false;
  if (isOwn(machine, name)) return files;
  // In prose, "type this" is no concrete effect.
  if (name.folder.outside || !machine.sandbox.journal.prose) {
    machine.record({ kind: "read", path: spelled(name) });
  }
  return files;
}

/** The files that a command removes, moves or changes. Gives none on a path not taken. */
export function filesToChange(machine: Machine, name: FileName, verb: "removes" | "moves" | "changes"): VmsFile[] {
  const own = isOwn(machine, name);
  // Outside the folder, a name that the script made may also have older versions, which are the host's.
  if (name.folder.outside && !(own && isTemporary(name))) {
    const path = spelled(name);
    machine.record(verb === "changes" ? { kind: "change", path, verb } : { kind: "removal", path, verb });
  } else if (hasWildcard(name)) machine.record(remark("wholesale", "dcl-pattern", verb, spelled(name)));
  else if (!own && !machine.sandbox.journal.prose) {
    machine.record(remark("wholesale", "dcl-other-file", verb, spelled(name)));
  }
  machine.succeeded &&= own;
  return machine.imagining ? [] : machine.volume.find(name);
}

function isTemporary(name: FileName): boolean {
  return isOwnScratch(name) || (isScratch(name) && /\.TE?MP\w*$/i.test(name.file));
}

/** The work file counts even where the command that makes it is in a missing part. */
function isOwn({ volume }: Machine, name: FileName): boolean {
  if (hasWildcard(name)) return false;
  return isOwnScratch(name) || volume.wasMade(name) || (!name.folder.outside && isWorkFile(name));
}
