import type { Spill } from "../core/content.js";
import type { InspectOptions } from "../core/options.js";
import { walk } from "../disk/walk.js";
import { BaselineFile } from "./baseline/file.js";
import { judgeArchive, judgeGone, type Standard } from "./judge.js";
import { withStorage } from "./reading.js";
import { type RunOptions, runCollection } from "./run.js";
import { isFirst } from "./shard.js";
import { shelver } from "./shelf.js";
import type { CollectionReport } from "./types.js";

export interface CheckOptions extends RunOptions, Standard {
  readonly inspecting: InspectOptions;
  readonly baseline?: string | undefined;
  readonly writeBaseline?: string | undefined;
  /** The file that the report goes to, which is no part of the collection. */
  readonly output?: string | undefined;
  /** False if the report does not list members. */
  readonly listsMembers: boolean;
}

/** Gives every archive under some paths a status, and judges it by the baseline. The report lasts until `use` ends. */
export function checkCollection<Result>(
  paths: readonly string[],
  options: CheckOptions,
  use: (report: CollectionReport) => Promise<Result>,
): Promise<Result> {
  return withStorage({}, async (storage) => use(await reportOn(paths, options, storage)));
}

async function reportOn(paths: readonly string[], options: CheckOptions, spill: Spill): Promise<CollectionReport> {
  const { inspecting, baseline, writeBaseline, output, shard } = options;
  const found = walk(paths, [output ?? [], baseline ?? [], writeBaseline ?? []].flat());
  const { root } = found;
  const old = baseline === undefined ? undefined : BaselineFile.read(baseline, root);
  const listsMembers = options.listsMembers || baseline !== undefined || writeBaseline !== undefined;
  const run = await runCollection(found, { inspecting, listsMembers }, options, shelver(spill, inspecting.limits));
  const fresh = writeBaseline === undefined ? undefined : await BaselineFile.write(writeBaseline, root, run.results);
  const comparison = await (old ?? fresh)?.compare(run, paths, isFirst(shard), inspecting);
  const archives = run.results.map((record) => judgeArchive(record, comparison?.known.get(record.name), options));
  const gone = judgeGone(comparison?.gone ?? [], options);
  const fails = archives.some((archive) => archive.fails) || gone.some(({ finding }) => finding.fails);
  return { root, shard, hasBaseline: comparison !== undefined, archives, gone, otherFiles: run.otherFiles, fails };
}
