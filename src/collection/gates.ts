import { findingClaims, isRestated, unspokenDamage } from "../audit/gate/claims.js";
import { byEarlier, type Cover } from "../audit/gate/cover.js";
import { advice, newEffect, notAllowed, sentence } from "../audit/gate/findings.js";
import { uncoveredAmong } from "../audit/gate/judge.js";
import type { Claim, Uncovered } from "../audit/gate/types.js";
import type { Finding } from "../core/findings.js";
import type { KnownArchive } from "./baseline/format.js";
import { knownAmong } from "./baseline/known.js";
import type { ArchiveRecord } from "./types.js";

/** What an archive is held against. */
export interface Gates {
  /** Its entry in the baseline. */
  readonly known?: KnownArchive | undefined;
  /** Whether its files have the digest that the entry records. */
  readonly isUnchanged?: boolean | undefined;
  /** Its rules in the allow file. */
  readonly allowed?: Cover | undefined;
}

export interface Gated {
  /** The archive's own, and one for each thing that it does and no gate covers. */
  readonly findings: readonly Finding[];
  readonly excused: ReadonlySet<Finding>;
}

/** What either gate covers is excused. `own` is the archive's findings, less those that are ignored. */
export function passThrough(record: ArchiveRecord, own: readonly Finding[], gates: Gates): Gated {
  const { known, isUnchanged, allowed } = gates;
  const { claims } = record;
  const seesEffects = allowed !== undefined || known?.effects !== undefined;
  const restated = new Set(seesEffects ? own.filter(isRestated) : []);
  const others = own.filter((one) => !restated.has(one));
  const excused = known ? knownAmong(others, record, known) : new Set<Finding>();
  if (!seesEffects) return { findings: own, excused };
  // What a later release finds in the same bytes is no change.
  for (const one of own) if (restated.has(one) || (isUnchanged && one.severity === "danger")) excused.add(one);
  const before = known?.effects && byEarlier(known.effects);
  const isKnown: Cover = (deed) => (isUnchanged ? undefined : before ? before(deed) : "it is new");
  if (!allowed) return withNews(own, excused, uncoveredAmong(claims, isKnown));

  const refuses: Cover = (deed) => {
    const reason = allowed(deed);
    return isKnown(deed) && reason;
  };
  const refused = new Map(uncoveredAmong(ownClaims(record, own), allowed).map((one) => [one.finding as Finding, one]));
  const passed = own.filter((one) => one.severity !== "info" && !refused.has(one));
  const standing = [...refused].filter(([one]) => !excused.has(one));
  const advised = standing.map(([one, { rule }]) => ({ ...one, message: one.message + advice(rule) }));
  const added = uncoveredAmong(claims, refuses).map(notAllowed);
  const kept = own.filter((one) => !refused.has(one) || excused.has(one));
  return { findings: [...kept, ...advised, ...added], excused: new Set([...excused, ...passed]) };
}

/** The claims of an archive's findings, which only an allow file needs. */
export function ownClaims({ claims, members, findings, inputs }: ArchiveRecord, own: readonly Finding[]): Claim[] {
  const damage = unspokenDamage(members, findings).map((one) => ({ ...one, input: inputs[0] }));
  return findingClaims([...own, ...damage], claims.length > 0);
}

/** A danger that restates something new is itself the news, under its own code. */
function withNews(own: readonly Finding[], excused: Set<Finding>, news: readonly Uncovered[]): Gated {
  const keyOf = (cause: object | undefined): string => JSON.stringify(cause);
  const untold = new Map(news.map((one) => [keyOf(one.effect ?? one.notFollowed), one]));
  const findings = own.map((one) => {
    const told = one.cause && untold.get(keyOf(one.cause));
    if (!told) return one;
    untold.delete(keyOf(one.cause));
    return { ...one, message: `${one.message} ${sentence(told.reason)}` };
  });
  return { findings: [...findings, ...[...untold.values()].map(newEffect)], excused };
}
