import type { GateResult } from "../audit/gate/types.js";
import type { Verdict } from "../audit/verdict.js";
import type { Effect, Grade, NotFollowed } from "../core/effects.js";
import type { Finding, Severity } from "../core/findings.js";
import type { CheckState, TraceEntry } from "../core/members.js";
import type { Posting } from "../core/provenance.js";
import type { PlanEntry } from "../policy/types.js";

export type { Verdict };

export interface Gate extends GateResult {
  readonly by: "allow" | "against";
  /** The allow file, or the earlier script. */
  readonly file: string;
  /** The allow file that this run wrote. */
  readonly written?: string | undefined;
}

/** The facts of one run of `extract`, `list` or `audit`, which every format shows. */
export interface Report {
  readonly command: "extract" | "list" | "audit";
  /** Whether the exit status is 0. */
  readonly ok: boolean;
  readonly entries: readonly PlanEntry[];
  readonly findings: readonly Finding[];
  /** From an audit. */
  readonly effects?: readonly Effect[] | undefined;
  readonly notFollowed?: readonly NotFollowed[] | undefined;
  readonly generator?: string | undefined;
  readonly postings?: readonly Posting[] | undefined;
  readonly verdict?: Verdict | undefined;
  readonly grade?: Grade | undefined;
  readonly destination?: string | undefined;
  readonly dryRun?: boolean | undefined;
  /** From a gate. The effects, the findings and what was not followed are then only those that it does not cover. */
  readonly gate?: Gate | undefined;
  readonly trace?: readonly TraceEntry[] | undefined;
}

export type Totals = Record<"files" | "bytes" | CheckState | Severity, number>;

/** Only files have a size and a check, so only they are counted. */
export function totalsOf(entries: readonly PlanEntry[], findings: readonly Finding[]): Totals {
  const checks = { verified: 0, unchecked: 0, failed: 0, incomplete: 0 };
  const totals = { files: 0, bytes: 0, ...checks, danger: 0, warning: 0, info: 0 };
  for (const { member } of entries) {
    if (member.type !== "file") continue;
    totals.files++;
    totals.bytes += member.size;
    totals[member.check]++;
  }
  for (const { severity } of findings) totals[severity]++;
  return totals;
}

export function octal(mode: number): string {
  return (mode & 0o7777).toString(8).padStart(4, "0");
}

/** "1 file", "2 files". */
export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}
