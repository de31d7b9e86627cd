import { basename, dirname, resolve } from "node:path";
import { type ByteString, decodeText, encodeText } from "../core/bytes.js";
import type { FoundFile, Walk } from "../disk/walk.js";
import { type ArrangedSet, arrangeFolder, type FileWithClues, joinArranged } from "./arrange.js";
import type { Extracted } from "./extract-archive.js";
import { isFirst, shareOf } from "./shard.js";
import { byPlace } from "./sorting.js";
import { type CheckJob, type FolderFiles, type Job, type Outcome, outcomeOf, scanned } from "./tasks.js";
import type { Surroundings } from "./tidy.js";
import type { ArchiveName, ArchiveRecord, Shard } from "./types.js";
import { type WorkerOptions, Workers } from "./workers.js";

/** A larger folder would keep one thread busy while the others wait, so its files and archives are shared out singly. */
const LARGEST_FOLDER = 2 ** 23;

export interface RunOptions extends WorkerOptions {
  readonly shard?: Shard | undefined;
}

export interface CollectionResults<Result> {
  /** Of this shard, in the order of their first parts. */
  readonly results: readonly Result[];
  /** The files that present themselves as archives, but make and do nothing. */
  readonly hollow: readonly ArchiveName[];
  /** The archives of the other shards. */
  readonly elsewhere: readonly ArchiveName[];
  /** The files that hold no archive, and the patches that name none. Of several shards, the first has them. */
  readonly otherFiles: readonly string[];
  readonly strayPatches: readonly string[];
}

type ResultFor<Kind extends Job> = Kind extends CheckJob ? ArchiveRecord : Extracted;

/**
 * Finds the archives among some files, and does a job for each. `keep` may make each result smaller as it comes.
 * After an abort, the run is not whole.
 */
export function runCollection<Kind extends Job>(
  found: Walk,
  job: Kind,
  options: RunOptions,
  keep = (result: ResultFor<Kind>): ResultFor<Kind> => result,
): Promise<CollectionResults<ResultFor<Kind>>> {
  const kept = (outcome: Outcome): Outcome<ResultFor<Kind>> => ({
    ...outcome,
    result: outcome.result && keep(outcome.result as ResultFor<Kind>),
  });
  return Workers.use(found.files, options, (workers) => run(found, job, workers, options.shard, kept));
}

async function run<Result>(
  found: Walk,
  job: Job,
  workers: Workers,
  shard: Shard | undefined,
  kept: (outcome: Outcome) => Outcome<Result>,
): Promise<CollectionResults<Result>> {
  const label = "extracting" in job ? "Unpacking" : "Checking";
  const surroundingsOf = "extracting" in job && job.extracting.tidy ? surveyor(found) : undefined;
  const folders = byFolder(found.files).map((folder) => ({ ...folder, tidy: surroundingsOf?.(folder.path) }));
  const { applyPatches } = job.inspecting;
  const outcomes: Outcome<Result>[] = [];
  const open: ArrangedSet[] = [];
  const strays: string[] = [];

  // A shard knows which archives are its own only when all have been found.
  const small = shard ? [] : folders.filter(({ size }) => size <= LARGEST_FOLDER);
  const left = new Set<FolderFiles>(folders);
  await workers.each(label, "doFolder", small, job, (folder, tried) => {
    // If a folder killed its thread, its files are done one by one, so that only the culprit is lost.
    if (!("result" in tried)) return;
    left.delete(folder);
    for (const outcome of tried.result.outcomes) outcomes.push(kept(outcome));
    for (const set of tried.result.open) open.push(set);
    for (const path of tried.result.strayPatches) strays.push(path);
  });

  const files = [...left].flatMap((folder) => folder.files);
  const scans = new Map<FoundFile, FileWithClues>();
  await workers.each("Reading", "doScan", files, job, (file, tried) => scans.set(file, scanned(file, tried)));
  const sorted = [...left].map((folder) =>
    arrangeFolder(
      folder.files.flatMap((file) => scans.get(file) ?? []),
      { applyPatches, tidy: folder.tidy },
    ),
  );
  const joined = joinArranged([...open, ...sorted.flatMap((folder) => folder.open)], { applyPatches });
  const archives = [...sorted.flatMap((folder) => folder.archives), ...joined].sort(byPlace);
  const share = shareOf(archives, shard);
  await workers.each(label, "doArchive", share, job, (archive, tried) =>
    outcomes.push(kept(outcomeOf(archive, tried, job))),
  );

  const own = new Set(share);
  const hollow = outcomes.sort(byPlace).filter(({ result }) => !result);
  const elsewhere = archives.filter((archive) => !own.has(archive));
  const used = new Set([...outcomes.filter(({ result }) => result), ...elsewhere].flatMap(({ inputs }) => inputs));
  const seen = isFirst(shard)
    ? [...found.files.map(({ path }) => path), ...found.passedOver].map(decodeText)
    : hollow.flatMap(({ inputs }) => inputs);
  return {
    results: outcomes.flatMap(({ result }) => (result ? [result] : [])),
    hollow,
    elsewhere,
    otherFiles: seen.filter((path) => !used.has(path)).sort(),
    strayPatches: isFirst(shard) ? [...strays, ...sorted.flatMap((folder) => folder.strayPatches)].sort() : [],
  };
}

/** Gives what lies around each folder of a walk. Paths are resolved, since the user may spell one folder in two ways. */
function surveyor({ root, files }: Walk): (folder: ByteString) => Surroundings {
  const children = new Map<string, Set<ByteString>>();
  for (const folder of new Set(files.map(({ path }) => dirname(path)))) {
    for (let at = resolve(decodeText(folder)); at !== root && at !== dirname(at); at = dirname(at)) {
      children.set(dirname(at), (children.get(dirname(at)) ?? new Set<ByteString>()).add(encodeText(basename(at))));
    }
  }
  return (folder) => {
    const path = resolve(decodeText(folder));
    return {
      subfolders: [...(children.get(path) ?? [])],
      rootName: path === root ? encodeText(basename(root)) : undefined,
    };
  };
}

function byFolder(files: readonly FoundFile[]): { path: ByteString; files: FoundFile[]; size: number }[] {
  const folders = new Map<string, { path: ByteString; files: FoundFile[]; size: number }>();
  for (const file of files) {
    const path = dirname(file.path);
    const folder = folders.get(path) ?? { path, files: [], size: 0 };
    folders.set(path, folder);
    folder.files.push(file);
    folder.size += file.size;
  }
  return [...folders.values()];
}
