import { toBytes } from "../core/bytes.js";
import type { Budget } from "../core/limits.js";
import type { Inspection } from "../core/members.js";
import { type FoundPart, findPartsIn } from "../input/find.js";
import { stringOf } from "../input/text.js";
import { ADDED, PADDING_REMEDIES } from "./injuries.js";
import { asRepaired, describeRepair, repairMembers } from "./repair-members.js";

type Opener = (parts: readonly FoundPart[]) => Promise<Inspection>;

/** Looks for repairs that make the archive's own checks pass. With `apply` they are made; without, only mentioned. */
export async function repair(
  inspection: Inspection,
  found: readonly FoundPart[],
  open: Opener,
  apply: boolean,
  budget: Budget,
): Promise<Inspection> {
  const unpadded = found.some(isPadded) ? await openUnpadded(found, open, budget) : undefined;
  if (!unpadded) return repairMembers(inspection, apply, budget);
  const notes = unpadded.members
    .filter(({ check }) => check === "verified")
    .map((member) => describeRepair(member, ADDED, apply));
  const members = unpadded.members.map((member) => (member.check === "verified" ? asRepaired(member) : member));
  const result = apply ? { ...unpadded, members } : inspection;
  return { ...result, findings: [...result.findings, ...notes] };
}

/** A blank after a closing line makes the first member swallow the rest, so no repair of one member can help. */
async function openUnpadded(
  found: readonly FoundPart[],
  open: Opener,
  budget: Budget,
): Promise<Inspection | undefined> {
  for (const remedy of PADDING_REMEDIES) {
    const parts: FoundPart[][] = [];
    for (const part of found) parts.push(isPadded(part) ? await mend(part, remedy, budget) : [part]);
    const result = await open(parts.flat());
    const files = result.members.filter(({ type }) => type === "file");
    if (files.length > 0 && files.every(({ check }) => check === "verified")) return result;
  }
  return undefined;
}

async function mend(part: FoundPart, remedy: (line: string) => string, budget: Budget): Promise<FoundPart[]> {
  const bytes = toBytes(stringOf(part.text, budget).split("\n").map(remedy).join("\n"));
  const mended = await findPartsIn({ ...part.text, bytes }, budget);
  return mended.map((inner, index) => (index === 0 ? { ...inner, asides: [...inner.asides, ...part.asides] } : inner));
}

/** True if most of the first lines of a script end in a blank. */
function isPadded({ evidence, text, start }: FoundPart): boolean {
  const lines = text.bytes.toString("latin1", start, start + 4096).split("\n");
  return evidence.kind === "script" && lines.filter((line) => line.endsWith(" ")).length * 2 > lines.length;
}
