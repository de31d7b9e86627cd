import { CODES, type Finding, type FindingCode } from "../../core/findings.js";
import type { ArchiveRecord } from "../types.js";
import { type KnownArchive, type KnownFinding, knownFinding } from "./format.js";

// A baseline outlives the release that wrote it. A later one may word a finding differently, give it another code,
// make several of one, or report it inside the script that the archive starts. None of that is news.

const STARTS_A_MEMBER: ReadonlySet<string> = new Set(["runs-member", "startup-command", "unresolved-command"]);
/** These speak of a whole installer, so the line at which they stand is a matter of choice. */
const OF_THE_WHOLE: ReadonlySet<string> = new Set(["startup-command", "installer-branches"]);
const VAGUE: ReadonlySet<string> = new Set(["not-simulated", "unresolved-command", "runs-member", "sweep"]);

/** The findings that the baseline holds. Each entry there excuses one line, so a repeat of a known line is news. */
export function knownAmong(findings: readonly Finding[], record: ArchiveRecord, known: KnownArchive): Set<Finding> {
  const unused = grouped(known.findings, keyOf);
  const excused = new Set<Finding>();
  const matchedPlaces = new Set<string>();
  for (const found of findings) {
    if (!unused.get(keyOf(knownFinding(found)))?.pop()) continue;
    excused.add(found);
    matchedPlaces.add(placeOf(found));
  }
  const unusedBySource = grouped([...unused.values()].flat(), subjectOf);
  const bySource = grouped(known.findings, subjectOf);
  const isUnexplored = unexploredMembers(record, known);
  const folded = known.findings.find(({ code }) => code === "installer-branches");
  for (const found of findings) {
    if (excused.has(found) || found.severity === "info") continue;
    const now = knownFinding(found);
    const before = bySource.get(subjectOf(now)) ?? [];
    const isReworded = accountsFor(before, found, now);
    if (isReworded && (matchedPlaces.has(placeOf(found)) || unusedBySource.get(subjectOf(now))?.pop())) {
      matchedPlaces.add(placeOf(found));
      excused.add(found);
    } else if (found.member !== undefined && isUnexplored(found.member)) excused.add(found);
    else if (folded && found.conditional && (isVague(now) || now.source === folded.source)) excused.add(found);
  }
  return excused;
}

function keyOf({ code, member, source, values }: KnownFinding): string {
  return JSON.stringify([code, member, OF_THE_WHOLE.has(code) ? undefined : source, values]);
}

/** One finding on an installer's branches stands for any number of these, without listing them. */
function isVague({ code, values = [] }: KnownFinding): boolean {
  return VAGUE.has(code) || (values.length > 0 && values.every((value) => /^\*[*/]*$/.test(value)));
}

function placeOf({ input, member, line }: Finding): string {
  return JSON.stringify([input, line ?? member]);
}

/** The text of its line; or, for a finding that has none, what it is about. */
function subjectOf({ code, member, source }: KnownFinding): string {
  return source ?? `\n${code} ${member}`;
}

/**
 * Whether the baseline has findings on the same line that are as grave as this one, and explain the values that it
 * names.
 */
function accountsFor(
  before: readonly KnownFinding[],
  found: Finding,
  { values = [], source = "" }: KnownFinding,
): boolean {
  // A code that this release does not know may be of any severity.
  const dangers = before.filter(({ code }) => CODES[code as FindingCode]?.severity !== "warning");
  if (found.severity !== "danger") return dangers.length > 0 || before.some(({ member }) => member === found.member);
  const old = dangers.flatMap((each) => each.values ?? []);
  const wasUnresolved = dangers.some(
    ({ code, values: [program = ""] = [] }) =>
      code === "unresolved-command" || (code === "not-simulated" && source.includes(program.split(" ", 1)[0] ?? "")),
  );
  const isExplained = (value: string): boolean =>
    source.includes(value) || isOnTheWay(value, found, old) || old.some((each) => isSameValue(each, value));
  return dangers.length > 0 && (values.every(isExplained) || (wasUnresolved && !isRepeat(dangers, found)));
}

/** A later release also names the sudo that a variable may hold, and the folders that `mkdir -p` makes on its way. */
function isOnTheWay(value: string, { code, conditional, source = "" }: Finding, old: readonly string[]): boolean {
  if (code === "not-simulated") return value === "sudo" && conditional === true && /\$\{?\w*sudo/i.test(source);
  return code === "outside-write" && /\bmkdir\b/.test(source) && old.some((each) => each.startsWith(`${value}/`));
}

/** The baseline has this very kind of finding here, with other values: it is the line's meaning that has changed. */
function isRepeat(dangers: readonly KnownFinding[], { code, message }: Finding): boolean {
  const isResolved = code !== "unresolved-command" && !message.includes("*");
  return isResolved && dangers.some((each) => each.code === code);
}

/** `~` and `*` stand where an earlier release had a made-up home folder, a made-up value, or nothing. */
function isSameValue(old: string, now: string): boolean {
  if (old === now || old.startsWith(`${now} `) || old.endsWith(` ${now}`)) return true;
  // An installer may unpack the same member into another folder of its own.
  if (/^\w/.test(old) && /^\w/.test(now) && old.includes("/") && now.endsWith(`/${old}`)) return true;
  if (isSameCommand(old.split(" "), now.split(" "))) return true;
  if (!/^~|\*/.test(now)) return false;
  let at = 0;
  for (const piece of now.replace(/^~/, "").split("*")) {
    at = old.indexOf(piece, at);
    if (at < 0) return false;
    at += piece.length;
  }
  return at === old.length || now.endsWith("*");
}

/** Release 0.1.0 showed the made-up paths of a temporary folder and of `$0`, where now stand `.` and the input's name. */
function isSameCommand(old: readonly string[], now: readonly string[]): boolean {
  const isSameWord = (word: string, index: number): boolean =>
    (word === "/safeshar/archive.sh" && !now[index]?.includes("/")) ||
    word.replace(/^\/tmp\/[^/]*31337[^/]*/, ".") === now[index];
  return old.length === now.length && old.every(isSameWord);
}

/** The baseline knew that the archive starts a member, and has nothing on this one, whose bytes are the same. */
function unexploredMembers({ members }: ArchiveRecord, known: KnownArchive): (member: string) => boolean {
  if (!known.findings.some(({ code }) => STARTS_A_MEMBER.has(code))) return () => false;
  const digests = new Map(known.members.map(({ name, sha256 }) => [name, sha256]));
  const spokenOf = new Set(known.findings.map(({ member }) => member));
  const unchanged = members.filter(
    ({ name, sha256, check }) => sha256 && digests.get(name) === sha256 && check !== "failed",
  );
  const names = new Set(unchanged.map(({ name }) => name));
  return (member) => names.has(member) && !spokenOf.has(member);
}

function grouped<Item>(items: readonly Item[], keyFor: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) if (!groups.get(keyFor(item))?.push(item)) groups.set(keyFor(item), [item]);
  return groups;
}
