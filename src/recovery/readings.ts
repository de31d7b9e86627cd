import { toByteString, toBytes } from "../core/bytes.js";
import { finding } from "../core/findings.js";
import type { Budget } from "../core/limits.js";
import { contentOf } from "../core/member-content.js";
import type { Inspection } from "../core/members.js";
import type { FoundPart } from "../input/find.js";
import { OTHER_READINGS } from "../input/wrappers/from-lines.js";
import { type Candidate, faultsOf, type PartCopies, type Trial } from "./copies.js";

interface Attempt {
  readonly parts: readonly PartCopies[];
  readonly result: Inspection;
  readonly likely: boolean;
}

/** A mailbox does not say how it escapes `From `. The archive's own checks decide; where they cannot, that is said. */
export async function chooseReading(candidate: Candidate, trial: Trial, budget: Budget): Promise<Candidate> {
  const rivals = [0, 1].flatMap((index) => reread(candidate.parts, index, budget) ?? []);
  if (rivals.length === 0) return candidate;
  const attempts: Attempt[] = [{ parts: candidate.parts, result: await trial(candidate.parts), likely: true }];
  const isFaulty = faultsOf((attempts[0] as Attempt).result) > 0;
  for (const rival of rivals)
    if (rival.likely || isFaulty) attempts.push({ ...rival, result: await trial(rival.parts) });
  const [best, ...others] = attempts.sort((a, b) => faultsOf(a.result) - faultsOf(b.result)) as [Attempt, ...Attempt[]];
  const rival = others.find(({ result, likely }) => likely && faultsOf(result) === faultsOf(best.result));
  const contents = new Map(rival?.result.members.map((member) => [member.path, contentOf(member)]));
  const notes = best.result.members
    .filter((member) => contents.get(member.path)?.equals(contentOf(member)) === false)
    .map(({ name, origin }) => {
      const message = `The mailbox may or may not have added a '>' to lines of '${name}' that begin with '>From ' or '>>From ', and no check tells; compare them with another copy.`;
      return finding("ambiguous-mailbox", message, { origin, member: name });
    });
  return { parts: best.parts, findings: [...candidate.findings, ...notes] };
}

/** The parts under another reading, if that changes any script. */
function reread(parts: readonly PartCopies[], index: number, budget: Budget): Omit<Attempt, "result"> | undefined {
  let changed = false;
  let likely = false;
  const rewritten = parts.map((slot): PartCopies => {
    const [part, ...copies] = slot.copies;
    const { bytes, fromLines } = part.text;
    const reading = fromLines && OTHER_READINGS[fromLines][index];
    if (!reading) return slot;
    budget.produce(bytes.length);
    const script = toBytes(reading.rewrite(toByteString(bytes, part.start, part.end)));
    if (script.length === part.end - part.start) return slot;
    changed = true;
    likely ||= reading.likely;
    return { ...slot, copies: [withScript(part, script), ...copies] };
  });
  return changed ? { parts: rewritten, likely } : undefined;
}

function withScript(part: FoundPart, script: Buffer): FoundPart {
  const { text, start, end } = part;
  const bytes = Buffer.concat([text.bytes.subarray(0, start), script, text.bytes.subarray(end)]);
  return { ...part, text: { ...text, bytes }, end: start + script.length };
}
