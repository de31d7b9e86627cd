import type { Content } from "../core/content.js";
import type { Check } from "../core/members.js";
import type { Part } from "../core/part.js";
import type { RecordedCheck } from "../sandbox/checks.js";
import type { FileNode } from "../sandbox/nodes.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import type { Ledger } from "./ledger.js";

/** Counts are how a script finds its payload, and say little of whether it is whole. */
const COUNTS: ReadonlySet<Check["kind"]> = new Set(["size", "lines", "words"]);
/**
 * No installer takes this many digests. A shar takes one for each member, and its members have those checks already.
 */
const MOST_DIGESTS = 32;

/** A check, with the data that it was made of. */
export interface Checked {
  readonly check: Check;
  readonly data: Content;
}

export function digestsTaken({ checks }: Sandbox, part: Part): Checked[] {
  const isDigest = ({ check, origin, measure }: RecordedCheck): boolean =>
    origin?.part === part && !COUNTS.has(check.kind) && measure.content.length > 0;
  return checks.recorded.filter(isDigest).map(({ check, measure }) => ({ check, data: measure.content }));
}

/**
 * A check of some data is a check of each file that came out of that data and is unchanged.
 * One of each kind is kept, a failure first. Gives whether any file is now checked.
 */
export function attachChecks(ledger: Ledger, files: readonly FileNode[], all: readonly Checked[]): boolean {
  const { payloads, budget } = ledger.sandbox;
  const digests = all.toSorted((a, b) => b.data.length - a.data.length).slice(0, MOST_DIGESTS);
  const known = new Map<Content, Check[]>();
  const checksOf = (data: Content): Check[] => {
    budget.step((1 + digests.length) * (1 + payloads.readings.length / 16));
    const sources = sourcesOf(ledger, data);
    const checks = digests.filter((digest) => sources.some((source) => holds(digest.data, source)));
    const byKind = new Map<Check["kind"], Check>();
    for (const { check } of checks) if (byKind.get(check.kind)?.passed !== false) byKind.set(check.kind, check);
    known.set(data, [...byKind.values()]);
    return [...byKind.values()];
  };
  for (const file of digests.length > 0 ? files : []) {
    const content = file.data.content();
    const entry = payloads.nodes.get(file);
    const isUnchanged = entry && (content.length + entry.content.length === 0 || entry.content.isSame(content));
    const data = (isUnchanged && entry.archive) || content;
    const added = (known.get(data) ?? checksOf(data)).filter(
      ({ kind }) => !file.checks.some((own) => own.kind === kind),
    );
    file.checks = [...file.checks, ...added];
  }
  return files.some((file) => file.checks.some(({ kind }) => !COUNTS.has(kind)));
}

/** The data itself, and each thing in turn that it was taken out of. */
function sourcesOf(ledger: Ledger, data: Content): Content[] {
  const { readings, nodes } = ledger.sandbox.payloads;
  const sources = [data];
  let inner = data;
  let input = data;
  for (const reading of readings.toReversed()) {
    if (reading.used === inner) input = reading.input;
    if (!reading.output || inner.length === 0 || inner.offsetIn(reading.output) === undefined) continue;
    [inner, input] = [reading.used, reading.input];
    sources.push(inner);
  }
  // It may be, or be a copy of, an entry of an outer archive.
  const outer =
    input.length > 0 ? [...nodes.values()].find(({ content }) => content.isSame(input))?.archive : undefined;
  const text = ledger.textOf(input);
  return [...sources, ...(text ? [text] : []), ...(outer && outer !== data ? sourcesOf(ledger, outer) : [])];
}

/** Filters lose the origin of what they pass on, so a copy with a little padding after it counts too. */
function holds(measured: Content, source: Content): boolean {
  if (source.length === 0) return false;
  if (source.comesFrom(measured)) return true;
  const isAboutAsLong = measured.length >= source.length && measured.length - source.length <= 2 ** 16;
  return isAboutAsLong && source.length >= 16 && measured.slice(0, source.length).equals(source);
}
