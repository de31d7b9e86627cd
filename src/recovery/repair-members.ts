import { type ByteString, quote, toByteString, toBytes } from "../core/bytes.js";
import { Content } from "../core/content.js";
import { isFormatCheck, measureBytes } from "../core/digests.js";
import { type Finding, finding } from "../core/findings.js";
import type { Budget } from "../core/limits.js";
import { changeMember, contentOf } from "../core/member-content.js";
import type { Check, CheckKind, Inspection, Member } from "../core/members.js";
import { lineRemedies, type Remedy, wholeRemedies } from "./injuries.js";

/** The old mail routes that did this damage carried nothing larger. */
const LARGEST_MEMBER = 1 << 21;
/** How many bytes of candidates one run may try, so that a search for a hint never costs the run its budget. */
const ALLOWANCE = 1 << 26;
const COUNTS: readonly string[] = ["size", "lines", "words"];

interface Repair {
  readonly injury: string;
  readonly content: Buffer;
}

/** Looks for a repair of each member that fails its check. With `apply` it is made; without, only mentioned. */
export function repairMembers(inspection: Inspection, apply: boolean, budget: Budget): Inspection {
  const allowance = { bytes: ALLOWANCE };
  const notes: Finding[] = [];
  const repaired = new Set<string | undefined>();
  const members = inspection.members.map((member): Member => {
    const repair = isCandidate(member) ? findRepair(member, allowance, budget) : undefined;
    if (!repair) return member;
    notes.push(describeRepair(member, repair.injury, apply));
    if (!apply) return member;
    repaired.add(member.name);
    const checks = member.checks.map((check) => ({ ...check, actual: check.declared, passed: true }));
    return asRepaired(changeMember(member, { checks }, Content.of(repair.content)));
  });
  const kept = inspection.findings.filter(({ code, member }) => code !== "check-failed" || !repaired.has(member));
  return { ...inspection, members, findings: [...kept, ...notes] };
}

/** A repair is sought until the checks pass, so a count that then passes verifies nothing: other bytes would pass too. */
export function asRepaired(member: Member): Member {
  return changeMember(member, proofOf(member) ? { check: "verified" } : { check: "unchecked", approximate: true });
}

function proofOf({ checks }: Member): CheckKind | undefined {
  return checks.find(({ kind }) => !COUNTS.includes(kind))?.kind;
}

function isCandidate(member: Member): boolean {
  const { check, checks, size, withheld } = member;
  if (check !== "failed" || withheld || size > LARGEST_MEMBER || contentOf(member).indexOf(0) >= 0) return false;
  return checks.some(({ passed }) => !passed) && checks.every(({ kind }) => !isFormatCheck(kind));
}

function findRepair(member: Member, allowance: { bytes: number }, budget: Budget): Repair | undefined {
  const { checks } = member;
  const content = contentOf(member).bytes();
  const text = toByteString(content);
  const ending = text.endsWith("\n") ? "\n" : "";
  const lines = text.slice(0, text.length - ending.length).split("\n");
  const cheapestFirst = checks.toSorted((a, b) => Number(b.kind === "size") - Number(a.kind === "size"));
  for (const { injury, undo } of remediesFor(lines, content.length, checks)) {
    allowance.bytes -= content.length + 64;
    if (allowance.bytes < 0) break;
    budget.scan(content.length);
    const candidate = toBytes(undo(lines).join("\n") + ending);
    if (cheapestFirst.every((check) => passes(check, candidate))) return { injury, content: candidate };
  }
  return undefined;
}

/** The remedies to try. Many guesses need a strong check, or a wrong one could pass by chance. */
function* remediesFor(lines: readonly ByteString[], size: number, checks: readonly Check[]): Generator<Remedy> {
  const whole = wholeRemedies();
  yield* whole;
  if (checks.every(({ kind }) => COUNTS.includes(kind) || kind === "sum")) return;
  const useful = whole.filter(({ undo }) => undo(lines).some((line, index) => line !== lines[index]));
  for (const [index, first] of useful.entries()) {
    for (const second of useful.slice(index + 1).filter(({ injury }) => injury !== first.injury)) {
      yield { injury: `${first.injury} and ${second.injury}`, undo: (given) => second.undo(first.undo(given)) };
    }
  }
  const declared = checks.find(({ kind }) => kind === "size")?.declared;
  yield* lineRemedies(lines, declared === undefined ? undefined : Number(declared) - size);
}

function passes({ kind, declared }: Check, bytes: Buffer): boolean {
  const plain = (value: string): string => value.trim().toLowerCase().replace(/^0+/, "");
  return measureBytes(kind, bytes).some((value) => plain(value) === plain(declared));
}

export function describeRepair(member: Member, injury: string, applied: boolean): Finding {
  const { path, name, origin } = member;
  const proof = proofOf(member);
  const outcome = proof ? `its ${proof} check passes` : "its size matches, though a size alone is weak proof";
  const details = { origin, member: name };
  if (!applied) {
    return finding("repairable", `${quote(path)} seems to have had ${injury}; with --repair ${outcome}.`, details);
  }
  const message = `${quote(path)} had ${injury}; that was undone, and now ${outcome}.`;
  return finding(proof ? "repaired" : "repaired-by-size", message, details);
}
