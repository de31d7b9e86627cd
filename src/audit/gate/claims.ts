import { POLICY_CODES } from "../../core/codes/policy.js";
import type { Effect, EffectKind, NotFollowed } from "../../core/effects.js";
import { CODES, type Finding, type FindingCode, finding } from "../../core/findings.js";
import { contentOf } from "../../core/member-content.js";
import type { Inspection, Member } from "../../core/members.js";
import { wholeOf } from "../../core/part.js";
import { originOf, placeOf } from "../../core/place.js";
import { sha256 } from "../../core/sha256.js";
import { normalTarget } from "./targets.js";
import { MANNERS, UNKNOWN_TEXT, USUAL_MANNERS, writesContent } from "./terms.js";
import type { Claim, Deed } from "./types.js";

// Turns what an audit found into deeds, which is all that the three gates compare.

/** The analysis follows an installer's start-up command and its branches, or lists them as not followed. */
const FOLLOWED: ReadonlySet<string> = new Set(["startup-command", "installer-branches"]);
/** In a script that is more than an archive, these only say that the fake host lacks its programs and downloads. */
const OF_FAKE_HOST: ReadonlySet<FindingCode> = new Set([
  "stopped-early",
  "command-failed",
  "member-skipped",
  "left-in-tmp",
  "unknown-content",
  "host-folder",
  "host-listing",
]);
/** For these kinds a missing text is pinned as empty, so that a later version cannot add arguments unseen. */
const WITH_ARGUMENTS: ReadonlySet<EffectKind> = new Set(["unknown", "account"]);

/** One claim for each effect and each thing that was not followed. */
export function claimsOf(inspection: Inspection): Claim[] {
  const { effects = [], notFollowed = [] } = inspection;
  const claims = effects.map((effect): Claim => ({ effect, deed: effectDeed(effect, inspection) }));
  return [...claims, ...notFollowed.map((one): Claim => ({ notFollowed: one, deed: unfollowedDeed(one, inspection) }))];
}

/** Whether a danger says no more than the claims of its script do. */
export function isRestated({ cause }: Finding): boolean {
  return cause !== undefined;
}

/** The dangers and warnings that need a rule of their own, and the damage, which no rule allows. */
export function findingClaims(findings: readonly Finding[], hasClaims: boolean): Claim[] {
  const counts = (one: Finding): boolean =>
    one.severity !== "info" &&
    !isRestated(one) &&
    !FOLLOWED.has(one.code) &&
    !(hasClaims && OF_FAKE_HOST.has(one.code));
  return findings
    .filter(counts)
    .map((one) => ({ finding: one, deed: { kind: one.code, target: subjectOf(one), words: [] } }));
}

/** Findings for the members that are not whole, if no other says so. `findings` includes those that are ignored. */
export function unspokenDamage(
  members: readonly Pick<Member, "name" | "check">[],
  findings: readonly Finding[],
): Finding[] {
  if (findings.some(({ code }) => isDamage(code) && !OF_FAKE_HOST.has(code))) return [];
  return members
    .filter(({ check }) => check === "failed" || check === "incomplete")
    .map(({ name, check }) =>
      finding(check === "failed" ? "check-failed" : "cut-off", `'${name}' is not whole.`, { member: name }),
    );
}

export function isDamage(kind: string): boolean {
  if (!Object.hasOwn(CODES, kind) || Object.hasOwn(POLICY_CODES, kind)) return false;
  const { severity, status } = CODES[kind as FindingCode];
  return severity === "warning" && status !== "unsupported";
}

/** Sentences get reworded, so only the names in them count. */
function subjectOf({ member, message }: Finding): string {
  const quoted = Array.from(message.matchAll(/(?<!\w)'(.*?)'(?=[ ,.;:)]|$)/gs), (match) => match[1] as string);
  const names = member === undefined || quoted.includes(member) ? quoted : [member, ...quoted];
  return names.join(" ") || "script";
}

function effectDeed(effect: Effect, { members }: Inspection): Deed {
  const { kind, target, root, needsOptions, how = [], risks = [] } = effect;
  const usual = how.some((word) => MANNERS.includes(word)) ? undefined : USUAL_MANNERS[kind];
  const manner = [...(usual ? [usual] : []), ...how];
  const words = [...manner, ...(root ? ["root"] : []), ...risks, ...(needsOptions ? ["with-options"] : [])];
  // What an edit does, or who the new owner is, shows only in the command.
  const command = how.includes("edit") || how.includes("owner") ? commandOf(effect) : undefined;
  const text =
    effect.text ?? command ?? (writesContent(manner) ? UNKNOWN_TEXT : WITH_ARGUMENTS.has(kind) ? "" : undefined);
  // If the target names no member, any of them could be the program, so all are pinned.
  const digest = kind === "run" ? digestOf(filesNamed(target, members) ?? members) : undefined;
  return { kind, target: normalTarget(kind, target), words, text: digest ? undefined : text, sha256: digest };
}

function unfollowedDeed(item: NotFollowed, inspection: Inspection): Deed {
  const words = item.needsOptions ? ["with-options"] : [];
  // Any change at all may lie in the part that was not reached.
  if (item.cutShort) return { kind: "cut-short", target: "script", words: [], sha256: wholeDigest(inspection) };
  // A file that is started is pinned by its effect, which leaves the command to be pinned here.
  const isRun = inspection.effects?.some(({ kind, target }) => kind === "run" && target === item.subject);
  const files = isRun ? undefined : filesNamed(item.subject, inspection.members);
  if (files) return { kind: "not-followed", target: item.subject, words, sha256: digestOf(files) };
  return {
    kind: "not-followed",
    target: item.subject,
    words,
    text: item.text ?? commandOf(item),
  };
}

function commandOf(item: Effect | NotFollowed): string | undefined {
  const origin = originOf(item);
  return origin && placeOf(origin).source.trim();
}

/** A script may name its file from another folder than the one that members are named from. */
function filesNamed(target: string, members: readonly Member[]): Member[] | undefined {
  const tail = normalTarget("run", target).replace(/^.*\*[^/]*\//s, "");
  const files = members.filter(({ type, name }) => type === "file" && (name === tail || name.endsWith(`/${tail}`)));
  return files.length > 0 ? files : undefined;
}

/** For one file this is what `sha256sum` prints. */
function digestOf(members: readonly Member[]): string {
  const digests = members.filter(({ type }) => type === "file").map((member) => sha256(contentOf(member)));
  return digests.length === 1 ? (digests[0] as string) : sha256(Buffer.from(digests.sort().join()));
}

/** Of the members, and of every script from which a member or an effect comes. */
function wholeDigest({ members, effects = [], notFollowed = [] }: Inspection): string {
  const origins = [...members.map(({ origin }) => origin), ...[...effects, ...notFollowed].map(originOf)];
  const scripts = [...new Set(origins.flatMap((origin) => origin?.part ?? []))].map((part) => sha256(wholeOf(part)));
  return sha256(Buffer.from(`${[...new Set(scripts)].sort()} ${digestOf(members)}`));
}
