import { type ByteString, encodeText, quote, toBytes } from "../../core/bytes.js";
import { Content } from "../../core/content.js";
import { type Finding, finding } from "../../core/findings.js";
import type { Budget } from "../../core/limits.js";
import { contentOf } from "../../core/member-content.js";
import type { Inspection } from "../../core/members.js";
import { baseName } from "../../core/names.js";
import { sha256 } from "../../core/sha256.js";
import type { FoundPart } from "../../input/find.js";
import { sortPatches } from "../../input/patches.js";
import { postingsOf } from "../../input/postings.js";
import { showsDiff } from "../../input/shows-diff.js";
import { type Attempt, type Failure, tryPatch } from "./apply.js";
import { gatherPatch, type Inspect, isMostlyDiffs, type Patch } from "./gather.js";
import { inOrder } from "./order.js";
import { SourceTree } from "./source-tree.js";

/** One patch for another version fails in every file, which would bury the rest of the report. */
const MOST_FAILURES = 5;

/** Inspects the parts that are no patches, with all their checks, and then applies the others to the members. */
export async function withPatches(found: readonly FoundPart[], inspect: Inspect, budget: Budget): Promise<Inspection> {
  const sorted = sortPatches(found);
  const patches: Patch[] = [];
  for (const parts of sorted.patches) patches.push(await gatherPatch(parts, inspect, budget));
  const unlabelled: Patch[] = [];
  for (const parts of sorted.archives.length > 1 ? sorted.archives : []) {
    const patch = parts.some(({ text }) => showsDiff(text.bytes)) && (await gatherPatch(parts, inspect, budget));
    if (patch && (isMostlyDiffs(patch) || (patch.files.length === 0 && patch.listings.length > 0)))
      unlabelled.push(patch);
  }
  if (unlabelled.length < sorted.archives.length) patches.push(...unlabelled);

  const positions = new Map(found.map((part, index) => [part, index]));
  const position = ({ parts }: Patch): number => positions.get(parts[0] as FoundPart) as number;
  const ordered = inOrder(patches.sort((a, b) => position(a) - position(b)));
  const taken = new Set(ordered.flatMap(({ parts }) => parts));
  const base = await inspect(found.filter((part) => !taken.has(part)));

  const series = new Series(base, budget);
  for (const patch of ordered) {
    await budget.pause();
    series.apply(patch);
  }
  const shars = ordered.flatMap(({ shar }) => shar ?? []);
  return {
    ...base,
    members: series.tree.members,
    findings: [...base.findings, ...series.findings],
    effects: [base, ...shars].flatMap(({ effects = [] }) => effects),
    notFollowed: [base, ...shars].flatMap(({ notFollowed = [] }) => notFollowed),
    postings: [...(base.postings ?? []), ...ordered.flatMap(({ parts }) => postingsOf(parts))],
  };
}

class Series {
  readonly tree: SourceTree;
  readonly findings: Finding[] = [];
  /** The files that a patch which was not applied would have changed, each with that patch. */
  private readonly behind = new Map<ByteString, string>();
  /** The patches that were applied, by a digest of their changes. */
  private readonly applied = new Map<string, string>();

  constructor(
    { members }: Inspection,
    private readonly budget: Budget,
  ) {
    this.tree = new SourceTree(budget);
    for (const member of members) this.tree.set(member.path, member);
  }

