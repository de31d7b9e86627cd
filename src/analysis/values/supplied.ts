import type { ByteString } from "../../core/bytes.js";
import { fits } from "../../core/effects.js";
import type { Fact } from "../../sandbox/facts.js";
import type { Recorded } from "../../sandbox/journal.js";
import { commandKey } from "../../sandbox/journal.js";
import { ANSWER, isWild, WILDCARD, withStars } from "../../sandbox/wildcard.js";

// Where the script has a value of its own, a user's unknown replacement of it is the user's doing, and adds nothing.

const MOST_COMPARED = 500;

/** What a fact does, and to what. Gives nothing for one that has no target. */
function deedOf(fact: Fact): readonly [kind: string, target: ByteString] | undefined {
  if (fact.kind === "own-use") return [fact.effect, ""];
  if (fact.kind === "change" || fact.kind === "link") return ["write", fact.path];
  if (fact.kind === "removal") return ["remove", fact.path];
  if (fact.kind === "read") return ["read", fact.path];
  if (fact.kind === "program") return ["run", fact.words[0] ?? ""];
  if (fact.kind === "not-followed") return ["run", fact.reason.includes("run time") ? WILDCARD : fact.subject];
  if (fact.kind === "assignment") return ["assign", fact.text];
  return fact.kind === "deed" ? [fact.effect === "unknown" ? "run" : fact.effect, fact.target] : undefined;
}

function isFolderMade(fact: Fact): boolean {
  return fact.kind === "change" && fact.how?.[0] === "folder";
}

export function withoutSupplied(facts: readonly Recorded[]): Recorded[] {
  const commands = new Set<string>();
  const uses = new Set<string>();
  const targets = new Set<string>();
  const writes = new Set<string>();
  const ownUses = new Set<string>();
  let makesFolder = false;
  for (const { fact, origin, route } of facts) {
    const [kind, target] = deedOf(fact) ?? [];
    if (
      !kind ||
      target === undefined ||
      route?.isMishap ||
      (route?.isSupplied && (isWild(target) || route.needsOptions))
    )
      continue;
    commands.add(`${kind} ${commandKey(origin)}`);
    makesFolder ||= isFolderMade(fact);
    if (fact.kind === "own-use") ownUses.add(`${kind} ${commandKey(origin)}`);
    if (fact.kind === "change" && !route?.isSupplied) writes.add(`${target} ${commandKey(origin)}`);
    uses.add(`${kind} ${commandKey(origin)} ${route?.calls}`);
    if (targets.size < MOST_COMPARED) targets.add(`${kind} ${withStars(target)}`);
  }
  return facts.filter(({ fact, origin, route }) => {
    const [kind, given = ""] = deedOf(fact) ?? [];
    // Nor is it the script's doing if the user, when asked, names another place for its files.
    const isAnswered = fact.kind === "change" && given.startsWith(`/${ANSWER}`);
    if (isAnswered && ownUses.has(`${kind} ${commandKey(origin)}`)) return false;
    const isSuppliedText = route?.isSupplied && "text" in fact && isWild(fact.text ?? "") && fact.kind === "change";
    if (isSuppliedText && writes.has(`${given} ${commandKey(origin)}`)) return false;
    if (!route?.isSupplied || !isWild(given) || (fact.kind === "removal" && fact.when)) return true;
    const target = withStars(given);
    const command = `${kind} ${commandKey(origin)}`;
    if (uses.has(`${command} ${route.calls}`) || (kind === "read" && target[0] === "*")) return false;
    if (!/[^*/]/.test(target))
      return route.needsOptions || !(commands.has(command) || (makesFolder && isFolderMade(fact)));
    return (
      !(target[0] === "*" && commands.has(command)) && ![...targets].some((known) => fits(known, `${kind} ${target}`))
    );
  });
}
