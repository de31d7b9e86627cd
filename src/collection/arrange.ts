import { basename, dirname, join } from "node:path";
import { type ByteString, decodeText, encodeText } from "../core/bytes.js";
import type { Evidence } from "../input/evidence.js";
import { type PatchClue, packageAt, packageOf } from "./beside.js";
import { type FoundArchive, joinAcrossFolders, type OpenSet, type ScannedFile, sortFolder } from "./sorting.js";
import { type Claimant, type Surroundings, tidyNames } from "./tidy.js";

// What `extract --recursive` adds to the sorting of a folder: each archive's patches, and its tidy name.

export interface FileWithClues extends ScannedFile {
  readonly patches?: readonly PatchClue[] | undefined;
}

export interface Arrangement {
  readonly applyPatches?: boolean | undefined;
  /** Set if sets are to take their own names. */
  readonly tidy?: Surroundings | undefined;
}

interface Additions {
  /** The patches beside it that name it. */
  readonly patches?: readonly PatchClue[] | undefined;
  /** The path whose mirror it is unpacked into, if that is not its name. */
  readonly mirrored?: string | undefined;
}

export interface ArrangedArchive extends FoundArchive, Additions {}

export interface ArrangedSet extends OpenSet, Additions {}

export interface ArrangedFolder {
  readonly archives: readonly ArrangedArchive[];
  readonly open: readonly ArrangedSet[];
  /** The files with a patch that names no archive here. */
  readonly strayPatches: readonly string[];
}

/** An archive or an open set, by its parts. */
interface Entry {
  readonly item: FoundArchive | OpenSet;
  readonly path: ByteString;
  readonly evidence: Evidence | undefined;
  readonly keys: readonly string[];
}

/** `files` are those of one folder, in the order of their paths. */
export function arrangeFolder(files: readonly FileWithClues[], { applyPatches, tidy }: Arrangement): ArrangedFolder {
  const { archives, open } = sortFolder(files);
  const clues = files.flatMap(({ patches }) => patches ?? []);
  if (clues.length === 0 && !tidy) return { archives, open, strayPatches: [] };
  const byPath = new Map(files.map((file) => [file.path, file]));
  const entries = [...archives.map((archive) => entryOf(archive, byPath)), ...open.map(openEntryOf)];
  const { patches, absorbed, strayPatches } = assignPatches(entries, clues);
  const kept = entries.filter((entry) => !applyPatches || !absorbed.has(entry));
  const names =
    tidy &&
    tidyNames(
      kept.map((entry) => claimOf(entry, byPath)),
      tidy,
    );
  const items = kept.map((entry, at) => {
    const mirrored = names && join(dirname(entry.item.name), decodeText(names[at] as ByteString));
    return { ...entry.item, patches: patches.get(entry), mirrored };
  });
  return {
    archives: items
      .filter((item) => "sources" in item)
      .map((archive) => (applyPatches ? withPatchSources(archive) : archive)),
    open: items.filter((item) => "pieces" in item),
    strayPatches,
  };
}

/** Makes archives of the open sets of all folders. Each gets the patches that lie beside any of its parts. */
export function joinArranged(sets: readonly ArrangedSet[], { applyPatches }: Arrangement): ArrangedArchive[] {
  const byName = new Map(sets.map((set) => [set.name, set]));
  return joinAcrossFolders(sets).map((archive) => {
    const elsewhere = archive.inputs.filter((input) => dirname(input) !== dirname(archive.name));
    const patches = [archive.name, ...elsewhere].flatMap((name) => byName.get(name)?.patches ?? []);
    const arranged = { ...archive, patches, mirrored: byName.get(archive.name)?.mirrored };
    return applyPatches ? withPatchSources(arranged) : arranged;
  });
}

export function patchFilesOf({ patches = [] }: Additions): string[] {
  return [...new Set(patches.map(({ source }) => decodeText(source.path)))];
}

/** The archive with its patches among its inputs. */
function withPatchSources(archive: ArrangedArchive): ArrangedArchive {
  const { patches = [] } = archive;
  return {
    ...archive,
    inputs: [...new Set([...archive.inputs, ...patchFilesOf(archive)])],
    sources: [...archive.sources, ...patches.map(({ source }) => source)],
    size: patches.reduce((sum, { size }) => sum + size, archive.size),
  };
}

/** `absorbed` are the shars that are themselves patches of another archive. */
function assignPatches(
  entries: readonly Entry[],
  clues: readonly PatchClue[],
): { patches: Map<Entry, PatchClue[]>; absorbed: Set<Entry>; strayPatches: string[] } {
  const byKey = new Map(clues.map((clue) => [keyOf(clue.source.path, clue.source.indexes[0]), clue]));
  const cluesOf = ({ keys }: Entry): PatchClue[] => keys.flatMap((key) => byKey.get(key) ?? []);
  const shars = new Set(entries.filter((entry) => entry.evidence && cluesOf(entry).length === entry.keys.length));
  const packages = entries.flatMap((entry) => {
    const { path, evidence } = entry;
    return evidence && !shars.has(entry) ? [{ ...packageAt(path, evidence), entry }] : [];
  });
  const used = new Set(entries.flatMap(cluesOf));
  const candidates = [
    ...[...shars].map((shar) => ({ shar, parts: cluesOf(shar) })),
    ...clues.filter((clue) => !used.has(clue)).map((clue) => ({ shar: undefined, parts: [clue] })),
  ];
  const patches = new Map<Entry, PatchClue[]>();
  const absorbed = new Set<Entry>();
  const strays: PatchClue[] = [];
  for (const { shar, parts } of candidates) {
    const owner = packageOf(parts[0] as PatchClue, packages)?.entry;
    if (!owner) strays.push(parts[0] as PatchClue);
    else if (!patches.get(owner)?.push(...parts)) patches.set(owner, parts);
    if (owner && shar) absorbed.add(shar);
  }
  return { patches, absorbed, strayPatches: patchFilesOf({ patches: strays }) };
}

function entryOf(archive: FoundArchive, files: ReadonlyMap<ByteString, ScannedFile>): Entry {
  const [path, index] = archive.place;
  const keys = archive.sources.flatMap((source) => source.indexes.map((at) => keyOf(source.path, at)));
  return { item: archive, path, evidence: keys.length > 0 ? files.get(path)?.evidence[index] : undefined, keys };
}

function openEntryOf(set: OpenSet): Entry {
  const { file, evidence } = set.pieces[0] as OpenSet["pieces"][0];
  const keys = set.pieces.map((piece) => keyOf(piece.file.path, piece.evidence.index));
  return { item: set, path: file.path, evidence, keys };
}

function claimOf({ item, path, evidence, keys }: Entry, files: ReadonlyMap<ByteString, ScannedFile>): Claimant {
  const isSpread = keys.length > 1 || (files.get(path)?.evidence.length ?? 0) > 1;
  return { name: encodeText(basename(item.name)), path, evidence, isSpread };
}

function keyOf(path: ByteString, index: number | undefined): string {
  return `${index} ${path}`;
}
