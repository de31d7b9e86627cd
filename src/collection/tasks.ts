import { SafesharError } from "../core/errors.js";
import type { InspectOptions } from "../core/options.js";
import type { FoundFile } from "../disk/walk.js";
import type { FoundPart } from "../input/find.js";
import { type ArrangedArchive, type ArrangedFolder, arrangeFolder, type FileWithClues } from "./arrange.js";
import { findPatchClues } from "./beside.js";
import { type Extracted, type ExtractSettings, extractInspected, notExtracted } from "./extract-archive.js";
import { type PartsAtHand, scanFile, withInspection } from "./reading.js";
import { recordOf, unreadableRecord } from "./record.js";
import type { FoundArchive, Scan } from "./sorting.js";
import type { Surroundings } from "./tidy.js";
import type { ArchiveName, ArchiveRecord } from "./types.js";

/** What is to be done with each archive. */
export type Job = CheckJob | ExtractJob;

export interface CheckJob {
  readonly inspecting: InspectOptions;
  /** False if the report lists no members, which then need no digests and no memory. */
  readonly listsMembers: boolean;
}

export interface ExtractJob {
  readonly inspecting: InspectOptions;
  readonly extracting: ExtractSettings;
}

/** What became of an archive. It has no result if it proved to do nothing at all. */
export interface Outcome<Result = ArchiveRecord | Extracted> extends ArchiveName, Pick<FoundArchive, "place"> {
  readonly result: Result | undefined;
}

export interface FolderFiles {
  readonly files: readonly FoundFile[];
  readonly size: number;
  /** Set if sets are to take their own names. */
  readonly tidy?: Surroundings | undefined;
}

export interface FolderOutcome extends Omit<ArrangedFolder, "archives"> {
  readonly outcomes: readonly Outcome[];
}

type FileScan = Scan & Pick<FileWithClues, "patches">;

/** What a thread can be asked to do. Items, jobs and results are plain data, since they cross between threads. */
const TASKS = { doFolder, doScan, doArchive: (archive: ArrangedArchive, job: Job) => doArchive(archive, job) };

export type TaskName = keyof typeof TASKS;
export type ItemOf<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type ResultOf<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

export type Attempt<Result> = { readonly result: Result } | { readonly failure: string };

export interface Batch<Name extends TaskName> {
  readonly task: Name;
  readonly items: readonly ItemOf<Name>[];
  readonly job: Job;
  /** Shared between the threads; not zero once the run is interrupted. */
  readonly stopped: Int32Array;
}

/** A small folder can unwrap to much more. Files beyond this are read again when their archive's turn comes. */
const MOST_BYTES_AT_HAND = 2 ** 24;

export async function attemptAll<Name extends TaskName>(batch: Batch<Name>): Promise<Attempt<ResultOf<Name>>[]> {
  const run = TASKS[batch.task] as (item: ItemOf<Name>, job: Job, stopped: Int32Array) => Promise<ResultOf<Name>>;
  const attempts: Attempt<ResultOf<Name>>[] = [];
  for (const item of batch.items) {
    if (Atomics.load(batch.stopped, 0)) break;
    attempts.push(await attempt(() => run(item, batch.job, batch.stopped)));
  }
  return attempts;
}

export function scanned({ path, size, failure }: FoundFile, scan: Attempt<FileScan>): FileWithClues {
  if (!("result" in scan)) return { path, size, failure: scan.failure, evidence: [], remains: [] };
  return { path, size, failure, ...scan.result };
}

export function outcomeOf(archive: ArrangedArchive, tried: Attempt<Outcome["result"]>, job: Job): Outcome {
  const { name, inputs, place } = archive;
  const known = { name, inputs, place };
  if ("result" in tried) return { ...known, result: tried.result };
  const record = unreadableRecord(archive, tried.failure);
  return { ...known, result: "extracting" in job ? notExtracted(archive, record.findings, job.extracting) : record };
}

/** Reads each file of a folder once, and does the job for the archives that lie wholly in it. */
async function doFolder({ files, tidy }: FolderFiles, job: Job, stopped: Int32Array): Promise<FolderOutcome> {
  const atHand: PartsAtHand = new Map();
  const scans: FileWithClues[] = [];
  let room = MOST_BYTES_AT_HAND;
  for (const file of files) {
    const scan = await attempt(async () => {
      const { scan, parts = [] } = await scanForJob(file, job);
      room -= parts.reduce((sum, { text }) => sum + text.bytes.length, 0);
      if (room >= 0 && parts.length > 0) atHand.set(file.path, parts);
      return scan;
    });
    scans.push(scanned(file, scan));
  }
  const { archives, ...rest } = arrangeFolder(scans, { applyPatches: job.inspecting.applyPatches, tidy });
  const outcomes: Outcome[] = [];
  for (const archive of archives) {
    if (Atomics.load(stopped, 0)) break;
    outcomes.push(outcomeOf(archive, await attempt(() => doArchive(archive, job, atHand)), job));
  }
  return { outcomes, ...rest };
}

async function doScan(file: FoundFile, job: Job): Promise<FileScan> {
  return (await scanForJob(file, job)).scan;
}

async function scanForJob(
  file: FoundFile,
  job: Job,
): Promise<{ scan: FileScan; parts?: readonly FoundPart[] | undefined }> {
  const { scan, parts } = await scanFile(file, job.inspecting);
  if (!("extracting" in job)) return { scan, parts };
  return { scan: { ...scan, patches: await findPatchClues(file, parts, job.inspecting) }, parts };
}

function doArchive(archive: ArrangedArchive, job: Job, atHand?: PartsAtHand): Promise<Outcome["result"]> {
  return withInspection<ArchiveRecord | Extracted>(archive, job.inspecting, atHand, (inspection) =>
    "extracting" in job
      ? extractInspected(archive, inspection, job.extracting)
      : recordOf(archive, inspection, job.listsMembers),
  );
}

/** Whatever goes wrong with one item, even a fault of ours, costs only that item. */
async function attempt<Result>(work: () => Promise<Result>): Promise<Attempt<Result>> {
  try {
    return { result: await work() };
  } catch (error) {
    return { failure: error instanceof SafesharError ? error.message : `internal error: ${String(error)}` };
  }
}
