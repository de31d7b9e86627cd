import type { Origin } from "../core/archive.js";
import { type ByteString, decodeText } from "../core/bytes.js";
import { EFFECT_KINDS, type Effect, type EffectKind, fits, type NotFollowed } from "../core/effects.js";
import type { FindingCode } from "../core/findings.js";
import { originOf, placeOf, withOrigin } from "../core/place.js";
import type { Fact } from "../sandbox/facts.js";
import { PROCESS_ID, SCRATCH_FOLDERS, SCRIPT, WORK, zoneOf } from "../sandbox/host.js";
import { commandKey, type Recorded } from "../sandbox/journal.js";
import { dangersIn, SOCKET } from "./dangers.js";
import { ACCOUNTS, asTarget, CRON, PASSING, PRIVATE, PROFILE, SUDOERS } from "./paths.js";

type Found = readonly [kind: EffectKind, target: ByteString];

interface Candidate {
  readonly found: Found;
  readonly recorded: Recorded;
}

const NO_DOUBT: ReadonlySet<FindingCode> = new Set(["unresolved-command", "runs-member"]);
const MOST_COMPARED = 500;
const LONGEST_MENDED = 400;
/** Where a name plainly lacks a part, or a path begins in a folder that no system has. */
const HOLE =
  /(?<=[-_@=])(?=[-./]|$)|^(?=\/(?!(?:s?bin|boot|dev|etc|home|lib\w*|media|mnt|nix|opt|proc|root|run|snap|srv|sys|tmp|usr|var|[A-Z]\w+)\b))/g;
const HOLE_IN_URL = /(?<=[-_])(?=[-./]|$)|(?<=[^:]\/v?)(?=[-/]|\.(?:zip|t[agx]))|^(?=\/)/g;

/** The effects among some facts: each once, at its likeliest place, and the gravest kind first. */
export function effectsIn(facts: readonly Recorded[]): Effect[] {
  const all = facts.flatMap((recorded) => effectsOf(recorded.fact).map((found) => ({ found, recorded })));
  const isRedundant = redundancyIn(facts, all);
  const isMaimed = maimedIn(all);
  const effects = new Map<string, Effect>();
  for (const each of all) {
    const { origin, conditional, route } = each.recorded;
    const [kind, target] = each.found;
    if (!origin || isRedundant(each) || isMaimed(each)) continue;
    const { needsOptions = false, root = false } = route ?? {};
    const effect = {
      kind,
      target: decodeText(target),
      conditional,
      needsOptions,
      root,
      ...where(route?.caller ?? origin),
    };
    withOrigin(effect, route?.caller ?? origin);
    const key = `${kind} ${target}`;
    effects.set(key, combined(effects.get(key) ?? effect, effect));
  }
  const order = Object.keys(EFFECT_KINDS);
  return [...effects.values()].sort(
    (a, b) => order.indexOf(a.kind) - order.indexOf(b.kind) || Number(a.conditional) - Number(b.conditional),
  );
}

/** Where the script has a value of its own, a user's unknown replacement of it adds nothing. */
function redundancyIn(facts: readonly Recorded[], all: readonly Candidate[]): (candidate: Candidate) => boolean {
  const sortOf = (kind: EffectKind): EffectKind => (kind === "profile" ? "write" : kind);
  const byDefault = [
    ...all.map(({ found, recorded }) => ({ kind: sortOf(found[0]), target: found[1], recorded })),
    ...facts.flatMap((recorded) =>
      recorded.fact.kind === "own-use" ? { kind: recorded.fact.effect, target: "", recorded } : [],
    ),
  ].filter(({ recorded }) => !recorded.route?.isOverridden);
  const commands = new Set(byDefault.map(({ kind, recorded }) => `${kind} ${commandKey(recorded.origin)}`));
  const uses = new Set(
    byDefault.map(({ kind, recorded }) => `${kind} ${commandKey(recorded.origin)} ${recorded.route?.calls}`),
  );
  const targets = [...new Set(byDefault.map(({ kind, target }) => `${kind} ${target}`))].slice(0, MOST_COMPARED);
  return ({ found: [kind, target], recorded: { origin, route } }) => {
    if (!route?.isOverridden || !target.includes("*")) return false;
    const command = `${sortOf(kind)} ${commandKey(origin)}`;
    if (uses.has(`${command} ${route.calls}`)) return true;
    if (route.needsOptions && !/[^*/]/.test(target)) return false;
    return (
      (target[0] === "*" && commands.has(command)) || targets.some((known) => fits(known, `${sortOf(kind)} ${target}`))
    );
  };
}

/**
 * Ways that no host takes together can leave a variable empty. Such a target has a hole, as in `download/.zip`, and the
 * same command has it whole on another way.
 */
