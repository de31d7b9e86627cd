import { bestName, canCreate } from "../../codecs/diff/apply.js";
import type { FileDiff } from "../../codecs/diff/read.js";
import type { ByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { baseName, parentOf, unsafeReason } from "../../core/names.js";

/** What a person would give `patch` as `-d` and `-p`. */
export interface Placement {
  /** Empty, or ending in a slash. */
  readonly folder: ByteString;
  readonly strip: number;
  /** The two sides of a diff may lie at different depths. This is for the new one, where it is known. */
  readonly newSide?: Placement | undefined;
  /** True if no name leads to the folder. */
  readonly isGuessed?: boolean | undefined;
}

/** The files that a patch can change. */
export interface Paths {
  has(path: ByteString): boolean;
  /** Those with this last component. */
  named(name: ByteString): Iterable<ByteString>;
  /** The names at the top of the tree. */
  top(): ByteString[];
}

/** The likeliest placements: those under which the most names are files, with the least stripped, nearest the top. */
export function placementsFor(diffs: readonly FileDiff[], paths: Paths, budget: Budget): Placement[] {
  const votes = new Map<string, { placement: Placement; diffs: number; matched: number }>();
  // A new `doc/Makefile` is no sign that `Makefile` is meant.
  for (const diff of diffs.filter((one) => !canCreate(one))) {
    for (const [key, { placement, matched }] of matchesOf(diff, paths, budget)) {
      const known = votes.get(key);
      votes.set(key, { placement, diffs: (known?.diffs ?? 0) + 1, matched: (known?.matched ?? 0) + matched });
    }
  }
  const depth = ({ folder }: Placement): number => folder.split("/").length;
  const ranked = [...votes.values()].map(({ placement, diffs, matched }) => ({
    placement,
    rank: [-diffs, -matched, depth(placement), placement.strip],
  }));
  const compare = (a: number[], b: number[]): number => a.map((value, at) => value - Number(b[at])).find(Boolean) ?? 0;
  const [best] = ranked.sort((a, b) => compare(a.rank, b.rank));
  if (!best) return [placementOfNew(diffs, paths)];
  const equals = ranked.filter(({ rank }) => compare(rank, best.rank) === 0);
  budget.step(equals.length * diffs.length);
  return equals.map(({ placement }) => ({ ...placement, newSide: newSideOf(diffs, placement, paths) }));
}

/** For a patch that only makes files. In a tree that is one folder, they would be alone beside it. */
function placementOfNew(diffs: readonly FileDiff[], paths: Paths): Placement {
  const plain = { folder: "", strip: differingFolders(diffs[0]) };
  const [only, other] = paths.top();
  if (only === undefined || other !== undefined || [...paths.named(only)].includes(only)) return plain;
  const isNamed = diffs.some((diff) => newTarget(diff, plain, paths)?.startsWith(`${only}/`));
  return isNamed ? plain : { ...plain, folder: `${only}/`, isGuessed: true };
}

/** Where the new names lead, if all of them that name an existing file agree. */
function newSideOf(diffs: readonly FileDiff[], placement: Placement, paths: Paths): Placement | undefined {
  const sides = diffs.flatMap((diff) => {
    const own = canCreate(diff) ? [] : (existingTarget(diff, placement, paths)?.split("/") ?? []);
    const components = componentsOf(diff.newName ?? "");
    const shared = sharedEnd(own, components);
    return shared === 0 ? [] : [{ folder: folderOf(own.slice(0, -shared)), strip: components.length - shared }];
  });
  const [first] = sides;
  return sides.every(({ folder, strip }) => folder === first?.folder && strip === first.strip) ? first : undefined;
}

/** The existing file that a diff names. */
export function existingTarget(diff: FileDiff, placement: Placement, paths: Paths): ByteString | undefined {
  const existing = (names: readonly (ByteString | undefined)[]): ByteString[] =>
    names.flatMap((name) => place(name, placement) ?? []).filter((path) => paths.has(path));
  const named = bestName(existing([diff.oldName, diff.newName]));
  const [indexed] = existing([diff.indexName]);
  // RCS and CVS give the folder only in `Index:`.
  if (named && indexed && baseName(named) === baseName(indexed)) return indexed;
  return named ?? indexed ?? bestName(existing(diff.operands ?? []));
}

/** Where a diff makes its file: under the name that needs the fewest new folders. */
export function newTarget(diff: FileDiff, placement: Placement, paths: Paths): ByteString | undefined {
  const { oldName, newName, indexName, isNew } = diff;
  const fresh = place(newName, placement.newSide ?? placement);
  const indexed = place(indexName, placement);
  const old = fresh && (isNew || placement.newSide) ? undefined : place(oldName, placement);
  const places = [old, fresh, indexed].filter((path) => path !== undefined);
  const missing = (path: ByteString): number => (path === "" || paths.has(path) ? 0 : 1 + missing(parentOf(path)));
  const fewest = Math.min(...places.map(missing));
  const fitting = places.filter((path) => missing(path) === fewest);
  return indexed && baseName(indexed) === baseName(bestName(fitting) ?? "") ? indexed : bestName(fitting);
}

export function namesOf({ oldName, newName, indexName, operands = [] }: FileDiff): ByteString[] {
  return [newName, indexName, oldName, ...operands].filter((name) => name !== undefined);
}

/** Each placement under which a diff names a file, with how many components of the name that leaves. */
function matchesOf(
  diff: FileDiff,
  paths: Paths,
  budget: Budget,
): Map<string, { placement: Placement; matched: number }> {
  const matches = new Map<string, { placement: Placement; matched: number }>();
  for (const components of [...new Set(namesOf(diff))].map(componentsOf)) {
    for (const path of paths.named(components.at(-1) ?? "")) {
      const own = path.split("/");
      for (let matched = 1; matched <= own.length && own.at(-matched) === components.at(-matched); matched++) {
        budget.step(0.2);
        const folder = folderOf(own.slice(0, -matched));
        const strip = components.length - matched;
        const key = `${strip} ${folder}`;
        if (matched > (matches.get(key)?.matched ?? 0)) matches.set(key, { placement: { folder, strip }, matched });
      }
    }
  }
  return matches;
}

/** For a patch that only makes files: `a/x` and `b/x` differ in one folder. */
function differingFolders(diff: FileDiff | undefined): number {
  const names = diff?.oldName && diff.newName ? [diff.oldName, diff.newName] : (diff?.operands ?? []);
  const [old = [], fresh = []] = names.map(componentsOf);
  const shared = sharedEnd(old, fresh);
  return shared === 0 ? 0 : fresh.length - shared;
}

/** Nothing if too little of the name is left, or if it would lead out of the tree. */
function place(name: ByteString | undefined, { folder, strip }: Placement): ByteString | undefined {
  const path = name === undefined ? "" : componentsOf(name).slice(strip).join("/");
  return unsafeReason(path) ? undefined : folder + path;
}

function componentsOf(name: ByteString): ByteString[] {
  return name.split(/\/+/).filter((component) => component !== ".");
}

function folderOf(components: readonly ByteString[]): ByteString {
  return components.map((name) => `${name}/`).join("");
}

/** How many components two names have in common at their ends. */
function sharedEnd(a: readonly ByteString[], b: readonly ByteString[]): number {
  let shared = 0;
  while (shared < a.length && a.at(-1 - shared) === b.at(-1 - shared)) shared++;
  return shared;
}
