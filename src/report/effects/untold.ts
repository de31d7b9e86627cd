import type { Effect, NotFollowed } from "../../core/effects.js";
import type { Finding, FindingCode } from "../../core/findings.js";

export interface Found {
  readonly findings: readonly Finding[];
  readonly effects?: readonly Effect[] | undefined;
  readonly notFollowed?: readonly NotFollowed[] | undefined;
}

/** Dangers that an effect of the same line tells better. */
const RESTATING: ReadonlySet<FindingCode> = new Set([
  "outside-write",
  "outside-remove",
  "outside-link",
  "network",
  "host-read",
  "not-simulated",
  "unresolved-command",
  "runs-member",
]);

/** The findings, less the dangers that only restate an effect or something that was not followed. */
export function untoldFindings({ findings, effects = [], notFollowed = [] }: Found): Finding[] {
  const told = new Set(
    [...effects, ...notFollowed].flatMap(({ input, member, line }) => (member === undefined ? `${line} ${input}` : [])),
  );
  return findings.filter(
    ({ cause, code, input, line }) => !cause && !(RESTATING.has(code) && told.has(`${line} ${input}`)),
  );
}

/** An alarm, or the remark that lines were taken for prose and so were not held against the script. */
export function deservesLine({ severity, code }: Finding): boolean {
  return severity !== "info" || code.includes("prose");
}
