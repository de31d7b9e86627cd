import { type ByteString, encodeText, quote, toByteString } from "../core/bytes.js";
import { type Finding, finding } from "../core/findings.js";
import { baseName } from "../core/names.js";
import type { FoundPart } from "./find.js";
import { type Group, groupParts } from "./group.js";
import { subjectOf } from "./labels.js";
import { missingParts } from "./notes.js";
import { showsDiff } from "./shows-diff.js";

// Tells patches from the archives that they are for, by their labels and without reading their hunks.

/** What a patch calls itself. */
export interface PatchLabel {
  /** Its place among the patches of its package. */
  readonly number?: number | undefined;
  /** The package, if its name or its file's name gives that. */
  readonly stem?: ByteString | undefined;
}

const HEADER_WINDOW = 2 ** 14;
/** `tool/patch1`, `tool.pch2`, `tool.diff`, `patches1-5`; but `patch1.3` is a version of the program of that name. */
const PATCH_NAME =
  /^(?:(.+?)[/._-]+)?(?:patch(?:es)?|pch|diffs?)(?:[._-]?(\d{1,4})(?:(?:-|to)\d{1,4})?)?(?:\.(?:shar|sh|txt|patch|diff))?(?:\.(?:gz|z|bz2|xz|zst))?$/i;
const NUMBERED_SUBJECT = /\bpatch(?:es)? ?#? ?(\d{1,4})(?![\w.-]*\w)/i;
const NUMBERED_LINE = /^Patch ?#: *(\d{1,4})\b/m;

/** Nothing unless the name is that of a patch. */
export function patchNameOf(name: ByteString): PatchLabel | undefined {
  const match = PATCH_NAME.exec(name.slice(-256));
  return match ? { stem: match[1], number: match[2] === undefined ? undefined : Number(match[2]) } : undefined;
}

/** Nothing unless the part's archive name, its subject or its file's name calls it a patch. */
export function patchLabelOf({ evidence, text, start }: FoundPart): PatchLabel | undefined {
  const { archiveName, input, posted, index } = evidence;
  const ofArchive = patchNameOf(archiveName ?? "");
  // `patch2/part01` is a part of the program of that name.
  if (posted && archiveName !== undefined && !ofArchive?.stem) return undefined;
  const ofFile = index === 0 ? patchNameOf(baseName(encodeText(input))) : undefined;
  const stated =
    NUMBERED_SUBJECT.exec(subjectOf(text, start) ?? "")?.[1] ??
    NUMBERED_LINE.exec(toByteString(text.bytes, 0, Math.min(start, HEADER_WINDOW)))?.[1];
  if (!ofArchive && !ofFile && stated === undefined) return undefined;
  const number = ofArchive?.number ?? (stated === undefined ? ofFile?.number : Number(stated));
  return { number, stem: ofArchive?.stem ?? ofFile?.stem };
}

export interface SortedParts {
  /** The sets of parts that hold a script and do not call themselves patches. */
  readonly archives: readonly (readonly FoundPart[])[];
  /** The parts of each patch. There are none unless there is an archive. */
  readonly patches: readonly (readonly FoundPart[])[];
}

export function sortPatches(found: readonly FoundPart[]): SortedParts {
  const sets = groupParts(found.map(({ evidence }) => evidence)).map(({ members }) =>
    // Prose joins a set by its title alone, which a patch may share.
    members
      .map((position) => found[position] as FoundPart)
      .filter(({ evidence }) => evidence.kind !== "prose" || evidence.posted),
  );
  const isPatch = (set: readonly FoundPart[]): boolean => set.every((part) => patchLabelOf(part) !== undefined);
  const archives = sets.every(isPatch) ? sets.slice(0, 1) : sets.filter((set) => !isPatch(set));
  const inArchives = new Set(archives.flat());
  const holders = new Set(archives.flat().map(({ text }) => text.input));
  const patches = sets.filter((set) => !inArchives.has(set[0] as FoundPart));
  const letters = new Set(archives.flat().flatMap(({ asides }) => asides.map(({ bytes }) => bytes)));
  const inSets = new Set(sets.flat());
  const loose = found.filter((part) => !inSets.has(part) && part.evidence.kind === "prose");
  const offered = loose.filter((part) => {
    const { text, start } = part;
    // In the archive's own mailbox, the diffs of a reply or of a covering letter are only suggestions.
    return holders.has(text.input)
      ? showsDiff(text.bytes) && !/^re:/i.test(subjectOf(text, start) ?? "") && !letters.has(text.bytes)
      : showsDiff(text.bytes) || patchLabelOf(part) !== undefined;
  });
  const numbered = loose.filter(isOneOfSeveral);
  for (const { members, slots } of plainSets(numbered, new Set(offered))) {
    const repeats = new Set(slots.flatMap(({ copies }) => copies.slice(1)));
    const parts = members.flatMap((position) => (repeats.has(position) ? [] : [numbered[position] as FoundPart]));
    patches.push(parts.sort((a, b) => Number(a.evidence.posted?.number) - Number(b.evidence.posted?.number)));
  }
  for (const part of offered) if (!isOneOfSeveral(part)) patches.push([part]);
  return { archives, patches: archives.length > 0 ? patches : [] };
}

/** What a patch lacks that was posted in several parts, with no shar to count them. */
export function missingPatchParts(parts: readonly FoundPart[]): Finding[] {
  const numbered = parts.filter(isOneOfSeveral);
  return plainSets(numbered, new Set(numbered)).flatMap((set) => missingParts(set, numbered));
}

function isOneOfSeveral({ evidence: { posted, doubtful } }: FoundPart): boolean {
  return (posted?.total ?? 1) > 1 && !doubtful;
}

/** Prose forms no set by itself, so the parts of a patch stand in for scripts. */
function plainSets(parts: readonly FoundPart[], patches: ReadonlySet<FoundPart>): Group[] {
  return groupParts(parts.map((part) => (patches.has(part) ? { ...part.evidence, kind: "script" } : part.evidence)));
}

/** Points out the patches among some parts. */
export function patchesPassedOver(found: readonly FoundPart[]): Finding[] {
  const { patches } = found.length > 1 ? sortPatches(found) : { patches: [] };
  return notePassedOver(patches.map(([part]) => (part as FoundPart).text.input));
}

export function notePassedOver(inputs: readonly string[]): Finding[] {
  const [input] = inputs;
  if (input === undefined) return [];
  const more = inputs.length - 1;
  const what =
    more > 0 ? `This patch and ${more} more, up to ${quote(encodeText(inputs.at(-1) ?? ""))}, were` : "This patch was";
  return [finding("patch-passed-over", `${what} not applied; extract --apply-patches does that.`, { input })];
}
