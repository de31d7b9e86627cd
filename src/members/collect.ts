import type { Archive } from "../core/archive.js";
import { type ByteString, decodeText, quote } from "../core/bytes.js";
import { CODES, type Finding, type FindingCode, finding } from "../core/findings.js";
import type { Check, Inspection, Member, TraceEntry } from "../core/members.js";
import { placeOf } from "../core/place.js";
import { shownPath, zoneOf } from "../sandbox/host.js";
import type { Entry, Journal } from "../sandbox/journal.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import { explainDamage, lostContent, sharedFailures, strayFailures } from "./damage.js";
import { nameGenerator } from "./generator.js";
import { isMember, listMade, type Made, toMember } from "./made.js";
import { findLostTail } from "./manifest.js";

/** Dangers that go away with the member that they name. */
const OF_A_MEMBER: ReadonlySet<FindingCode> = new Set(["outside-link", "set-id", "special-file"]);

/** What the audit has to say of a run. */
export interface Judgement {
  /** The journal's entries, with the dangers among them. */
  readonly entries: readonly Entry[];
  readonly findings: readonly Finding[];
}

/** Reads the members, checks and findings out of a sandbox in which the archives have run. */
export function collect(
  sandbox: Sandbox,
  archives: readonly Archive[],
  made = listMade(sandbox),
  judgement: Judgement = { entries: sandbox.journal.entries, findings: [] },
): Inspection {
  const kept = made.filter(isMember);
  const members = kept.map(toMember);
  const entries = distinct(judgement.entries);
  const warned = new Set(entries.filter(({ code }) => CODES[code].severity === "warning").map(({ path }) => path));
  const shared = sharedFailures(members);
  const ofMembers = members.flatMap((member, index) => describeMember(member, kept[index] as Made, warned, shared));
  // The member's own finding says the same of a here-document that is cut off, and names the file.
  const cutAt = new Set(ofMembers.filter(({ code }) => code === "cut-off").map(placeKey));
  const nameAt = (path: ByteString): string | undefined => {
    const node = sandbox.payloads.moved.get(path);
    return members[kept.findIndex((one) => (node ? one.node === node : one.path === path))]?.name;
  };
  const noted = entries
    .map((entry) => toFinding(entry, nameAt))
    .filter((each) => each.code !== "cut-off" || each.member || !cutAt.has(placeKey(each)));
  const findings = [
    ...noted,
    ...ofMembers,
    ...strayFailures(sandbox, members),
    ...lostContent(sandbox, made),
    ...(cutAt.size > 0 ? [] : findLostTail(sandbox.watch.unfinished, members)),
    ...judgement.findings,
  ];
  return {
    generator: nameGenerator(archives[0]?.parts[0]),
    members,
    findings: [...archives.flatMap((archive) => archive.findings), ...inReadingOrder(findings, archives)],
    effects: [],
    trace: traceOf(sandbox.journal),
  };
}

function describeMember(
  member: Member,
  { path, zone, node }: Made,
  warned: ReadonlySet<unknown>,
  shared: ReadonlySet<Check>,
): Finding[] {
  if (zone !== "inside") return [];
  const details = { member: member.name, origin: member.origin };
  const marks = node.type === "file" ? node.marks : undefined;
  const name = quote(member.path);
  const findings: (Finding | undefined)[] = [];
  if (marks?.unknown !== undefined) {
    const { subject, reason } = marks.unknown;
    findings.push(
      finding("unknown-content", `${name} is withheld. It depends on ${quote(subject)}, and ${reason}.`, details),
    );
  } else {
    if (marks?.hostDependent || marks?.madeUp)
      findings.push(finding("host-dependent", `${name} holds a value that depends on the host.`, details));
    if (!warned.has(path)) findings.push(explainDamage(member, shared));
  }
  return findings.filter((each) => each !== undefined);
}

/** What really happens at a place need not also be reported as possible. */
function distinct(entries: readonly Entry[]): Entry[] {
  const key = ({ code, origin, message }: Entry): string =>
    `${code} ${origin?.part.input} ${origin?.offset} ${message}`;
  const certain = new Set(entries.filter(({ conditional }) => !conditional).map(key));
  return entries.filter((entry) => !entry.conditional || !certain.has(key(entry)));
}

function toFinding(
  { code, message, origin, conditional, path, cause }: Entry,
  nameAt: (path: ByteString) => string | undefined,
): Finding {
  const isAboutMember = path !== undefined && zoneOf(path) === "inside" && CODES[code].severity !== "danger";
  const member = isAboutMember ? decodeText(shownPath(path)) : undefined;
  const about = path !== undefined && OF_A_MEMBER.has(code) ? nameAt(path) : undefined;
  return finding(code, message, {
    origin,
    member,
    conditional: conditional || undefined,
    ...(about && { about }),
    ...(cause && { cause }),
  });
}

function placeKey({ input, line }: Finding): string {
  return `${line} ${input}`;
}

function inReadingOrder(findings: Finding[], archives: readonly Archive[]): Finding[] {
  const inputs = new Set(archives.flatMap(({ parts }) => parts.map(({ input }) => input)));
  const ranks = new Map([...inputs].map((input, rank) => [input, rank]));
  const rank = ({ input = "" }: Finding): number => ranks.get(input) ?? ranks.size;
  return findings.sort((a, b) => rank(a) - rank(b) || (a.line ?? 0) - (b.line ?? 0));
}

function traceOf({ trace }: Journal): TraceEntry[] | undefined {
  return trace?.map(({ command, origin, conditional }) => {
    const { input, line } = placeOf(origin);
    return { input, line, command: decodeText(command), conditional };
  });
}
