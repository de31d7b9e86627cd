import type { Effect, NotFollowed } from "../../core/effects.js";
import type { Finding } from "../../core/findings.js";

export interface Found {
  readonly findings: readonly Finding[];
  readonly effects?: readonly Effect[] | undefined;
  readonly notFollowed?: readonly NotFollowed[] | undefined;
}

/** The findings, less the dangers that only restate an effect or something that was not followed. */
export function untoldFindings({ findings }: Found): Finding[] {
  return findings.filter(({ cause }) => !cause);
}

/** An alarm, or the remark that lines were taken for prose and so were not held against the script. */
export function deservesLine({ severity, code }: Finding): boolean {
  return severity !== "info" || code.includes("prose");
}