function maimedIn(all: readonly Candidate[]): (candidate: Candidate) => boolean {
  const keyOf = ({ found, recorded }: Candidate): string => `${found[0]} ${commandKey(recorded.origin)}`;
  const siblings = new Map<string, Set<ByteString>>();
  for (const one of all) siblings.set(keyOf(one), (siblings.get(keyOf(one)) ?? new Set()).add(one.found[1]));
  return (candidate) => {
    const [kind, target] = candidate.found;
    const { conditional, route } = candidate.recorded;
    if (!conditional && !route?.needsOptions) return false;
    const holes = [...target.slice(0, LONGEST_MENDED).matchAll(kind.endsWith("load") ? HOLE_IN_URL : HOLE)];
    const others = holes.length > 0 ? [...(siblings.get(keyOf(candidate)) ?? [])].slice(0, MOST_COMPARED) : [];
    return holes.some(({ index }) =>
      others.some(
        (other) =>
          other.length > target.length &&
          other.startsWith(target.slice(0, index)) &&
          other.endsWith(target.slice(index)),
      ),
    );
  };
}

/** What could not be looked into, each once. */
export function notFollowedIn(facts: readonly Recorded[]): NotFollowed[] {
  const found = new Map<string, NotFollowed>();
  for (const { fact, origin, route } of facts) {
    if (!("subject" in fact) || !origin) continue;
    const subject = decodeText(asTarget(fact.subject));
    const key = `${subject} ${fact.reason}`;
    if (found.get(key)?.needsOptions === false) continue;
    const needsOptions = route?.needsOptions ?? false;
    const at = route?.caller ?? origin;
    found.set(key, withOrigin({ subject, reason: fact.reason, needsOptions, ...where(at) }, at));
  }
  return [...found.values()];
}

/** The dangers among the facts of a script in which exploring found no effect. What it starts was followed. */
export function doubtsIn(facts: readonly Recorded[], reached: ReadonlySet<string>): NotFollowed[] {
  const programs = facts.filter(({ fact }) => fact.kind === "program");
  const known = new Set(programs.map(({ origin }) => commandKey(origin)).filter((command) => reached.has(command)));
  const doubts = dangersIn(facts).flatMap(({ code, origin, message, path }) => {
    const isKnown = code === "not-simulated" && known.has(commandKey(origin));
    if (!origin || isKnown || NO_DOUBT.has(code) || (code === "host-read" && !PRIVATE.test(asTarget(path ?? ""))))
      return [];
    const reason = `of which the effect is not known: ${asTarget(message).replace(/^I/, "i").slice(0, -1)}`;
    return withOrigin({ subject: "a command", reason, needsOptions: false, ...where(origin) }, origin);
  });
  return [...doubts, ...notFollowedIn(facts)];
}

function where(origin: Origin): Pick<Effect, "input" | "member" | "line"> {
  const { input, line } = placeOf(origin);
  const { member } = origin.part;
  return member === undefined ? { input, line } : { input, member: asTarget(member), line };
}

function combined(known: Effect, other: Effect): Effect {
  if (known.needsOptions !== other.needsOptions) return known.needsOptions ? other : known;
  const likelier = known.conditional && !other.conditional ? other : known;
  return withOrigin({ ...likelier, root: known.root || other.root }, originOf(likelier));
}

function effectsOf(fact: Fact): Found[] {
  switch (fact.kind) {
    case "deed":
      return [[fact.effect, asTarget(fact.target)]];
    case "change":
      return SOCKET.test(fact.path) ? [["upload", addressOf(fact.path)]] : changeOf(fact.path);
    case "removal":
      if (fact.loses === "own" || fact.path === WORK || fact.path === SCRIPT) return [];
      // What mktemp named is a temporary file, wherever it lies.
      if (fact.path.includes(`X${PROCESS_ID}`)) return [];
      return fact.loses === "name" ? changeOf(fact.path) : [["remove", asTarget(fact.path)]];
    case "read":
      if (SOCKET.test(fact.path)) return [["download", addressOf(fact.path)]];
      return PRIVATE.test(asTarget(fact.path)) ? [["read", asTarget(fact.path)]] : [];
    case "mode":
      return fact.mode & (fact.isFolder ? 0o4000 : 0o6000) ? [["privilege", asTarget(fact.path)]] : [];
    case "member-run":
      return [["run", asTarget(fact.path)]];
    default:
      return [];
  }
}

function changeOf(path: ByteString): Found[] {
  const target = asTarget(path);
  if (PASSING.test(target) || path === SCRIPT || SCRATCH_FOLDERS.includes(path) || zoneOf(path) !== "outside")
    return [];
  if (PROFILE.test(target)) return [["profile", target]];
  const found: Found[] = [["write", target]];
  if (SUDOERS.test(target)) found.push(["privilege", target]);
  if (ACCOUNTS.test(target)) found.push(["account", target]);
  if (CRON.test(target)) found.push(["service", `cron ${target}`]);
  return found;
}

function addressOf(socket: ByteString): ByteString {
  return asTarget(socket.replace(SOCKET, "").replace("/", ":"));
}
