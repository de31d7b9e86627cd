import type { Effect, EffectKind } from "./effects.js";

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

const TEMPORARY = /^(?:\/private)?(?:\/var)?\/tmp\/./;
/** A device, a logical name or a directory other than one below the working one. */
const ELSEWHERE_ON_VMS = /^[\w$]+:|^[[<](?!\.)/;

/** Whether an effect goes beyond the user's home, working and temporary folders, or needs root. */
export function reachesSystem({ kind, root, target }: Effect): boolean {
  return root || (REACH[kind] === "path" ? !isUsersOwn(target) : REACH[kind] === "system");
}

/** A path that begins with an unknown part, or that climbs, may be anywhere. `~name` is someone else's home. */
function isUsersOwn(path: string): boolean {
  if (path.split("/").includes("..")) return false;
  return /^~(?:\/|$)/.test(path) || TEMPORARY.test(path) || !(/^[/*~]/.test(path) || ELSEWHERE_ON_VMS.test(path));
}
