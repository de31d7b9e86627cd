import type { Archive, Part } from "../core/archive.js";
import { CODES, type Finding, finding } from "../core/findings.js";
import type { Budget } from "../core/limits.js";
import type { Inspection } from "../core/members.js";
import type { InspectOptions } from "../core/options.js";
import type { FoundPart } from "../input/find.js";
import { groupParts } from "../input/group.js";
import { missingParts, passedOver } from "../input/notes.js";
import { proseOf } from "../input/text.js";
import { interpret } from "./interpret.js";

/** The copies of one part. Only the first is run. */
interface Choice {
  readonly number: number | undefined;
  copies: FoundPart[];
}

interface Candidate {
  readonly choices: readonly Choice[];
  readonly findings: Finding[];
}

type Trial = (choices: readonly Choice[]) => Promise<Inspection>;

/** Makes archives of the parts found, with one copy of each part. Text that is in none of them comes last, as prose. */
export async function assemble(
  found: readonly FoundPart[],
  options: InspectOptions,
  budget: Budget,
): Promise<Archive[]> {
  const trial: Trial = (choices) =>
    interpret([{ parts: choices.map(partOf), findings: [] }], { ...options, trace: false }, budget);
  const groups = groupParts(found.map(({ evidence }) => evidence));
  const candidates = await mergeCopies(
    groups.map((group) => ({
      choices: group.slots.map(({ number, copies }) => ({
        number,
        copies: copies.map((at) => found[at] as FoundPart),
      })),
      findings: missingParts(group, found),
    })),
    trial,
    budget,
  );
  for (const candidate of candidates) {
    for (const choice of candidate.choices) if (choice.copies.length > 1) await choose(candidate, choice, trial);
  }
  const archives = candidates.flatMap(archivesOf);
  const [first = { parts: [], findings: [] }, ...rest] = archives;
  const prose = [...found.flatMap(({ asides }) => asides), ...candidates.flatMap(proseOfUnusedCopies)];
  const opening = { ...first, findings: [...inputFindings(found), ...first.findings] };
  return prose.length > 0 ? [opening, ...rest, { parts: prose, findings: [] }] : [opening, ...rest];
}

/** Different scripts that claim one number may be unrelated, so they are kept apart and watched for overwriting. */
function archivesOf({ choices, findings }: Candidate): Archive[] {
  const runs: Part[][] = [];
  for (const part of choices.map(partOf)) {
    const last = runs.at(-1);
    if (last && (last.at(-1)?.number !== part.number || part.dialect === "dcl")) last.push(part);
    else runs.push([part]);
  }
  return runs.map((parts, index) => ({ parts, findings: index === 0 ? findings : [] }));
}

function partOf({ number, copies }: Choice): Part {
  const { text, start, evidence } = copies[0] as FoundPart;
  return { input: text.input, bytes: text.bytes, userLine: text.userLine, dialect: evidence.dialect, start, number };
}

function scriptOf({ text, start, end }: FoundPart): Buffer {
  return text.bytes.subarray(start, end);
}

function inputFindings(found: readonly FoundPart[]): Finding[] {
  const holders = new Set(found.flatMap(({ evidence }) => (evidence.kind === "prose" ? [] : [evidence.input])));
  const all = found.flatMap((part) => {
    if (part.evidence.kind !== "prose") return part.findings;
    const warnings = part.findings.filter(({ severity }) => severity !== "info");
    return [...warnings, ...passedOver(part, holders.has(part.evidence.input))];
  });
  return [...new Map(all.map((note) => [`${note.input}\0${note.line}\0${note.message}`, note])).values()];
}

/** A script that is not run still came with headers and a signature of its own. */
function proseOfUnusedCopies({ choices }: Candidate): Part[] {
  const unused = choices.flatMap(({ copies }) => copies.slice(1));
  return unused.flatMap(({ text, start, end }) => {
    const scriptLines = (): number => text.bytes.toString("latin1", 0, end).split("\n").length - 1;
    const signature = {
      ...text,
      bytes: text.bytes.subarray(end),
      userLine: (n: number) => text.userLine(n + scriptLines()),
    };
    return [{ ...text, bytes: text.bytes.subarray(0, start) }, signature]
      .filter(({ bytes }) => bytes.length > 0)
      .map(proseOf);
  });
}

