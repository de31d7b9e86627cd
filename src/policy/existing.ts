import type { ByteString } from "../core/bytes.js";
import { SafesharError } from "../core/errors.js";
import { contentOf } from "../core/member-content.js";
import { sameBytes } from "./contents.js";
import type { Layout } from "./layout.js";
import type { BackupMethod, Destination, Existing, Outcome, Placed, PlanOptions } from "./types.js";

const IDENTICAL: Outcome = { action: "skip", reason: "identical" };
const REPLACE: Outcome = { action: "write", reason: "replace" };

/** Decides between a member and what is already at its path. If either is a folder, both are. */
export async function meetExisting(
  placed: Placed,
  existing: Existing,
  layout: Layout,
  options: PlanOptions,
): Promise<Outcome> {
  const rule = options.existing ?? (options.backup ? "overwrite" : "keep");
  if (existing.type === "directory") return IDENTICAL;
  if (await sameContent(placed, existing, layout.destination, options.signal)) {
    const restore = rule === "overwrite" && !options.backup && existing.type === "file";
    return restore && !sameModeAndTime(placed, existing, layout.destination) ? REPLACE : IDENTICAL;
  }
  if (rule === "overwrite") return REPLACE;
  if (rule === "skip") return { action: "skip", reason: "old" };
  // A member without a time cannot show that it is the newer one.
  const { mtime } = placed.member;
  if (rule === "keep" || mtime === undefined) return { action: "skip", reason: "exists" };
  return existing.mtime >= mtime ? { action: "skip", reason: "newer" } : REPLACE;
}

/** Only `simple` ever replaces an earlier backup, and no backup takes a member's place. */
export function backupPath(path: ByteString, method: BackupMethod, layout: Layout): ByteString {
  const isFree = (name: ByteString): boolean => !layout.isClaimed(name) && !layout.existing(name);
  const simple = `${path}~`;
  if (method === "simple" && !layout.isClaimed(simple) && layout.existing(simple)?.type !== "directory") return simple;
  if (method === "existing" && isFree(simple) && isFree(`${path}.~1~`)) return simple;
  let number = 1;
  while (!isFree(`${path}.~${number}~`)) number++;
  return `${path}.~${number}~`;
}

export async function sameContent(
  { member, path }: Placed,
  existing: Existing,
  destination: Destination,
  signal?: AbortSignal,
): Promise<boolean> {
  if (member.type !== existing.type) return false;
  if (member.type !== "file") return member.target === existing.target;
  const content = contentOf(member);
  try {
    return content.length === existing.size && (await sameBytes(content, destination.read(path), signal));
  } catch (error) {
    // What cannot be read cannot be shown to be the same.
    if (error instanceof SafesharError && error.code === "unreadable") return false;
    throw error;
  }
}

function sameModeAndTime({ mode, mtime }: Placed, existing: Existing, destination: Destination): boolean {
  return (
    (mode === existing.mode || !destination.keepsModes()) &&
    (mtime === undefined || mtime === Math.floor(existing.mtime))
  );
}
