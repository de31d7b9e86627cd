import type { Archive, Part } from "../core/archive.js";
import type { Finding } from "../core/findings.js";
import type { Budget } from "../core/limits.js";
import type { Inspection } from "../core/members.js";
import type { FoundPart } from "../input/find.js";
import { type Group, groupParts } from "../input/group.js";
import { missingParts, passedOver } from "../input/notes.js";
import { type Candidate, choose, mergeCopies, type PartCopies, proseOfUnusedCopies, type Trial } from "./copies.js";

/** Makes archives of the parts found, with one copy of each part. Text that is in none of them comes last, as prose. */
export async function assemble(
  found: readonly FoundPart[],
  interpret: (archive: Archive) => Promise<Inspection>,
  budget: Budget,
): Promise<Archive[]> {
  const trial: Trial = (parts) => interpret({ parts: parts.map(partOf), findings: [] });
  const grouped = groupParts(found.map(({ evidence }) => evidence)).map(
    (group): Candidate => ({
      parts: partsOf(group, found),
      findings: missingParts(group, found),
    }),
  );
  const candidates = await mergeCopies(grouped, trial, budget);
  for (const [index, candidate] of candidates.entries()) {
    for (const slot of candidate.parts) if (slot.copies.length > 1) await choose(candidate, slot, trial);
    if (candidate.parts.some(({ copies }) => copies[0].text.fromLines)) {
      candidates[index] = await (await import("./readings.js")).chooseReading(candidate, trial, budget);
    }
  }
  const archives = candidates.map(({ parts, findings }, index) => ({
    parts: parts.map(partOf),
    findings: index === 0 ? [...inputFindings(found), ...findings] : findings,
  }));
  const prose = [...found.flatMap(({ asides }) => asides), ...candidates.flatMap(proseOfUnusedCopies)];
  return prose.length > 0 ? [...archives, { parts: prose, findings: [] }] : archives;
}

function partsOf({ slots, missing }: Group, found: readonly FoundPart[]): PartCopies[] {
  const afterGaps = new Set<number | undefined>(missing.map(([, last]) => last + 1));
  const beforeGaps = new Set<number | undefined>(missing.map(([first]) => first - 1));
  return slots.map(({ number, copies }) => ({
    number,
    followsGap: afterGaps.has(number),
    precedesGap: beforeGaps.has(number),
    copies: copies.map((at) => found[at]) as PartCopies["copies"],
  }));
}

function partOf({ copies: [{ text, start, evidence }], ...place }: PartCopies): Part {
  const { input, bytes, content, userLine } = text;
  const isPosting = start > 0 || text.isPosted === true;
  return { input, bytes, content, userLine, dialect: evidence.dialect, start, isPosting, ...place };
}

/** What there is to say of the inputs themselves, each thing once. */
function inputFindings(found: readonly FoundPart[]): Finding[] {
  const held = found.filter(({ evidence, isJoined }) => evidence.kind !== "prose" || isJoined);
  const holders = new Set(held.map(({ evidence }) => evidence.input));
  const all = found.flatMap((part) => {
    if (part.evidence.kind !== "prose") return part.findings;
    const notes = part.findings.filter(({ code }) => code !== "unwrapped" && code !== "signature-unchecked");
    return [...notes, ...passedOver(part, holders.has(part.evidence.input))];
  });
  return [...new Map(all.map((note) => [`${note.input}\0${note.line}\0${note.message}`, note])).values()];
}