  apply(patch: Patch): void {
    const { text, evidence } = patch.parts[0] as FoundPart;
    const { input } = text;
    const name = evidence.index === 0 ? input : `${input}:${text.userLine(1)}`;
    const place = { input, line: evidence.index === 0 ? undefined : text.userLine(1) };
    for (const found of patch.findings) this.findings.push(found);
    if (patch.listings.length + patch.files.length === 0) {
      const message =
        "This calls itself a patch, but holds no diff and no file; read it, and make its changes by hand.";
      this.findings.push(finding("patch-failed", message, place));
      return;
    }
    const digest = digestOf(patch);
    const same = this.applied.get(digest);
    if (same) {
      this.findings.push(finding("repeated-part", `This patch is a copy of ${quote(encodeText(same))}.`, place));
      return;
    }
    const attempt = tryPatch(patch, name, this.tree, this.budget);
    const needed = [...attempt.touched].find((path) => this.behind.has(path));
    const failures = patch.isWhole ? attempt.failures : [{ reason: "some of it is missing or withheld" }];
    if (needed !== undefined) {
      const earlier = quote(encodeText(this.behind.get(needed) as string));
      const message = `The patch was not applied: it needs ${earlier}, which also changes ${quote(needed)}.`;
      this.findings.push(finding("patch-skipped", message, place));
    } else if (failures.length > 0) this.findings.push(...describeFailures(failures, place));
    else {
      this.findings.push(
        finding("patch-applied", describeChanges(attempt, this.tree) + describeOmissions(patch), place),
      );
      for (const doubt of attempt.doubts) this.findings.push(finding("patch-doubtful", doubt, place));
      this.tree.keep(attempt.draft);
      this.applied.set(digest, name);
      return;
    }
    for (const path of attempt.touched) if (path !== "" && !this.behind.has(path)) this.behind.set(path, name);
  }
}

/** A repost has other headers, and the same changes. */
function digestOf({ listings, files }: Patch): string {
  const diffs = listings.flatMap((listing) => listing.diffs);
  const changes = diffs.map(({ oldName, newName, indexName, hunks }) => [
    oldName,
    newName,
    indexName,
    hunks.map(({ start, lines }) => [start, lines]),
  ]);
  const members = listings.map(({ member }) => member && baseName(member));
  const wholes = files.map((file) => [file.path, sha256(contentOf(file))]);
  return sha256(Content.of(toBytes(JSON.stringify([changes, members, wholes]))));
}

function describeFailures(failures: readonly Failure[], place: Pick<Finding, "input" | "line">): Finding[] {
  const more = failures.length - MOST_FAILURES;
  return failures.slice(0, MOST_FAILURES).map(({ reason, listing, line = 1 }, index) => {
    const within = listing?.member ? ` (line ${line} of ${quote(listing.member)})` : "";
    const rest = more > 0 && index === MOST_FAILURES - 1 ? `; ${more} more of its diffs fail too` : "";
    return finding(
      "patch-failed",
      `The patch was not applied: ${reason}${within}${rest}.`,
      listing?.placeOf(line) ?? place,
    );
  });
}

function describeChanges({ draft, fuzzed, paperwork }: Attempt, before: SourceTree): string {
  const files = [...draft.changes].filter(([, member]) => member?.type !== "directory");
  const removed = files.filter(([path, member]) => !member && before.has(path)).map(([path]) => path);
  const made = files.filter(([path, member]) => member && !before.has(path));
  const changed = files.filter(([path, member]) => member && before.has(path));
  const clauses = [
    `${changed.length} changed`,
    made.length > 0 && `${made.length} new`,
    removed.length > 0 && `${removed.length} removed (${listed(removed)})`,
  ];
  const fuzz = fuzzed.size > 0 ? ` Some context did not match in ${listed([...fuzzed])}.` : "";
  const left = paperwork.length > 0 ? ` Its own ${listed(paperwork)} did not replace the package's.` : "";
  return `The patch was applied; files: ${clauses.filter(Boolean).join(", ")}.${fuzz}${left}`;
}

/** These are mostly the author's object files, so they are no warning. */
function describeOmissions({ omissions }: Patch): string {
  const names = omissions.flatMap(({ name, isBinary }) => (isBinary ? [] : [name]));
  return names.length > 0 ? ` It has only an "Only in" line, which changes nothing, for ${listed(names)}.` : "";
}

function listed(paths: readonly ByteString[]): string {
  const most = 10;
  return paths.slice(0, most).map(quote).join(", ") + (paths.length > most ? " and more" : "");
}
