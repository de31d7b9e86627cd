import type { Part } from "../core/archive.js";
import { type Finding, finding } from "../core/findings.js";
import type { Budget } from "../core/limits.js";
import type { FoundPart } from "./find.js";
import { groupParts } from "./group.js";
import { isArchive, isOnlyShown } from "./is-archive.js";
import { countLines, messageOf, proseOf } from "./text.js";

/**
 * Leaves out the scripts that a text only shows, by the same test that a collection is searched with. A plain script
 * stays, since the user named it.
 */
export function withoutExamples(found: readonly FoundPart[], budget: Budget): readonly FoundPart[] {
  const examples = outsideSets(found, (part) => isOnlyShown(part, budget), budget);
  if (examples.size === 0) return found;
  return withLetters(found, examples).map((part) => {
    if (!examples.has(part)) return part;
    const message = "This script is no archive, so it was not interpreted; the audit command reads it.";
    return asProse(part, finding("not-unpacked", message, { input: part.text.input, line: lineOf(part) }));
  });
}

/** For a caller that passes over the scripts that are no archives: gives each archive those of its own message. */
export function withExamplesAsLetters(found: readonly FoundPart[], budget: Budget): readonly FoundPart[] {
  const isOther = (part: FoundPart): boolean => part.evidence.kind === "script" && !isArchive(part, budget);
  return found.length > 1 ? withLetters(found, outsideSets(found, isOther, budget)) : found;
}

/** The parts that `picks` takes, less those of an archive's set. */
function outsideSets(found: readonly FoundPart[], picks: (part: FoundPart) => boolean, budget: Budget): Set<FoundPart> {
  const shown = new Set(found.filter(picks));
  if (shown.size === 0) return shown;
  // One part of a set may hold nothing but its last commands.
  for (const { members } of groupParts(found.map(({ evidence }) => evidence))) {
    const parts = members.map((position) => found[position] as FoundPart);
    if (parts.some((part) => !shown.has(part) && isArchive(part, budget))) for (const part of parts) shown.delete(part);
  }
  return shown;
}

/** A shell that is given a message reads all of it, so an example beside an archive is audited as its letter is. */
function withLetters(found: readonly FoundPart[], examples: ReadonlySet<FoundPart>): FoundPart[] {
  const letters = new Map<unknown, Part[]>();
  for (const example of examples) {
    const known = letters.get(messageOf(example.text)) ?? [];
    letters.set(messageOf(example.text), known);
    known.push(proseOf(example.text), ...example.asides);
  }
  return found.map((part) => {
    const own = part.evidence.kind !== "prose" && !examples.has(part) && letters.get(messageOf(part.text));
    if (!own) return part;
    letters.delete(messageOf(part.text));
    return { ...part, asides: [...part.asides, ...own] };
  });
}

/** A message that lost its line breaks does not keep the other messages of a mailbox from being unpacked. */
export function withoutFlatMessages(found: readonly FoundPart[]): readonly FoundPart[] {
  if (!found.some(({ evidence }) => evidence.kind === "script")) return found;
  return found.map((part) =>
    part.evidence.kind === "flat" && part.text.message ? asProse(part, flatNote(part)) : part,
  );
}

export function flatNote({ text: { input, message, userLine } }: FoundPart): Finding {
  const words = "All white space was turned into single blanks; --salvage recovers approximate members.";
  return finding("flattened", words, { input, line: message && userLine(1) });
}

function asProse(part: FoundPart, note: Finding): FoundPart {
  const evidence = { ...part.evidence, kind: "prose", outline: [], own: undefined } as const;
  const findings = part.findings.filter(({ code }) => code === "damaged-wrapper");
  return { ...part, evidence, findings: [...findings, note], asides: [] };
}

function lineOf({ text, start }: FoundPart): number {
  return text.userLine(countLines(text.bytes.subarray(0, start)) + 1);
}
