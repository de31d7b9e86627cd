import type { Spill } from "../core/content.js";
import type { InspectOptions } from "../core/options.js";
import { walk } from "../disk/walk.js";
import { CollectionRules } from "./allow.js";
import { BaselineFile } from "./baseline/file.js";
import { judgeArchive, judgeGone, judgeUnexamined, type Standard } from "./judge.js";
import { withStorage } from "./reading.js";
import { type RunOptions, runCollection } from "./run.js";
import { isFirst } from "./shard.js";
import { shelver } from "./shelf.js";
import type { CollectionReport } from "./types.js";

export interface CheckOptions extends RunOptions, Standard {
  readonly inspecting: InspectOptions;
  readonly baseline?: string | undefined;
  readonly writeBaseline?: string | undefined;
  readonly allow?: string | undefined;
  readonly writeAllow?: string | undefined;
  /** The file that the report goes to, which is no part of the collection. */
  readonly output?: string | undefined;
  /** False if the report does not list members. */
  readonly listsMembers: boolean;
}

/** Gives every archive under some paths a status, and judges it by the gates. The report lasts until `use` ends. */
export function checkCollection<Result>(
  paths: readonly string[],
  options: CheckOptions,
  use: (report: CollectionReport) => Promise<Result>,
): Promise<Result> {
  return withStorage({}, async (storage) => use(await reportOn(paths, options, storage)));
}

async function reportOn(paths: readonly string[], options: CheckOptions, spill: Spill): Promise<CollectionReport> {
  const { inspecting, baseline, writeBaseline, allow, writeAllow, output, shard } = options;
  const gateFiles = [baseline, writeBaseline, allow, writeAllow].filter((file) => file !== undefined);
  const found = walk(paths, [output ?? [], gateFiles].flat());
  const { root } = found;
  const old = baseline === undefined ? undefined : BaselineFile.read(baseline, root);
  const oldRules = allow === undefined ? undefined : CollectionRules.read(allow);
  const listsMembers = options.listsMembers || gateFiles.length > 0;
  const run = await runCollection(found, { inspecting, listsMembers }, options, shelver(spill, inspecting.limits));
  const fresh = writeBaseline === undefined ? undefined : await BaselineFile.write(writeBaseline, root, run.results);
  const comparison = await (old ?? (oldRules ? undefined : fresh))?.compare(run, paths, isFirst(shard), inspecting);
  const freshRules =
    writeAllow === undefined ? undefined : await CollectionRules.write(writeAllow, run.results, options.ignore);
  // A file that this run wrote covers everything, so it must not excuse what an older one refuses.
  const rules = oldRules ?? (old ? undefined : freshRules);
  const archives = run.results.map((record) => {
    const known = comparison?.known.get(record.name);
    return judgeArchive(
      record,
      { known, isUnchanged: comparison?.unchanged.has(record.name), allowed: rules?.coverFor(record) },
      options,
    );
  });
  const unexamined = rules && isFirst(shard) ? rules.unexamined(found, run) : [];
  const gone = [...judgeGone(comparison?.gone ?? [], options), ...judgeUnexamined(unexamined, options)];
  return {
    root,
    shard,
    hasBaseline: comparison !== undefined,
    isBaselineBlind: comparison?.isBlind,
    allow: rules && { file: rules.file, unused: shard ? [] : rules.unused() },
    archives,
    gone,
    otherFiles: run.otherFiles,
    fails: archives.some((archive) => archive.fails) || gone.some(({ finding }) => finding.fails),
  };
}