/** Archives of one part carry no number to show that they are copies, so their contents must show it. */
async function mergeCopies(candidates: readonly Candidate[], trial: Trial, budget: Budget): Promise<Candidate[]> {
  const byOutline = new Map<string, Choice[]>();
  const results = new Map<Choice, Promise<Inspection>>();
  const resultOf = (choice: Choice): Promise<Inspection> =>
    results.get(choice) ?? (results.set(choice, trial([choice])).get(choice) as Promise<Inspection>);
  const kept: Candidate[] = [];
  for (const candidate of candidates) {
    const choice = candidate.choices[0] as Choice;
    const part = choice.copies[0] as FoundPart;
    const key =
      candidate.choices.length === 1 && candidate.findings.length === 0 ? part.evidence.outline[0] : undefined;
    const rivals = key === undefined ? [] : (byOutline.get(key) ?? []);
    budget.step(rivals.length / 8);
    let original = rivals.find(({ copies }) => scriptOf(copies[0] as FoundPart).equals(scriptOf(part)));
    const latest = rivals.at(-1);
    if (!original && latest && areCopies(await resultOf(latest), await resultOf(choice))) original = latest;
    if (original) original.copies.push(...choice.copies);
    else kept.push(candidate);
    if (!original && key !== undefined) byOutline.set(key, rivals).get(key)?.push(choice);
  }
  return kept;
}

/** True if one is damaged, and the other has all of its members whole and declares the same of them. */
function areCopies(a: Inspection, b: Inspection): boolean {
  const [whole, damaged] = faultsOf(a) === 0 ? [a, b] : [b, a];
  if (faultsOf(whole) > 0 || faultsOf(damaged) === 0) return false;
  const members = new Map(whole.members.map((member) => [member.path, member]));
  return damaged.members.every(({ path, checks, check, content }) => {
    const twin = members.get(path);
    if (!twin) return false;
    if (check === "failed") return checks.every(({ declared }, index) => twin.checks[index]?.declared === declared);
    const known = check === "incomplete" ? content.subarray(0, -1) : content;
    return known.equals(check === "incomplete" ? twin.content.subarray(0, known.length) : twin.content);
  });
}

function faultsOf({ members, findings }: Inspection): number {
  const damaged = members.filter(({ check }) => check === "failed" || check === "incomplete");
  return damaged.length + findings.filter(({ code }) => CODES[code].severity === "warning").length;
}

/** Puts the best copy first. A part may depend on those before it, so each is tried within the whole archive. */
async function choose({ choices, findings }: Candidate, choice: Choice, trial: Trial): Promise<void> {
  const { copies, number } = choice;
  const first = copies[0] as FoundPart;
  const what = number === undefined ? "The archive" : `Part ${number}`;
  const distinct = copies.filter((copy) => copy === first || !scriptOf(copy).equals(scriptOf(first)));
  const tried: { copy: FoundPart; result: Inspection }[] = [];
  for (const copy of distinct.length > 1 ? distinct : []) {
    const result = await trial(choices.map((other) => (other === choice ? { number, copies: [copy] } : other)));
    tried.push({ copy, result });
  }
  const [best, ...others] = tried.sort(
    (a, b) => faultsOf(a.result) - faultsOf(b.result) || verified(b.result) - verified(a.result),
  );
  const used = best?.copy ?? first;
  choice.copies = [used, ...copies.filter((copy) => copy !== used)];
  const place = ({ text }: FoundPart) => ({ input: text.input, line: text.userLine(1) });
  if (!best)
    findings.push(finding("repeated-part", `${what} came ${copies.length} times, and was used once.`, place(used)));
  for (const { copy, result } of others) {
    const [code, verdict] = verdictOn(result, best?.result ?? result);
    const message = `${what} also came in a different copy, at ${copy.text.input}:${place(copy).line}; ${verdict}.`;
    findings.push(finding(code, message, place(used)));
    // The user still holds the other copy, and might run it.
    const known = new Set(best?.result.findings.map((note) => note.message));
    for (const note of result.findings) if (note.severity === "danger" && !known.has(note.message)) findings.push(note);
  }
}

function verdictOn(other: Inspection, best: Inspection): ["repeated-part" | "conflicting-part", string] {
  if (faultsOf(best) < faultsOf(other))
    return ["repeated-part", "that one is damaged, so this one, which verifies better, was used"];
  const files = new Map(best.members.map(({ path, content }) => [path, content]));
  return other.members.every(({ path, content }) => files.get(path)?.equals(content))
    ? ["repeated-part", "it holds no other files, and this one was used"]
    : ["conflicting-part", "no check tells which is right, and this one was used"];
}

function verified({ members }: Inspection): number {
  return members.filter(({ check }) => check === "verified").length;
}
