import type { Part } from "../core/archive.js";
import { type Finding, finding } from "../core/findings.js";
import type { Budget } from "../core/limits.js";
import { contentOf } from "../core/member-content.js";
import type { Inspection } from "../core/members.js";
import type { FoundPart } from "../input/find.js";
import { proseOf, slicer } from "../input/text.js";

/** The copies of one part. Only the first is run. */
export interface PartCopies extends Pick<Part, "number" | "followsGap" | "precedesGap"> {
  copies: [FoundPart, ...FoundPart[]];
}

/** An archive whose copies have not been chosen yet. */
export interface Candidate {
  readonly parts: readonly PartCopies[];
  readonly findings: Finding[];
}

/** Interprets some parts in a sandbox of their own. */
export type Trial = (parts: readonly PartCopies[]) => Promise<Inspection>;

interface Attempt {
  readonly copy: FoundPart;
  readonly result: Inspection;
}

/** Archives of one part carry no number to show that they are copies, so their contents must show it. */
export async function mergeCopies(
  candidates: readonly Candidate[],
  trial: Trial,
  budget: Budget,
): Promise<Candidate[]> {
  const byFirstMember = new Map<number, PartCopies[]>();
  const results = new Map<PartCopies, Inspection>();
  const resultOf = async (slot: PartCopies): Promise<Inspection> => {
    const result = results.get(slot) ?? (await trial([slot]));
    results.set(slot, result);
    return result;
  };
  const kept: Candidate[] = [];
  for (const candidate of candidates) {
    const slot = candidate.parts[0] as PartCopies;
    const [part] = slot.copies;
    const key = part.evidence.outline[0];
    if (key === undefined || candidate.parts.length > 1 || candidate.findings.length > 0) {
      kept.push(candidate);
      continue;
    }
    const rivals = byFirstMember.get(key) ?? [];
    budget.step(rivals.length / 8);
    let original = rivals.find(({ copies }) => sameScript(copies[0], part));
    const latest = rivals.at(-1);
    if (!original && latest && areCopies(await resultOf(latest), await resultOf(slot))) original = latest;
    if (original) for (const copy of slot.copies) original.copies.push(copy);
    else {
      kept.push(candidate);
      byFirstMember.set(key, rivals);
      rivals.push(slot);
    }
  }
  return kept;
}

/** True if one is damaged, and the other has all of its members whole and declares the same of them. */
function areCopies(a: Inspection, b: Inspection): boolean {
  const [whole, damaged] = faultsOf(a) === 0 ? [a, b] : [b, a];
  if (faultsOf(whole) > 0 || faultsOf(damaged) === 0) return false;
  const members = new Map(whole.members.map((member) => [member.path, member]));
  return damaged.members.every((member) => {
    const { path, checks, check } = member;
    const content = contentOf(member);
    const twin = members.get(path);
    if (!twin) return false;
    if (check === "failed") return checks.every(({ declared }, index) => twin.checks[index]?.declared === declared);
    if (check !== "incomplete") return content.equals(contentOf(twin));
    const known = content.slice(0, content.length - 1);
    return known.equals(contentOf(twin).slice(0, known.length));
  });
}

/** Puts the best copy first. A part may depend on those before it, so each is tried within the whole archive. */
export async function choose({ parts, findings }: Candidate, slot: PartCopies, trial: Trial): Promise<void> {
  const { copies, number } = slot;
  const what = number === undefined ? "The archive" : `Part ${number}`;
  const distinct = copies.filter((copy) => copy === copies[0] || !sameScript(copy, copies[0]));
  if (distinct.length === 1) {
    findings.push(
      finding("repeated-part", `${what} came ${copies.length} times, and was used once.`, placeOf(copies[0])),
    );
    return;
  }
  const attempts: Attempt[] = [];
  for (const copy of distinct) {
    const result = await trial(parts.map((other) => (other === slot ? { number, copies: [copy] } : other)));
    attempts.push({ copy, result });
  }
  attempts.sort((a, b) => faultsOf(a.result) - faultsOf(b.result) || verifiedIn(b.result) - verifiedIn(a.result));
  const [best, ...others] = attempts as [Attempt, ...Attempt[]];
  slot.copies = [best.copy, ...copies.filter((copy) => copy !== best.copy)];
  const reported = new Set(best.result.findings.map(({ message }) => message));
  for (const other of others) {
    findings.push(compare(what, best, other));
    // The user still holds the other copy, and might run it.
    for (const note of other.result.findings) {
      if (note.severity === "danger" && !reported.has(note.message)) findings.push(note);
    }
  }
}

function compare(what: string, best: Attempt, other: Attempt): Finding {
  const { input, line } = placeOf(other.copy);
  const opening = `${what} came in two different copies, here and at ${input}:${line}`;
  const place = placeOf(best.copy);
  if (faultsOf(best.result) < faultsOf(other.result)) {
    return finding("repeated-part", `${opening}; this one verifies better, and was used.`, place);
  }
  const files = new Map(best.result.members.map((member) => [member.path, contentOf(member)]));
  return other.result.members.every((member) => files.get(member.path)?.equals(contentOf(member)))
    ? finding("repeated-part", `${opening}; they give the same files, and this one was used.`, place)
    : finding("conflicting-part", `${opening}; no check tells which is right, and this one was used.`, place);
}

/** A script that is not run still came with headers and a signature of its own. */
export function proseOfUnusedCopies({ parts }: Candidate): Part[] {
  return parts
    .flatMap(({ copies }) => copies.slice(1))
    .flatMap(({ text, start, end }) => {
      const slice = slicer(text);
      return [slice(0, start), slice(end, text.bytes.length)].filter(({ bytes }) => bytes.length > 0).map(proseOf);
    });
}

function sameScript(a: FoundPart, b: FoundPart): boolean {
  return a.text.bytes.subarray(a.start, a.end).equals(b.text.bytes.subarray(b.start, b.end));
}

function placeOf({ text }: FoundPart): { input: string; line: number } {
  return { input: text.input, line: text.userLine(1) };
}

export function faultsOf({ members, findings }: Inspection): number {
  const damaged = members.filter(({ check }) => check === "failed" || check === "incomplete");
  return damaged.length + findings.filter(({ severity }) => severity === "warning").length;
}

function verifiedIn({ members }: Inspection): number {
  return members.filter(({ check }) => check === "verified").length;
}
