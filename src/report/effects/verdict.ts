import type { EffectKind } from "../../core/effects.js";
import type { Finding } from "../../core/findings.js";
import type { Report } from "../report.js";

/** Each completes "it could", the gravest first. */
const DEEDS: Readonly<Record<EffectKind, string>> = {
  "run-download": "run downloaded code",
  upload: "send data out",
  privilege: "use root",
  account: "change accounts",
  service: "start services or jobs",
  system: "change the system",
  profile: "change start-up files",
  remove: "remove files",
  read: "read private files",
  run: "start programs of its own",
  package: "install packages",
  write: "write outside its folder",
  download: "download files",
  unknown: "run unknown programs",
};
const MOST_DEEDS = 2;

/** Whether a finding says only that an installer has a header and a start-up command, as any has. */
export function isOfAnyInstaller({ code, conditional }: Finding, findings: readonly Finding[]): boolean {
  if (code === "startup-command" || code === "installer-branches") return true;
  return code === "runs-member" && conditional === true && findings.some((one) => one.code === "startup-command");
}

/** Whether the only danger is that an installer starts a script, which was followed and does nothing. */
export function isWithoutEffects({ verdict, findings, effects = [], notFollowed = [] }: Report): boolean {
  return (
    verdict === "dangerous" &&
    [...effects, ...notFollowed].every(({ needsOptions }) => needsOptions) &&
    findings.some(({ code }) => code === "startup-command") &&
    findings.every((one) => one.severity === "info" || isOfAnyInstaller(one, findings))
  );
}

/** The verdict in terms of the effects, where they say more than the findings. */
export function verdictByEffects(report: Report): string | undefined {
  const { verdict, effects = [] } = report;
  if (verdict !== "dangerous") return undefined;
  if (isWithoutEffects(report))
    return "No effects found: it starts a script, which was followed and keeps to its own folder.";
  const usual = effects.filter(({ needsOptions }) => !needsOptions);
  const kinds = new Set(
    (usual.length > 0 ? usual : effects.filter(({ kind }) => kind !== "unknown")).map(({ kind }) => kind),
  );
  const deeds = Object.entries(DEEDS).flatMap(([kind, deed]) => (kinds.has(kind as EffectKind) ? deed : []));
  if (deeds.length === 0) return undefined;
  const named = deeds.length > MOST_DEEDS ? [...deeds.slice(0, MOST_DEEDS), "more"] : deeds;
  const list = [named.slice(0, -1).join(", "), named.at(-1)].filter(Boolean).join(" and ");
  if (usual.length === 0) return `Dangerous with options: it could then ${list}. Without them, no effect was found.`;
  return `Dangerous: it could ${list}. Run it only if you expect that.`;
}
