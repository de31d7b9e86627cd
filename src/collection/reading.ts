import { type ByteString, decodeText } from "../core/bytes.js";
import { SafesharError } from "../core/errors.js";
import type { Finding } from "../core/findings.js";
import { Budget } from "../core/limits.js";
import type { Inspection } from "../core/members.js";
import type { InspectOptions } from "../core/options.js";
import { Storage } from "../disk/storage.js";
import { type FoundFile, openFound } from "../disk/walk.js";
import { flatNote, withExamplesAsLetters } from "../input/examples.js";
import { type FoundPart, findParts } from "../input/find.js";
import { isArchive, isArchiveName } from "../input/is-archive.js";
import { passedOver } from "../input/notes.js";
import { isPlainProcedure, isPlainScript, withPlainScripts } from "../input/plain.js";
import { mayHoldArchive } from "../input/sieve.js";
import { inspectParts } from "../library/inspect.js";
import type { FoundArchive, Scan, Source } from "./sorting.js";

/** A cache of the parts of files that were just read. */
export type PartsAtHand = Map<ByteString, readonly FoundPart[]>;

/** A mailbox of many archives would otherwise be parsed again for each. The most recent comes last. */
const recentlyShared: PartsAtHand = new Map();
const MOST_SHARED = 4;

const NOTHING: Scan = { evidence: [], remains: [] };
/** Enough of a file to tell a script by, and of a damaged compressed file to see that it held no archive. */
const TELLING_BYTES = 2 ** 14;

/** Finds the parts in a file. They are given too, unless they lie in files that had to be closed. */
export async function scanFile(
  { path, failure }: FoundFile,
  options: InspectOptions,
): Promise<{ scan: Scan; parts?: readonly FoundPart[] | undefined }> {
  if (failure !== undefined) throw new SafesharError("unreadable", failure);
  const name = decodeText(path);
  return withStorage(options, async (storage) => {
    const content = openFound(path, storage);
    const budget = new Budget(content.length, options.limits, undefined, storage);
    const head = options.scripts ? content.read(0, TELLING_BYTES) : undefined;
    const isScript = head !== undefined && (isPlainScript(name, head, budget) || isPlainProcedure(name, head));
    if (!isScript && !(await mayHoldArchive(name, content, budget))) return { scan: NOTHING };
    const parts = asArchives(await findParts({ name, content }, budget), name, isScript, budget);
    const evidence = parts.map((part) => ({
      ...part.evidence,
      wanted: (isScript && part.evidence.kind === "script") || isArchive(part, budget),
    }));
    const remains = evidence.some(({ kind }) => kind !== "prose") ? [] : parts.flatMap(remainsOf);
    return { scan: { evidence, remains, isScript }, parts: areInMemory(parts) ? parts : undefined };
  });
}

/** Interprets one archive in a sandbox of its own, and hands it to `use`. One that does nothing at all gives nothing. */
export async function withInspection<Result>(
  archive: FoundArchive,
  options: InspectOptions,
  atHand: PartsAtHand | undefined,
  use: (inspection: Inspection) => Promise<Result>,
): Promise<Result | undefined> {
  if (archive.failure !== undefined) throw new SafesharError("unreadable", archive.failure);
  if (archive.remains) return use(withoutMembers(archive.remains));
  return withStorage(options, async (storage) => {
    const parts: FoundPart[] = [];
    for (const source of archive.sources) {
      const all = atHand?.get(source.path) ?? (await readAgain(source, options, storage));
      for (const index of source.indexes) {
        const part = all[index];
        if (!part) throw new SafesharError("unreadable", "a file changed while it was being read");
        parts.push(part);
      }
    }
    const scripts = archive.sources.some(({ isScript }) => isScript);
    const budget = new Budget(archive.size, options.limits, undefined, storage);
    const inspection = await inspectSet(parts, { ...options, scripts }, budget);
    return inspection && use(inspection);
  });
}

/** Closes what `work` opened or spilled, however it ends. */
export async function withStorage<Result>(
  { limits }: InspectOptions,
  work: (storage: Storage) => Promise<Result>,
): Promise<Result> {
  const storage = new Storage({ limits });
  try {
    return await work(storage);
  } finally {
    storage.close();
  }
}

/** A shell would run a file that is named as an archive, whatever it holds, so even its prose is audited. */
function asArchives(parts: FoundPart[], name: string, isScript: boolean, budget: Budget): readonly FoundPart[] {
  if (!isScript && !isArchiveName(name)) return withExamplesAsLetters(parts, budget);
  return withPlainScripts(parts, budget).map((part) => {
    const isLetter = parts.length === 1 && part.evidence.kind === "prose" && !part.text.bytes.includes(0);
    return isLetter && !part.evidence.posted && remainsOf(part).length === 0
      ? { ...part, evidence: { ...part.evidence, kind: "script" } }
      : part;
  });
}

/** Signs that a text with no script is what is left of an archive. */
function remainsOf(part: FoundPart): Finding[] {
  const { evidence, text, findings } = part;
  const isOtherFile = text.bytes.length >= TELLING_BYTES && !evidence.posted && !isArchiveName(evidence.input);
  const signs = [...(isOtherFile ? [] : findings), ...(evidence.posted ? passedOver(part, false) : [])];
  return signs.filter(({ severity }) => severity !== "info");
}

async function readAgain(source: Source, options: InspectOptions, storage: Storage): Promise<readonly FoundPart[]> {
  const { path, shared, isScript } = source;
  let parts = recentlyShared.get(path);
  if (!parts) {
    const name = decodeText(path);
    const content = openFound(path, storage);
    const budget = new Budget(content.length, options.limits, undefined, storage);
    parts = asArchives(await findParts({ name, content }, budget), name, isScript, budget);
  }
  if (!shared || !areInMemory(parts)) return parts;
  recentlyShared.delete(path);
  recentlyShared.set(path, parts);
  for (const old of [...recentlyShared.keys()].slice(0, -MOST_SHARED)) recentlyShared.delete(old);
  return parts;
}

function areInMemory(parts: readonly FoundPart[]): boolean {
  return parts.every(({ text }) => text.content === undefined);
}

async function inspectSet(
  parts: readonly FoundPart[],
  options: InspectOptions,
  budget: Budget,
): Promise<Inspection | undefined> {
  try {
    return await inspectParts(parts, options, budget);
  } catch (error) {
    const code = error instanceof SafesharError ? error.code : undefined;
    if (code === "no-archive") return undefined;
    if (code !== "flattened") throw error;
    return withoutMembers([flatNote(parts.find(({ evidence }) => evidence.kind === "flat") as FoundPart)]);
  }
}

function withoutMembers(findings: readonly Finding[]): Inspection {
  return { members: [], findings, effects: [] };
}
