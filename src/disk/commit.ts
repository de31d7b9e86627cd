import { accessSync, constants } from "node:fs";
import { type ByteString, quote } from "../core/bytes.js";
import type { Content } from "../core/content.js";
import { SafesharError } from "../core/errors.js";
import { type Finding, finding } from "../core/findings.js";
import { contentOf } from "../core/member-content.js";
import { parentOf, unsafeReason } from "../core/names.js";
import type { OnProgress } from "../core/progress.js";
import type { Plan, PlanEntry } from "../policy/types.js";
import { CLAIM } from "./claim.js";
import { locate } from "./folder.js";
import { JOURNAL } from "./journal.js";
import { REPLACED } from "./publish.js";
import type { Item } from "./stage.js";
import { causeOf } from "./system.js";
import { transact } from "./transaction.js";

export interface CommitOptions {
  /** An abort undoes whatever was done. Once files begin to move into place, the commit runs to its end. */
  readonly signal?: AbortSignal | undefined;
  readonly onProgress?: OnProgress | undefined;
  /**
   * Hears of an interrupted commit that was put right, and of each member that is withheld because the file system
   * refuses its name. Without it nobody would learn of such a member, so the whole commit fails.
   */
  readonly onFinding?: ((found: Finding) => void) | undefined;
}

/** A file of safeshar's own at the top of the destination, which changes together with the members. */
export interface StateFile {
  readonly name: ByteString;
  /** Without content, the file is removed. */
  readonly content: Content | undefined;
  /** Files of an earlier run that go. */
  readonly superseded: readonly ByteString[];
}

export interface CommitSettings extends Pick<CommitOptions, "signal" | "onProgress"> {
  readonly state?: StateFile | undefined;
  /** Fail, instead of withholding a member whose name the file system refuses. */
  readonly strict?: boolean | undefined;
}

/** Writes what the plan says, or leaves the destination as it was and throws. Gives the plan as it was carried out. */
export async function commitPlan(plan: Plan, settings: CommitSettings = {}): Promise<Plan> {
  const { signal, onProgress, state, strict } = settings;
  const { destination } = plan;
  if (destination === undefined) throw new SafesharError("usage", "the plan has no destination");
  signal?.throwIfAborted();
  const writes = plan.entries.filter(({ action }) => action === "write");
  const items = writes.map(toItem);
  if (state?.content) {
    items.push({ path: state.name, type: "file", mode: 0o644, pieces: state.content.pieces(), replaces: true });
  }
  const total = writes.reduce((sum, { member }) => sum + contentOf(member).length, state?.content?.length ?? 0);

  const refused = new Map<ByteString, string>();
  const onRefused = ({ path, backup }: Item, error: unknown, name: ByteString): void => {
    if (path === state?.name) throw error;
    const which = name === path ? "its name" : `the name of its ${name === backup ? "backup" : "folder"}`;
    refused.set(path, `the file system refuses ${which} (${causeOf(error)})`);
  };
  await transact(destination, items, {
    signal,
    removals: state && (state.content ? state.superseded : [...state.superseded, state.name]),
    unchanged: plan.entries
      .filter(({ reason, member }) => reason === "identical" && member.type !== "directory")
      .map(({ path }) => path),
    onWritten: onProgress && ((done) => onProgress({ phase: "writing", done, total })),
    onRefused: strict ? undefined : onRefused,
    describe: (path) => `${path === "" ? "to" : `${quote(path)} in`} '${destination}'`,
  });
  return refused.size === 0 ? plan : withholding(plan, refused);
}

/** Throws as the commit would if the destination cannot be written to, but writes nothing. */
export function rehearseCommit({ destination = ".", entries }: Plan): void {
  const { nearest, missing } = locate(destination);
  try {
    if (missing.length > 0 || entries.some(({ action }) => action === "write")) accessSync(nearest, constants.W_OK);
  } catch (error) {
    throw new SafesharError("write-failed", `cannot write to '${destination}': ${causeOf(error)}`);
  }
}

/** A plan is plain data that a caller may have edited, so the rules that keep writes inside are applied again. */
function toItem({ member, path, mode, mtime, reason, backup, isBackupNew }: PlanEntry): Item {
  const { type, target } = member;
  const strayBackup = backup !== undefined && (unsafeReason(backup) || parentOf(backup) !== parentOf(path));
  const isOurs = [JOURNAL, REPLACED, CLAIM].some((name) => path.startsWith(name));
  if (type === "special" || unsafeReason(path) || strayBackup || isOurs) {
    throw new SafesharError("usage", `the plan would write ${quote(path)}, which the policy forbids`);
  }
  const pieces = type === "file" ? contentOf(member).pieces() : undefined;
  return { path, type, mode: mode & 0o755, mtime, pieces, target, replaces: reason === "replace", backup, isBackupNew };
}

function withholding(plan: Plan, refused: ReadonlyMap<ByteString, string>): Plan {
  const findings = [...plan.findings];
  const entries = plan.entries.map((entry): PlanEntry => {
    const why = entry.action === "write" ? refused.get(entry.path) : undefined;
    if (why === undefined) return entry;
    const { path, name, origin } = entry.member;
    findings.push(finding("unusable-name", `${quote(path)} is withheld: ${why}.`, { member: name, origin }));
    return { ...entry, action: "withhold", reason: "unusable-name", backup: undefined };
  });
  return { ...plan, entries, findings, ok: false };
}
