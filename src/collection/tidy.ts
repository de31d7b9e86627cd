import type { ByteString } from "../core/bytes.js";
import { baseName, parentOf, twinKey } from "../core/names.js";
import type { Evidence } from "../input/evidence.js";

/** One archive of a folder. */
export interface Claimant {
  /** The last component of its name, which is its folder without `--tidy`. */
  readonly name: ByteString;
  readonly path: ByteString;
  /** Of its first part. An archive that cannot be read has none. */
  readonly evidence: Evidence | undefined;
  /** True if it lies in several files, or shares one. */
  readonly isSpread: boolean;
}

export interface Surroundings {
  /** The names of the folders in this one. */
  readonly subfolders: readonly ByteString[];
  /** The name of the folder that the user gave, if this is that one. */
  readonly rootName?: ByteString | undefined;
}

const SUFFIXES = /(?:\.(?:shar|shr|sh|com|txt|uue?|gz|z|bz2|xz|zst))+$/i;
const PART_NUMBER =
  /[._-]*(?:(?:part|kit|shar|pt)[._-]?\d+(?:[._-]?of[._-]?\d+)?|(?<=[._-])\d+(?:[._-]?of[._-]?\d+)?)$/i;
const LONGEST_NAME = 100;

/** A file's name without its endings and its part number. It is empty for `part01`. */
export function stemOf(path: ByteString): ByteString {
  return baseName(path).slice(-256).replace(SUFFIXES, "").replace(PART_NUMBER, "").replace(SUFFIXES, "");
}

/**
 * Gives each archive of one folder a folder of its own there. An empty name means the mirrored folder itself, which
 * only a lone set gets, and only if nothing else could lie in it. If its tidy name is taken, an archive keeps its usual
 * one.
 */
export function tidyNames(claimants: readonly Claimant[], { subfolders, rootName }: Surroundings): ByteString[] {
  const taken = new Set([...subfolders, ...claimants.map(({ name }) => name)].map(twinKey));
  const isAlone = claimants.length === 1 && subfolders.length === 0 && rootName === undefined;
  return claimants.map(({ name, path, evidence, isSpread }) => {
    const stem = stemOf(path);
    if (!evidence || !(isSpread || stem === "" || evidence.posted)) return name;
    const folder = rootName ?? baseName(parentOf(path));
    const own =
      plain(evidence.archiveName ?? "") || plain(name.includes("#") ? "" : stem) || plain(evidence.ownName ?? "");
    if (isAlone && areAlike(own, folder)) return "";
    const wanted = own || (stem === "" && plain(folder)) || plain(evidence.title ?? "");
    if (wanted === "" || taken.has(twinKey(wanted))) return name;
    taken.add(twinKey(wanted));
    return wanted;
  });
}

/** Turns the name that a posting gives itself into one safe component of a path. */
function plain(name: ByteString): ByteString {
  return name
    .slice(0, LONGEST_NAME)
    .replace(/[^\w.+-]+/g, "-")
    .replace(/^[.-]+|[.-]+$/g, "");
}

/** `gawk` and `gawk2.11` are alike. An empty name is alike to every name. */
function areAlike(first: ByteString, second: ByteString): boolean {
  const [a = "", b = ""] = [first, second].map((name) => name.toLowerCase().replace(/[^a-z\d]/g, ""));
  return a.startsWith(b) || b.startsWith(a);
}
