import type { Effect, Grade, NotFollowed, Risk } from "../core/effects.js";
import type { Finding, FindingCode } from "../core/findings.js";
import { reachesSystem } from "../core/reach.js";

/** What an inspection found. */
export interface Graded {
  readonly effects?: readonly Effect[] | undefined;
  readonly notFollowed?: readonly NotFollowed[] | undefined;
  readonly findings?: readonly Finding[] | undefined;
}

/** These dangers say nothing of how far a run would reach. */
const WITHIN_FOLDER: ReadonlySet<FindingCode> = new Set([
  "startup-command",
  "installer-branches",
  "runs-member",
  "host-read",
  "changes-commands",
  "deceptive-name",
  "terminal-control",
]);

/** How far a run could reach, on any path: effects that need options count too. */
export function gradeOf({ effects = [], notFollowed = [], findings = [] }: Graded): Grade {
  const has = (risk: Risk): boolean => effects.some(({ risks }) => risks?.includes(risk));
  if (has("wipes") || (has("secrets") && effects.some(({ kind }) => kind === "upload"))) return "harmful";
  if (effects.some(reachesSystem)) return "system";
  if (effects.length > 0 || notFollowed.length > 0) return "user";
  const others = findings.filter(({ severity, code }) => severity === "danger" && !WITHIN_FOLDER.has(code));
  if (others.length === 0) return "contained";
  // A danger that no effect describes may reach anywhere. A member that programs obey reaches as far as its user.
  return others.every(({ code }) => code === "startup-file") ? "user" : "system";
}
