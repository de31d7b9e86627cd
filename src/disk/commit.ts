import { accessSync, constants } from "node:fs";
import { type ByteString, quote, toBytes } from "../core/bytes.js";
import { SafesharError } from "../core/errors.js";
import { parentOf, RESERVED_PREFIX, unsafeReason } from "../core/names.js";
import type { Plan, PlanEntry } from "../policy/types.js";
import { locate } from "./folder.js";
import { causeOf } from "./system.js";
import { type Item, Transaction } from "./transaction.js";

export interface CommitOptions {
  /** An abort undoes whatever was done. Once files begin to move into place, the commit runs to its end. */
  readonly signal?: AbortSignal | undefined;
}

/** A file of safeshar's own at the top of the destination, which changes together with the members. */
export interface StateFile {
  readonly name: ByteString;
  /** Without content, the file is removed. */
  readonly content: Buffer | undefined;
  /** Files of an earlier run that go. */
  readonly superseded: readonly ByteString[];
}

/** About 20 ms of writing, with each file counted as at least a block of 16 KB. */
const BYTES_BETWEEN_PAUSES = 2 ** 24;
const COST_OF_A_FILE = 2 ** 14;

/** Writes all that the plan says, or leaves the destination as it was and throws. */
export async function commitPlan(plan: Plan, { signal }: CommitOptions = {}, state?: StateFile): Promise<void> {
  const { destination } = plan;
  if (destination === undefined) throw new SafesharError("usage", "the plan has no destination");
  signal?.throwIfAborted();
  const items = plan.entries.filter(({ action }) => action === "write").map(toItem);
  if (state?.content)
    items.push({ path: state.name, type: "file", mode: 0o644, content: state.content, replaces: true });

  const transaction = new Transaction();
  try {
    transaction.open(destination);
    await stage(transaction, items, signal);
    for (const path of state?.superseded ?? []) transaction.remove(path);
    transaction.publish();
    if (state && !state.content) transaction.remove(state.name);
  } catch (error) {
    const undone = transaction.rollBack();
    if (error instanceof SafesharError || (signal?.aborted && error === signal.reason)) throw error;
    const what = transaction.current === "" ? "to" : `${quote(transaction.current)} in`;
    const outcome = undone
      ? "nothing was written"
      : `undoing failed too, and replaced files are in its ${RESERVED_PREFIX}-old-* folder`;
    throw new SafesharError("write-failed", `cannot write ${what} '${destination}': ${causeOf(error)}; ${outcome}`);
  }
  transaction.close();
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

async function stage(transaction: Transaction, items: readonly Item[], signal?: AbortSignal): Promise<void> {
  let written = 0;
  for (const item of items) {
    transaction.add(item);
    written += item.content.length + COST_OF_A_FILE;
    if (signal && written >= BYTES_BETWEEN_PAUSES) {
      written = 0;
      await new Promise((resolve) => setImmediate(resolve));
      signal.throwIfAborted();
    }
  }
}

/** A plan is plain data that a caller may have edited, so the rules that keep writes inside are applied again. */
function toItem({ member: { type, content, target = "" }, path, mode, mtime, reason, backup }: PlanEntry): Item {
  const strayBackup = backup !== undefined && (unsafeReason(backup) || parentOf(backup) !== parentOf(path));
  if (type === "special" || unsafeReason(path) || strayBackup) {
    throw new SafesharError("usage", `the plan would write ${quote(path)}, which the policy forbids`);
  }
  const bytes = type === "symlink" ? toBytes(target) : content;
  return { path, type, mode: mode & 0o755, mtime, content: bytes, replaces: reason === "replace", backup };
}
