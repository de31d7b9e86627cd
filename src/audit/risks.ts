import type { ByteString } from "../core/bytes.js";
import type { Effect, Risk } from "../core/effects.js";
import { RISKS } from "../core/effects.js";
import { baseName, parentOf } from "../core/names.js";
import type { Fact } from "../sandbox/facts.js";
import { PROCESS_ID, WORK, zoneOf } from "../sandbox/host.js";
import type { Recorded } from "../sandbox/journal.js";
import { EVERY_NAME, isWild, LEFT_EMPTY, SOME_NAME } from "../sandbox/wildcard.js";
import { LOGIN_KEYS } from "./paths.js";

// What a careful reviewer would stop at.

const MAIN_FOLDER = new RegExp(
  `^(?:${[
    "/(?:s?bin|boot|dev|etc|home|lib\\w*|media|mnt|opt|root|srv|usr|var|Applications|Library|System|Users)?",
    "/usr(?:/local)?/(?:s?bin|lib\\w*|share|include|etc|local)",
    "/var/lib",
    `/(?:home|Users)/(?:[\\w.-]+|${SOME_NAME})`,
    WORK,
    parentOf(WORK),
  ].join("|")})$`,
);
const DISK = /^\/dev\/(?:[shv]d[a-z\x1a]|xvd|nvme|mmcblk|r?disk|md\d|mapper\/|dm-)/;
const SECRET = new RegExp(
  [
    String.raw`/\.ssh(?:$|/(?!known_hosts|authorized_keys|config$|.*\.pub$))`,
    String.raw`/\.(?:gnupg|aws|azure|kube|password-store|config/(?:gcloud|gh|hub|rclone))(?:/|$)`,
    String.raw`/\.(?:netrc|pgpass|npmrc|pypirc|git-credentials|my\.cnf|env|vault-token|\w+_history|docker/config\.json|cargo/credentials.*)$`,
    String.raw`/(?:Keychains|keyrings|\.mozilla|google-chrome|chromium)(?:/|$)|wallet\.dat$|\.(?:pem|key)$`,
    String.raw`^/etc/(?:g?shadow|master\.passwd|ssh/.*key$|ssl/private)|^/proc/.*/environ$`,
  ].join("|"),
);
/** Files that many programs and people add to. */
const SHARED_FILE =
  /^\/etc\/(?:hosts|fstab|passwd|g?shadow|group|sudoers|crontab|resolv\.conf|sysctl\.conf|shells|modules|rc\.local|ld\.so\.conf|apt\/sources\.list|ssh\/sshd_config|security\/limits\.conf)$|\/\.(?:ssh\/(?:authorized_keys|config)|gitconfig)$/;
const PRIVILEGED_GROUP = /(?:^|,)(?:sudo|wheel|admin|root|0|docker|lxd|disk)(?:,|$)/;
const PACKAGE_SETTINGS = /^\/etc\/(?:apt\/|(?:yum|zypp|dnf)[./]|pacman)/;
const NO_SIGNATURES =
  /\b(?:trusted|allow-insecure)(?:=|: *)yes|^ *(?:gpgcheck|sslverify) *= *0|AllowUnauthenticated\W+true|SigLevel *= *Never/im;
const PLAIN_TRANSPORT = /^(?:http|t?ftp|git):\/\/(?!(?:localhost|127\.[\d.]+|\[::1\])(?:[:/]|$))/i;

/** The path that a fact wipes out, if it does. It is the real one, so a variable that is left empty is not in it. */
export function wipedBy(fact: Fact): ByteString | undefined {
  if (fact.kind !== "change" && fact.kind !== "removal") return undefined;
  const { how = [] } = fact;
  if (fact.kind === "change" && !how.includes("mode") && !how.includes("owner"))
    return DISK.test(fact.path) ? fact.path : undefined;
  const path = fact.path
    .replaceAll(LEFT_EMPTY, "")
    .replace(/\/{2,}/g, "/")
    .replace(/(?<=.)\/$/, "");
  const isAll = new RegExp(`^(?:\\.|${EVERY_NAME}\\.)?${EVERY_NAME}$`).test(baseName(path));
  const isThroughout = how.includes("recursive") || (fact.kind === "removal" && (isAll || how.includes("move")));
  return isThroughout && MAIN_FOLDER.test(isAll ? parentOf(path) : path) ? path : undefined;
}

export function isSecret(target: string): boolean {
  return SECRET.test(target);
}

/** Whether anyone can put a file of their own at a path first. */
export function isSharedTemporary(path: ByteString | undefined): boolean {
  return (
    path !== undefined &&
    zoneOf(path) === "scratch" &&
    !path.includes(String(PROCESS_ID)) &&
    !/^(?:\/\w+)?\/tmp\/\x1a/.test(path)
  );
}

/** `isRead` says whether the script also reads a target, as one does that edits a file by way of a copy. */
export function risksOf(
  { kind, target, how = [], root }: Pick<Effect, "kind" | "target" | "how" | "root">,
  { fact, route }: Recorded,
  isRead: (target: string) => boolean,
): Risk[] {
  const deed = fact.kind === "deed" ? fact : undefined;
  const change = fact.kind === "change" ? fact : undefined;
  const fills = change !== undefined && !how.some((word) => /^(?:mode|owner|folder)$/.test(word));
  const takesRoot = root || kind === "package" || (kind === "write" && target[0] === "/");
  const isRun = kind === "run-download" || deed?.source !== undefined;
  const has: Record<Risk, boolean> = {
    // An option that names the working folder, and asks for its owner to be changed, does what the user wants.
    wipes: wipedBy(fact) !== undefined && !(change?.path === WORK && route?.needsOptions),
    secrets: kind === "read" && isSecret(target),
    "grants-access":
      fact.kind === "mode" ||
      (fills && (kind === "privilege" || (kind === "write" && LOGIN_KEYS.test(target)))) ||
      (kind === "account" && !how.includes("remove") && (fills || PRIVILEGED_GROUP.test(deed?.text ?? ""))),
    hidden: route?.isHidden === true,
    unverified: isRun && !how.includes("verified") && !target.includes("@sha256:"),
    insecure:
      deed?.insecure === true ||
      (kind.endsWith("download") && PLAIN_TRANSPORT.test(target)) ||
      (PACKAGE_SETTINGS.test(target) && NO_SIGNATURES.test(change?.text ?? "")),
    replaces:
      how.includes("replace") &&
      (kind === "profile" ? !/\.d\//.test(target) : kind === "write" && SHARED_FILE.test(target)) &&
      !(isRead(target) && (change?.text === undefined || isWild(change.text))),
    "shared-temp": takesRoot && isSharedTemporary(fact.kind === "root-run" ? fact.path : (deed ?? change)?.from),
    "world-writable": ((change?.mode ?? 0) & 0o002) !== 0,
  };
  return RISKS.filter((risk) => has[risk]);
}
