import type { Origin } from "../core/archive.js";
import type { ByteString } from "../core/bytes.js";
import type { Budget } from "../core/limits.js";
import { type FileName, pathOf } from "./names.js";
import { type RecordFormat, TEXT } from "./record-format.js";
import { type Piece, type Records, sizeOf } from "./records.js";
import type { Fault } from "./share/decode.js";
import { upperCase } from "./syntax/line.js";

/** What a file holds and what is known about it. All of it goes along when the file is copied. */
export interface Content {
  records: Piece[];
  format: RecordFormat;
  /** Where the text that should have been here breaks off or resumes. */
  cut?: Origin | undefined;
  fault?: Fault | undefined;
  unconfirmed?: string | undefined;
  /** Names what could not be simulated. */
  unknown?: ByteString | undefined;
  /** The lines that an unrecognised unpacker was given. A checksum may yet show how to read them. */
  undecoded?: Records | undefined;
}

export interface VmsFile {
  readonly name: FileName;
  readonly version: number;
  readonly origin: Origin;
  content: Content;
  /** The comparison that the script made of the checksum. */
  check?: { readonly declared: string; readonly actual: string; readonly origin: Origin } | undefined;
}

export function contentOf(records: Records): Content {
  return { records: [...records], format: TEXT };
}

/**
 * The files of the fake VMS host. They have versions and records, which the sandbox's files lack,
 * so they move there only when the procedure has ended. Names are compared without regard to case.
 */
export class Volume {
  /** The versions of each name, lowest first. */
  private readonly versions = new Map<ByteString, VmsFile[]>();
  private readonly live = new Set<VmsFile>();
  /** Every name that the script made, on any path through it. */
  private readonly claimed = new Set<ByteString>();
  private readonly stems = new Set<ByteString>();

  constructor(private readonly budget: Budget) {}

  /** In the order in which they were made. */
  files(): VmsFile[] {
    return [...this.live];
  }

  claim(name: FileName): void {
    const key = keyOf(name);
    this.claimed.add(key);
    this.stems.add(stemOf(key));
  }

  wasMade(name: FileName): boolean {
    return this.claimed.has(keyOf(name));
  }

  /** Whether the script made a file of this name and of any type. */
  madeAnyType(name: FileName): boolean {
    return this.stems.has(stemOf(keyOf(name)));
  }

  /** The versions that a name means: all for `;*`, the highest for none, and `;-1` counts down from there. */
  find(name: FileName): VmsFile[] {
    const all = this.versions.get(keyOf(name)) ?? [];
    this.budget.step(all.length / 64);
    if (name.version === "*") return [...all];
    const wanted = Number(name.version);
    const file = wanted > 0 ? all.find(({ version }) => version === wanted) : all[all.length - 1 + wanted];
    return file ? [file] : [];
  }

  /** Never replaces a file: where the version asked for is taken, the next free one is used. */
  create(name: FileName, content: Content, origin: Origin): VmsFile {
    this.budget.check("files", this.live.size + 1);
    this.budget.check("nameLength", pathOf(name).length);
    const key = keyOf(name);
    const all = this.versions.get(key) ?? [];
    const wanted = Number(name.version);
    const version = wanted > 0 && this.find(name).length === 0 ? wanted : (all.at(-1)?.version ?? 0) + 1;
    const file = { name, version, origin, content };
    all.splice(all.findLastIndex((other) => other.version < version) + 1, 0, file);
    this.versions.set(key, all);
    this.live.add(file);
    this.claim(name);
    return file;
  }

  append(target: Content, added: Content): void {
    this.budget.step(added.records.length / 4);
    this.budget.produce(sizeOf(added.records));
    for (const piece of added.records.slice()) target.records.push(piece);
    target.cut ??= added.cut;
    target.fault ??= added.fault;
    target.unconfirmed ??= added.unconfirmed;
    target.unknown ??= added.unknown;
  }

  remove(file: VmsFile): void {
    if (!this.live.delete(file)) return;
    const all = this.versions.get(keyOf(file.name)) ?? [];
    this.budget.step(all.length / 64);
    all.splice(all.lastIndexOf(file), 1);
  }
}

export function keyOf(name: FileName): ByteString {
  return upperCase(pathOf(name));
}

function stemOf(key: ByteString): ByteString {
  return key.lastIndexOf(".") > key.lastIndexOf("/") ? key.slice(0, key.lastIndexOf(".")) : key;
}
