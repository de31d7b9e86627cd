import { type ByteString, decodeText } from "../core/bytes.js";
import type { Finding } from "../core/findings.js";
import type { FoundFile } from "../disk/walk.js";
import type { Evidence } from "../input/evidence.js";
import { type Group, groupParts } from "../input/group.js";
import type { ArchiveName } from "./types.js";

// Two releases often share a name and a count, so the parts of each folder are sorted by themselves. Sets in
// different folders are then joined only where each has what the other lacks.

/** What is known of a file once it is read. It is small and plain. */
export interface Scan {
  /** `wanted` is true of a part that makes its set an archive. */
  readonly evidence: readonly (Evidence & { readonly wanted: boolean })[];
  /** Signs that a file with no script is what is left of an archive. */
  readonly remains: readonly Finding[];
  /** True if it is taken as a plain script. */
  readonly isScript?: boolean;
}

export interface ScannedFile extends FoundFile, Scan {}

/** Where an archive's parts lie, without their bytes. */
export interface FoundArchive extends ArchiveName {
  /** The file and the place in it of its first part, by which reports are sorted. */
  readonly place: readonly [ByteString, number];
  readonly sources: readonly Source[];
  /** Its share of the bytes of its files. */
  readonly size: number;
  /** Instead of sources: why its file cannot be read, or what shows that it once was an archive. */
  readonly failure?: string | undefined;
  readonly remains?: readonly Finding[] | undefined;
}

export interface Source {
  readonly path: ByteString;
  /** Which of the file's parts are meant. */
  readonly indexes: readonly number[];
  /** True if the file has other parts too. */
  readonly shared: boolean;
  readonly isScript: boolean;
}

interface Piece {
  readonly evidence: Scan["evidence"][number];
  readonly file: ScannedFile;
}

/** A set that lacks parts, and has a name by which to find them in another folder. */
export interface OpenSet {
  readonly name: string;
  /** Those that run, in order, and then spare copies and covering letters. */
  readonly pieces: readonly Piece[];
  readonly numbers: readonly (number | undefined)[];
}

export interface SortedFolder {
  readonly archives: readonly FoundArchive[];
  readonly open: readonly OpenSet[];
}

/** `files` are those of one folder, in the order of their paths. */
export function sortFolder(files: readonly ScannedFile[]): SortedFolder {
  const pieces = files.flatMap((file) => file.evidence.map((evidence) => ({ evidence, file })));
  const sets = new Map(setsOf(pieces).map((set) => [set.pieces[0]?.evidence, set]));
  const isWanted = (set: { pieces: readonly Piece[] }): boolean => set.pieces.some(({ evidence }) => evidence.wanted);
  const used = new Set([...sets.values()].filter(isWanted).flatMap((set) => set.pieces.map(({ file }) => file)));
  const archives: FoundArchive[] = [];
  const open: OpenSet[] = [];
  const nameAfter = namer();
  for (const file of files) {
    const { path, failure, remains } = file;
    if (used.has(file)) {
      for (const set of file.evidence.flatMap((evidence) => sets.get(evidence) ?? [])) {
        // A script that is no archive keeps its number, so that the archives after it keep theirs.
        const name = nameAfter(path);
        const { missing, slots } = set.group;
        if (!isWanted(set)) continue;
        if (missing.length === 0 || set.group.name === undefined) archives.push(locate(name, set.pieces));
        else open.push({ name, pieces: set.pieces, numbers: slots.map(({ number }) => number) });
      }
    } else if (failure !== undefined || remains.length > 0) {
      const name = nameAfter(path);
      archives.push({ name, inputs: [decodeText(path)], place: [path, 0], sources: [], size: 0, failure, remains });
    }
  }
  return { archives, open };
}

/** Makes archives of the open sets of all folders. A joined one has the name of the set that holds its first part. */
export function joinAcrossFolders(unsorted: readonly OpenSet[]): FoundArchive[] {
  // The sets come in the order in which threads finish, which must not show.
  const sets = unsorted.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const owners = new Map(sets.flatMap((set) => set.pieces.map((piece) => [piece, set] as const)));
  const alone = new Set(sets);
  const joined: FoundArchive[] = [];
  for (const { pieces } of setsOf([...owners.keys()])) {
    const sources = [...new Set(pieces.map((piece) => owners.get(piece) as OpenSet))];
    const numbers = sources.flatMap((source) => source.numbers);
    const isWhole = sources.reduce((sum, source) => sum + source.pieces.length, 0) === pieces.length;
    if (!isWhole || new Set(numbers).size < numbers.length) continue;
    for (const source of sources) alone.delete(source);
    joined.push(locate((sources[0] as OpenSet).name, pieces));
  }
  return joined.concat([...alone].map(({ name, pieces }) => locate(name, pieces)));
}

export function byPlace({ place: a }: Pick<FoundArchive, "place">, { place: b }: Pick<FoundArchive, "place">): number {
  return a[0] === b[0] ? a[1] - b[1] : a[0] < b[0] ? -1 : 1;
}

function setsOf(pieces: readonly Piece[]): { group: Group; pieces: Piece[] }[] {
  return groupParts(pieces.map(({ evidence }) => evidence)).map((group) => {
    const ordered = new Set([...group.slots.map(({ copies }) => copies[0] as number), ...group.members]);
    return { group, pieces: [...ordered].map((position) => pieces[position] as Piece) };
  });
}

function locate(name: string, pieces: readonly Piece[]): FoundArchive {
  const byFile = new Map<ScannedFile, number[]>();
  for (const { file, evidence } of pieces) {
    if (!byFile.get(file)?.push(evidence.index)) byFile.set(file, [evidence.index]);
  }
  let size = 0;
  const sources = [...byFile].map(([{ path, evidence, isScript = false, size: whole }, indexes]) => {
    size += Math.ceil((whole * indexes.length) / evidence.length);
    return { path, indexes, shared: indexes.length < evidence.length, isScript };
  });
  const { file, evidence } = pieces[0] as Piece;
  return {
    name,
    inputs: sources.map(({ path }) => decodeText(path)),
    place: [file.path, evidence.index],
    sources,
    size,
  };
}

/** Names each archive after its first file, with a number where that name is taken. */
function namer(): (path: ByteString) => string {
  const uses = new Map<string, number>();
  const unique = (wanted: string): string => {
    const use = (uses.get(wanted) ?? 0) + 1;
    uses.set(wanted, use);
    return use === 1 ? wanted : unique(`${wanted}#${use}`);
  };
  return (path) => unique(decodeText(path));
}
