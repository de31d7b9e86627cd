import { type ByteString, decodeText, toByteString } from "../core/bytes.js";
import { Budget } from "../core/limits.js";
import { baseName } from "../core/names.js";
import type { InspectOptions } from "../core/options.js";
import { type FoundFile, openFound } from "../disk/walk.js";
import type { Evidence } from "../input/evidence.js";
import { type FoundPart, findParts } from "../input/find.js";
import { subjectOf } from "../input/labels.js";
import { type PatchLabel, patchLabelOf, patchNameOf } from "../input/patches.js";
import { DIFF_WINDOW, showsDiff } from "../input/shows-diff.js";
import { withStorage } from "./reading.js";
import type { Source } from "./sorting.js";
import { stemOf } from "./tidy.js";

// Finds the archive that each patch in a folder is for.

/** What is known of a part that may be a patch. It is small and plain. */
export interface PatchClue {
  readonly source: Source;
  readonly size: number;
  readonly label: PatchLabel | undefined;
  /** In lower case: its subject, and the beginning of its text. */
  readonly subject: ByteString;
  readonly opening: ByteString;
}

/** An archive, by its first part. */
export interface Package {
  readonly path: ByteString;
  readonly evidence: Evidence;
}

const OPENING = 2 ** 12;
const SHORTEST_NAME = 3;

/** `parts` are the file's, if they were sought already. A plain diff shows no sign of an archive, so often they were not. */
export async function findPatchClues(
  { path, size }: FoundFile,
  parts: readonly FoundPart[] | undefined,
  options: InspectOptions,
): Promise<PatchClue[]> {
  const cluesOf = (all: readonly FoundPart[]): PatchClue[] =>
    all.flatMap((part, index) => {
      const { evidence, text, start } = part;
      const label = patchLabelOf(part);
      if (!label && !(evidence.kind === "prose" && all.length === 1 && showsDiff(text.bytes))) return [];
      const source = { path, indexes: [index], shared: all.length > 1, isScript: false };
      const subject = subjectOf(text, start)?.toLowerCase() ?? "";
      const opening = toByteString(text.bytes, 0, OPENING).toLowerCase();
      return [{ source, size: Math.ceil(size / all.length), label, subject, opening }];
    });
  if (parts) return cluesOf(parts);
  return withStorage(options, async (storage) => {
    const content = openFound(path, storage);
    if (!patchNameOf(baseName(path)) && !showsDiff(content.read(0, DIFF_WINDOW))) return [];
    const budget = new Budget(content.length, options.limits, undefined, storage);
    return cluesOf(await findParts({ name: decodeText(path), content }, budget));
  });
}

/** The one package that a patch names: in its own name, or else in its subject. Beside a lone package, less will do. */
export function packageOf<Found extends Package>(clue: PatchClue, packages: readonly Found[]): Found | undefined {
  const { label, subject, opening, source } = clue;
  const stem = label?.stem?.toLowerCase();
  const isInSubject = (one: Found): boolean =>
    [one.evidence.title?.toLowerCase() ?? "", ...namesOf(one)].some((name) => mentions(subject, name));
  const named =
    stem === undefined ? packages.filter(isInSubject) : packages.filter((one) => namesOf(one).includes(stem));
  if (named.length === 1) return named[0];
  const [only, other] = packages;
  if (!only || other) return undefined;
  const ownName = patchNameOf(baseName(source.path));
  const isMeant = (ownName && ownName.stem === undefined) || namesOf(only).some((name) => mentions(opening, name));
  return isMeant ? only : undefined;
}

function namesOf({ path, evidence }: Package): ByteString[] {
  return [evidence.archiveName, evidence.ownName, stemOf(path)].flatMap((name) => name?.toLowerCase() || []);
}

function mentions(text: ByteString, name: ByteString): boolean {
  const at = name.length < SHORTEST_NAME ? -1 : text.indexOf(name);
  return at >= 0 && !/[a-z\d]/.test(text[at - 1] ?? "") && !/[a-z]/.test(text[at + name.length] ?? "");
}
