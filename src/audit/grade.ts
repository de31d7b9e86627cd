import type { Effect, EffectKind, Grade, NotFollowed, Risk } from "../core/effects.js";
import type { Finding, FindingCode } from "../core/findings.js";

/** What an inspection found. */
export interface Graded {
  readonly effects?: readonly Effect[] | undefined;
  readonly notFollowed?: readonly NotFollowed[] | undefined;
  readonly findings?: readonly Finding[] | undefined;
}

/** Whether an effect of the kind reaches beyond the user's own folders: always, never, or as its path does. */
const REACH: Readonly<Record<EffectKind, "system" | "user" | "path">> = {
  "run-download": "user",
  upload: "user",
  privilege: "system",
  account: "system",
  service: "system",
  system: "system",
  profile: "path",
  remove: "path",
  read: "path",
  run: "user",
  package: "system",
  write: "path",
  download: "user",
  unknown: "user",
};

/** These dangers say nothing of how far a run would reach. */
const WITHIN_FOLDER: ReadonlySet<FindingCode> = new Set([
  "startup-command",
  "installer-branches",
  "runs-member",
  "deceptive-name",
  "terminal-control",
]);

const TEMPORARY = /^(?:\/private)?(?:\/var)?\/tmp\/./;

/** How far a run could reach, on any path: effects that need options count too. */
export function gradeOf({ effects = [], notFollowed = [], findings = [] }: Graded): Grade {
  const has = (risk: Risk): boolean => effects.some(({ risks }) => risks?.includes(risk));
  if (has("wipes") || (has("secrets") && effects.some(({ kind }) => kind === "upload"))) return "harmful";
  if (effects.some(reachesSystem)) return "system";
  if (effects.length > 0 || notFollowed.length > 0) return "user";
  // A danger that no effect describes, as in DCL, may be anywhere.
  return findings.some(({ severity, code }) => severity === "danger" && !WITHIN_FOLDER.has(code))
    ? "system"
    : "contained";
}

function reachesSystem({ kind, root, target }: Effect): boolean {
  return root || (REACH[kind] === "path" ? !isUsersOwn(target) : REACH[kind] === "system");
}

/** A path that begins with an unknown part, or that climbs, may be anywhere. `~name` is someone else's home. */
function isUsersOwn(path: string): boolean {
  if (path.split("/").includes("..")) return false;
  return /^~(?:\/|$)/.test(path) || TEMPORARY.test(path) || !/^[/*~]/.test(path);
}
