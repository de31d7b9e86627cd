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

/** What an archive is called, in lower case. */
export interface Package {
  readonly names: readonly ByteString[];
  readonly title: ByteString;
}

const OPENING = 2 ** 12;
const SHORTEST_NAME = 3;
/** `patch2`, and `pch07jul89`: the name says nothing of the package, since the folder does. */
const BARE_NAME = /^(?:patch(?:es)?|pch|diffs?)(?:[._-]?\d|$)/i;
/** What comes before and after the name in "Patches to tool" and "tool 1.2 patch 3", but not in "Diffs to tar for a tool". */
const BEFORE_NAME = /^(?:v\d+i\d+: *)?$|\b(?:patch|diff|fix|update|bug)\S* (?:\S+ ){0,2}\W?$/;
const AFTER_NAME = /^\S* (?:\S+ ){0,2}(?:patch|diff|fix|update|bug)/;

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

export function packageAt(path: ByteString, { archiveName, ownName, title = "" }: Evidence): Package {
  const names = [archiveName, ownName, stemOf(path)].flatMap((name) => name?.toLowerCase() || []);
  return { names, title: title.toLowerCase() };
}

/** The one package that a patch names: in its own name, or else in its subject. Beside a lone package, less will do. */
export function packageOf<Found extends Package>(clue: PatchClue, packages: readonly Found[]): Found | undefined {
  const { label, subject, opening, source } = clue;
  const stem = label?.stem?.toLowerCase();
  const isSubject = (name: ByteString): boolean => {
    const at = findWord(subject, name);
    return at >= 0 && (BEFORE_NAME.test(subject.slice(0, at)) || AFTER_NAME.test(subject.slice(at + name.length)));
  };
  const named = packages.filter(({ names, title }) =>
    stem ? names.includes(stem) : names.some(isSubject) || isSubject(title),
  );
  if (named.length === 1) return named[0];
  const [only, other] = packages;
  if (!only || other) return undefined;
  return BARE_NAME.test(baseName(source.path)) || only.names.some((name) => findWord(opening, name) >= 0)
    ? only
    : undefined;
}

function findWord(text: ByteString, name: ByteString): number {
  const at = name.length < SHORTEST_NAME ? -1 : text.indexOf(name);
  return at < 0 || /[a-z\d]/.test(text[at - 1] ?? "") || /[a-z]/.test(text[at + name.length] ?? "") ? -1 : at;
}
