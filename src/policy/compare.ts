import { type ByteString, toBytes } from "../core/bytes.js";
import { Content } from "../core/content.js";
import { contentOf, withContent } from "../core/member-content.js";
import type { Member } from "../core/members.js";
import { isLeftOut } from "../core/outcomes.js";
import { Layout } from "./layout.js";
import type { Destination, Plan, PlanEntry } from "./types.js";

/** One side of a difference. */
export interface Version {
  readonly type: Member["type"];
  readonly mode: number;
  /** A file's bytes, or a link's target. */
  readonly content: Buffer;
}

export interface Difference {
  readonly path: ByteString;
  readonly change: "added" | "removed" | "changed" | "withheld";
  readonly before?: Version | undefined;
  readonly after?: Version | undefined;
}

/** A file up to this size is kept as it was when it was compared. A larger one is read when it is asked for. */
const LARGEST_KEPT = 2 ** 25;

/** From a folder to the members. Files that are only in the folder are no difference. */
export function compareWithFolder(plan: Plan, folder: Destination, umask: number): Difference[] {
  const layout = new Layout(folder);
  return comparable(plan).flatMap((entry) => {
    const existing = entry.action === "withhold" ? undefined : layout.existing(entry.path);
    if (!existing) return compare(entry, undefined);
    const content = existing.type === "file" ? folder.read(entry.path) : Content.of(toBytes(existing.target ?? ""));
    // The umask, or a shell that did not mask the mode, makes no difference worth showing.
    const asUnpacked = !folder.keepsModes() || [entry.mode & ~umask, entry.member.mode].includes(existing.mode);
    const facts = { type: existing.type, mode: asUnpacked ? entry.mode : existing.mode };
    const differences = compare(entry, withContent({ ...facts }, content));
    if (content.length > LARGEST_KEPT) return differences;
    return differences.map((each) => ({ ...each, before: withContent(facts, Content.of(content.bytes())) }));
  });
}

/** From the members of `old` to those of `plan`. */
export function compareWithPlan(plan: Plan, old: Plan): Difference[] {
  const unmatched = new Map(comparable(old).map((entry) => [entry.path, entry]));
  const changes = comparable(plan).flatMap((entry): Difference[] => {
    const earlier = unmatched.get(entry.path);
    unmatched.delete(entry.path);
    if (earlier?.action === "withhold") return [{ path: entry.path, change: "withheld" }];
    return compare(entry, earlier && versionOf(earlier));
  });
  const gone = [...unmatched.values()].map(
    (entry): Difference =>
      entry.action === "withhold"
        ? { path: entry.path, change: "withheld" }
        : { path: entry.path, change: "removed", before: versionOf(entry) },
  );
  return [...changes, ...gone];
}

function comparable({ entries }: Plan): PlanEntry[] {
  return entries.filter((entry) => !isLeftOut(entry) && entry.reason !== "identical");
}

function compare(entry: PlanEntry, before: Version | undefined): Difference[] {
  const { path } = entry;
  if (entry.action === "withhold") return [{ path, change: "withheld" }];
  const after = versionOf(entry);
  if (!before) return [{ path, change: "added", after }];
  const sameMode = before.mode === after.mode || after.type !== "file";
  const same = before.type === after.type && sameMode && contentOf(before).equals(contentOf(after));
  return same ? [] : [{ path, change: "changed", before, after }];
}

function versionOf({ member, mode }: PlanEntry): Version {
  const { type, target = "" } = member;
  return withContent({ type, mode }, type === "file" ? contentOf(member) : Content.of(toBytes(target)));
}
