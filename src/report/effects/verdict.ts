import type { Verdict } from "../../audit/verdict.js";
import type { Effect, EffectKind, Grade, NotFollowed } from "../../core/effects.js";
import type { Finding } from "../../core/findings.js";
import { reachesSystem } from "../../core/reach.js";
import { type RiskLine, riskLines, wipingOf } from "./risks.js";

/** What an audit found. */
export interface Audited {
  readonly verdict: Verdict;
  readonly grade: Grade;
  readonly findings: readonly Finding[];
  readonly effects?: readonly Effect[] | undefined;
  readonly notFollowed?: readonly NotFollowed[] | undefined;
}

/** An audit in plain words, for any front end. Every text may hold archive text, and must be escaped before it is shown. */
export interface Statement {
  /** The headline's first words: "Harmful". */
  readonly label: string;
  /** "Harmful: it can remove everything under /." */
  readonly headline: string;
  /** For a colour: green, yellow or red. */
  readonly tone: "good" | "caution" | "grave";
  /** The gravest first. */
  readonly risks: readonly RiskLine[];
}

type Headline = readonly [label: string, sentence: string, tone: Statement["tone"]];

/** Each completes "it can", the gravest first. */
const DEEDS: Readonly<Record<EffectKind, string>> = {
  "run-download": "run downloaded code",
  upload: "send data out",
  privilege: "use root",
  account: "change accounts",
  service: "start or stop services",
  system: "change the running system",
  profile: "change start-up files",
  remove: "remove files",
  read: "read private files",
  run: "start programs of its own",
  package: "change packages",
  write: "write files",
  download: "download files",
  unknown: "run unknown programs",
};
/** Targets that would be easy to overlook at the end of a sentence. */
const WHOLES: ReadonlyMap<string, string> = new Map([
  ["/", "everything under /"],
  ["~", "your home folder"],
  ["~/*", "everything in your home folder"],
  [".", "the folder that it is started in"],
  ["./*", "everything in the folder that it is started in"],
]);
const MOST_DEEDS = 2;
const LONGEST_TARGET = 80;

export function statementOf(audited: Audited): Statement {
  const risks = riskLines(audited.effects ?? []);
  const [label, sentence, tone] = headlineOf(audited, risks);
  return { label, headline: `${label}: ${sentence}`, tone, risks };
}

function headlineOf(audited: Audited, risks: readonly RiskLine[]): Headline {
  const { grade, effects = [], notFollowed = [] } = audited;
  if (grade === "contained") return containedHeadline(audited);
  if (grade === "harmful") return ["Harmful", `it can ${harmOf(risks)}.`, "grave"];
  const label = grade === "user" ? "User-level" : "System-wide";
  const usual = effects.filter(({ needsOptions }) => !needsOptions);
  const optional = effects.filter(({ needsOptions }) => needsOptions);
  const isUnseen = notFollowed.some(({ needsOptions }) => !needsOptions);
  const isOpen = isUnseen || usual.some(({ kind }) => kind === "run-download" || kind === "run" || kind === "unknown");
  const isIdle = usual.length === 0 && !isUnseen;
  const keeps = `${isOpen ? "as far as it was followed, " : ""}it keeps to ${isIdle ? "its own folder" : "your own folders"}`;
  if (usual.some(reachesSystem)) return [label, `it can ${deedsOf(usual)}.`, "grave"];
  // Only a danger that no effect describes is left to give this grade.
  if (grade === "system" && !optional.some(reachesSystem))
    return [label, "it can do more than unpack into its folder.", "grave"];
  if (grade === "system" || isIdle) {
    const deeds = optional.length > 0 ? deedsOf(optional) : "do things that were not followed";
    return [`${label} with options`, `it can then ${deeds}. Without them, ${keeps}.`, "caution"];
  }
  if (usual.length === 0) return [label, "part of it was not followed, and may do anything.", "caution"];
  return [label, `${keeps}. It can ${deedsOf(usual)}.`, "caution"];
}

function containedHeadline({ verdict, findings }: Audited): Headline {
  if (verdict === "clean") return ["Clean", "it keeps to its own folder.", "good"];
  if (verdict === "doubtful")
    return ["Doubtful", "no danger was found, but there is damage or something unclear.", "caution"];
  const dangers = findings.filter(({ severity }) => severity === "danger");
  if (dangers.some(({ code }) => code === "deceptive-name" || code === "terminal-control"))
    return ["Suspect", "it keeps to its own folder, but a name or its output is made to mislead.", "grave"];
  if (dangers.some(({ code }) => code === "startup-command"))
    return ["Contained", "it starts a script, which was followed and keeps to its own folder.", "caution"];
  if (findings.some(isOfInstaller)) return ["Contained", "it is an installer that keeps to its own folder.", "caution"];
  if (dangers.some(({ code }) => code === "runs-member"))
    return ["Suspect", "it keeps to its own folder, but runs what it unpacks, as no mere archive does.", "grave"];
  return ["Suspect", "it changes nothing outside its own folder, but does more than unpack.", "grave"];
}

/** Whether a finding shows that the input is an installer, which may be expected to do more than unpack. */
export function isOfInstaller({ code }: Finding): boolean {
  return code === "startup-command" || code === "installer-branches" || code.startsWith("payload-");
}

function harmOf([gravest]: readonly RiskLine[]): string {
  if (gravest?.risk !== "wipes") return "read secrets and send data out";
  const { target } = gravest.effect;
  const folder = /^(.*)\/\*$/.exec(target)?.[1];
  const whole = WHOLES.get(target) ?? (folder === undefined ? target : `everything under ${folder || "/"}`);
  return `${wipingOf(gravest.effect).can} ${whole.slice(0, LONGEST_TARGET)}`;
}

/** The gravest deeds. The first is one that reaches the system, if any does, since that gives the grade. */
function deedsOf(effects: readonly Effect[]): string {
  const far = effects.filter(reachesSystem);
  const [reason] = kindsOf(far);
  const isVague = far.every(({ kind, target }) => kind !== reason || target.startsWith("*"));
  const where = isVague ? "in a folder that may be anywhere" : "outside your own folders";
  const deeds = [...new Set([...(reason ? [reason] : []), ...kindsOf(effects)])].map((kind) =>
    kind === reason && (kind === "write" || kind === "remove") ? `${DEEDS[kind]} ${where}` : DEEDS[kind],
  );
  const named = deeds.length > MOST_DEEDS + 1 ? [...deeds.slice(0, MOST_DEEDS), "more"] : deeds;
  return [named.slice(0, -1).join(", "), named.at(-1)].filter(Boolean).join(" and ");
}

/** The gravest first. */
function kindsOf(effects: readonly Effect[]): EffectKind[] {
  const kinds = new Set(effects.flatMap(({ kind, root }): EffectKind[] => (root ? [kind, "privilege"] : [kind])));
  if (kinds.has("run-download")) kinds.delete("download");
  return (Object.keys(DEEDS) as EffectKind[]).filter((kind) => kinds.has(kind));
}
