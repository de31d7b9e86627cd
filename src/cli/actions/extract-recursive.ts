import { resolve } from "node:path";
import type { Extracted, ExtractSettings } from "../../collection/extract-archive.js";
import { type CollectionResults, runCollection } from "../../collection/run.js";
import { parseShard } from "../../collection/shard.js";
import type { ExtractionReport, Shard } from "../../collection/types.js";
import { SafesharError } from "../../core/errors.js";
import { locate } from "../../disk/folder.js";
import { type Walk, walk } from "../../disk/walk.js";
import { extractionJson } from "../../report/collection/json.js";
import { extractionAlarms, extractionText } from "../../report/collection/text.js";
import type { ExitStatus } from "../definition.js";
import type { ExtractFlags } from "../extract-flags.js";
import { toInspectOptions } from "../flags.js";
import { interruptibly } from "../interrupt.js";
import { coloursFor, complain, print, printError, STDERR } from "../output.js";
import { Progress } from "../progress.js";
import { toPlanOptions } from "./extract.js";

export async function extractRecursive(paths: string[], flags: ExtractFlags): Promise<ExitStatus> {
  if (paths.length === 0) throw new SafesharError("usage", "--recursive needs a folder to look in");
  const shard = parseShard(flags.shard);
  const found = walk(paths, [flags.directory ?? "."]);
  const settings = settingsFor(found, paths, flags);
  const { results: archives, otherFiles, ...rest } = await extractAll(found, settings, shard, flags);
  // One shard of several may well have no archive, or none with some member.
  if (!shard && archives.length === 0) throw new SafesharError("no-archive", `no archive found in ${paths.join(", ")}`);
  const matched = new Set(archives.flatMap((archive) => archive.matched ?? []));
  const unmatched = shard ? [] : (settings.planning.members ?? []).filter((pattern) => !matched.has(pattern));
  const ok = archives.every((archive) => archive.ok) && unmatched.length === 0;
  const error = ok ? undefined : whyUndone(archives, matched.size === 0 ? unmatched[0] : undefined);
  const strayPatches = flags.applyPatches ? rest.strayPatches : undefined;
  await show(
    { destination: settings.out, dryRun: settings.dryRun, shard, archives, otherFiles, strayPatches, ok, error },
    flags,
  );
  for (const pattern of unmatched) complain(noMatch(pattern));
  return ok ? 0 : error ? 2 : 1;
}

function whyUndone(archives: readonly Extracted[], unmatched: string | undefined): ExtractionReport["error"] {
  if (archives.every(({ status, error }) => status === "unreadable" || error !== undefined)) {
    const code = archives.some(({ error }) => error !== undefined) ? "write-failed" : "unreadable";
    return { code, message: "no archive could be unpacked" };
  }
  return unmatched === undefined ? undefined : { code: "usage", message: noMatch(unmatched) };
}

function noMatch(pattern: string): string {
  return `no member of any archive matches '${pattern}'`;
}

function settingsFor({ root }: Walk, paths: string[], flags: ExtractFlags): ExtractSettings {
  const out = flags.directory ?? ".";
  const { nearest, missing } = locate(out);
  if (resolve(nearest, ...missing) === locate(root).nearest) {
    throw new SafesharError("usage", "each archive's folder would take the place of its file; name another with -C");
  }
  // A bare --one-top-level asks for what every archive gets here anyway.
  const planning = toPlanOptions(paths, { ...flags, oneTopLevel: flags.oneTopLevel || undefined });
  return {
    root,
    out,
    dryRun: flags.dryRun ?? false,
    tidy: flags.tidy ?? false,
    planning,
    listsPostings: flags.format === "json",
  };
}

/** A signal lets the archives in hand finish, so that each is there in full or not at all. */
async function extractAll(
  found: Walk,
  extracting: ExtractSettings,
  shard: Shard | undefined,
  flags: ExtractFlags,
): Promise<CollectionResults<Extracted>> {
  const job = { inspecting: { ...toInspectOptions(flags), effects: false }, extracting };
  const showProgress = (label: string, total: number): Progress => new Progress(label, total, flags.quiet);
  const { run, signal } = await interruptibly(async (signal) => ({
    run: await runCollection(found, job, { jobs: flags.jobs, shard, showProgress, signal }),
    signal,
  }));
  if (signal.aborted) {
    complain("interrupted; each archive is written in full or not at all, and a second run does the rest");
    process.kill(process.pid, signal.reason);
  }
  return run;
}

async function show(report: ExtractionReport, { quiet, format }: ExtractFlags): Promise<void> {
  if (quiet) return printError(extractionAlarms(report, await coloursFor(STDERR)));
  try {
    for (const piece of format === "json" ? extractionJson(report) : [extractionText(report, await coloursFor())])
      print(piece);
  } catch (error) {
    // The members are on disk by now, so a failure to print must not give status 2, which means that nothing was
    // written.
    if (report.dryRun || !(error instanceof SafesharError)) throw error;
    complain(`the archives were written, but not the report: ${error.message}`);
  }
}
