import { isDamage } from "./claims.js";
import type { Rule } from "./read.js";
import { shortfalls, type Terms, termsOf } from "./terms.js";
import type { Deed } from "./types.js";

/** Gives the reason why a deed does not pass, or nothing if it does. */
export type Cover = (deed: Deed) => string | undefined;

const WAYS_TO_ROOT: ReadonlySet<string> = new Set(["sudo", "su", "doas"]);

/** Judges by the rules of an allow file, and adds each rule that covers a deed to `used`. */
export function byRules(rules: readonly Rule[], used?: Set<Rule>): Cover {
  return (deed) => {
    const { kind, target } = deed;
    if (isDamage(kind)) return "no rule allows damage";
    // A `run-download` rule also covers the `download` of its URL.
    const isOfKind = (rule: Rule): boolean =>
      rule.kind === kind || (rule.kind === "run-download" && kind === "download");
    const candidates = rules.filter((rule) => isOfKind(rule) && rule.matches(target));
    const covering = candidates.filter((rule) => shortfalls(rule, deed).length === 0);
    for (const rule of covering) used?.add(rule);
    if (covering.length > 0 || (isWayToRoot(deed) && rules.some(({ words }) => words.includes("root"))))
      return undefined;
    const near = nearest(candidates, deed);
    return near ? `the rule on line ${near.terms.line} does not cover it: ${near.reason}` : "no rule covers it";
  };
}

/** All that is done through sudo is marked `root` and judged by itself, so sudo needs no rule beside such a one. */
function isWayToRoot({ kind, target, words }: Deed): boolean {
  return (
    kind === "privilege" && WAYS_TO_ROOT.has(target) && words.every((word) => /^(?:root|with-options)$/.test(word))
  );
}

/** Judges by what an earlier script did. Targets must be the very same. */
export function byEarlier(deeds: readonly Deed[]): Cover {
  const earlier = new Map<string, Terms[]>();
  const keyOf = ({ kind, target }: Deed): string => `${kind} ${target}`;
  for (const deed of deeds)
    if (!earlier.get(keyOf(deed))?.push(termsOf(deed))) earlier.set(keyOf(deed), [termsOf(deed)]);
  return (deed) => {
    const near = nearest(earlier.get(keyOf(deed)) ?? [], deed);
    return near ? near.reason || undefined : "it is new";
  };
}

function nearest<Some extends Terms>(all: readonly Some[], deed: Deed): { terms: Some; reason: string } | undefined {
  const [best] = all
    .map((terms) => ({ terms, reasons: shortfalls(terms, deed) }))
    .sort((a, b) => a.reasons.length - b.reasons.length);
  return best && { terms: best.terms, reason: best.reasons.join(", and ") };
}
