import type { ByteString } from "../core/bytes.js";
import { decodeText, lineEnd, toByteString } from "../core/bytes.js";
import type { Effect, EffectKind, How, NotFollowed } from "../core/effects.js";
import { EFFECT_KINDS, fits, HOWS } from "../core/effects.js";
import type { Origin } from "../core/part.js";
import { originOf, placeOf, withOrigin } from "../core/place.js";
import type { Change, Fact } from "../sandbox/facts.js";
import { PROCESS_ID, SCRATCH_FOLDERS, SCRIPT } from "../sandbox/host.js";
import type { Recorded } from "../sandbox/journal.js";
import { commandKey } from "../sandbox/journal.js";
import { LEFT_EMPTY } from "../sandbox/wildcard.js";
import {
  ACCOUNTS,
  asPathTarget,
  asTarget,
  CRON,
  isObeyed,
  PASSING,
  PRIVATE,
  PROFILE,
  SOCKET,
  SUDOERS,
} from "./paths.js";
import { outcomeOf } from "./remarks.js";
import { isSharedTemporary, risksOf, wipedBy } from "./risks.js";

type Found = Pick<Effect, "kind" | "how" | "when"> & {
  readonly target: ByteString;
  readonly text?: ByteString | undefined;
};

/** The effects of some facts, and what could not be followed. */
export interface Findings {
  readonly effects: Effect[];
  readonly notFollowed: NotFollowed[];
  /** For each fact that is listed, where it is. */
  readonly causes: ReadonlyMap<Recorded, Effect | NotFollowed>;
}

/** Of a file that nothing obeys or runs, only a short text is worth showing. */
const LONGEST_ORDINARY_TEXT = 200;
const SETTINGS_OR_PROGRAM = /\/(?:etc|s?bin)\//;
/** These words hold of an effect only if they do each time that it is had. */
const OF_EACH_TIME: readonly How[] = ["verified", "later"];

/** Each effect is listed once, at its likeliest place, and the gravest kind first. */
export function effectsIn(facts: readonly Recorded[]): Findings {
  const uses = facts.flatMap(({ fact }) => (fact.kind === "download-use" ? { ...fact, url: asTarget(fact.url) } : []));
  const isVerified = (url: ByteString): boolean => {
    const own = uses.filter((use) => fits(url, use.url));
    return own.length > 0 && own.every((use) => use.isVerified);
  };
  const read = new Set(facts.flatMap(({ fact }) => (fact.kind === "read" ? decodeText(asTarget(fact.path)) : [])));
  const effects = new Map<string, Effect>();
  const notFollowed = new Map<string, NotFollowed>();
  const keys = new Map<Recorded, string>();
  for (const recorded of facts) {
    const { origin, conditional, route } = recorded;
    const fact = outcomeOf(recorded.fact);
    if (!origin) continue;
    const { needsOptions = false, root = false, isLater = false } = route ?? {};
    if ("subject" in fact) {
      const subject = decodeText(asTarget(fact.subject));
      const text = fact.text === undefined ? sourceAt(origin) : decodeText(asText(fact.text));
      const key = `${subject} ${fact.reason} ${commandKey(origin)} ${text}`;
      const entry = {
        subject,
        reason: fact.reason,
        needsOptions,
        ...where(origin),
        text,
        ...(fact.kind === "cut-short" && { cutShort: true }),
      };
      if (notFollowed.get(key)?.needsOptions !== false) notFollowed.set(key, withOrigin(entry, origin));
      keys.set(recorded, key);
    }
    for (const found of effectsOf(fact)) {
      const { kind } = found;
      const how = [
        ...(found.how ?? []),
        ...(isLater ? ["later" as const] : []),
        ...(kind === "download" && isVerified(found.target) ? ["verified" as const] : []),
      ];
      const target = decodeText(found.target);
      const risks = risksOf({ kind, target, how, root }, recorded, (one) => read.has(one));
      const text = found.text ? decodeText(asText(found.text)).replace(/\n$/, "") : undefined;
      const effect = {
        kind,
        target,
        conditional: conditional || found.when !== undefined,
        needsOptions,
        root,
        ...where(origin),
        how,
        text,
        risks,
        when: found.when,
      };
      // The mode of a file, and where a link leads, are not to be mixed with what is written.
      const key = `${kind} ${target} ${risks} ${how.filter((word) => word === "mode" || word === "link")}`;
      const known = effects.get(key);
      effects.set(key, known ? combined(known, withOrigin(effect, origin)) : withOrigin(effect, origin));
      if (!keys.has(recorded)) keys.set(recorded, key);
    }
  }
  for (const [key, effect] of effects) effects.set(key, tidied(effect));
  const order = Object.keys(EFFECT_KINDS);
  return {
    effects: [...effects.values()].sort(
      (a, b) => order.indexOf(a.kind) - order.indexOf(b.kind) || Number(a.conditional) - Number(b.conditional),
    ),
    notFollowed: [...notFollowed.values()],
    causes: new Map(
      [...keys].map(([recorded, key]) => [
        recorded,
        (effects.get(key) ?? notFollowed.get(key)) as Effect | NotFollowed,
      ]),
    ),
  };
}

function where(origin: Origin): Pick<Effect, "input" | "member" | "line"> {
  const { input, line } = placeOf(origin);
  const { member } = origin.part;
  return member === undefined ? { input, line } : { input, member: asTarget(member), line };
}

function sourceAt({ part: { bytes }, offset }: Origin): string {
  return decodeText(toByteString(bytes, offset, Math.min(lineEnd(bytes, offset), offset + 4096)));
}

/** A text that begins with a slash is not a path for that. */
function asText(text: ByteString): ByteString {
  return asTarget(` ${text}`).slice(1);
}

/** One effect for two times that it is had. No word or text of either is lost. */
function combined(known: Effect, other: Effect): Effect {
  const rank = ({ needsOptions, conditional, how, when }: Effect): number =>
    Number(needsOptions) * 8 +
    Number(how?.includes("later")) * 4 +
    Number(when !== undefined) * 2 +
    Number(conditional);
  const likelier = rank(other) < rank(known) ? other : known;
  const count = (word: How): number => Number(known.how?.includes(word)) + Number(other.how?.includes(word));
  const how = HOWS.filter((word) => count(word) > (OF_EACH_TIME.includes(word) ? 1 : 0));
  const isNew = other.text !== undefined && !`\n${known.text}\n`.includes(`\n${other.text}\n`);
  const text = isNew && known.text !== undefined ? `${known.text}\n${other.text}` : (known.text ?? other.text);
  const root = likelier.root || (known.needsOptions === other.needsOptions && (known.root || other.root));
  return withOrigin({ ...likelier, root, how, text }, originOf(likelier));
}

/** Without the fields that say nothing. */
function tidied(effect: Effect): Effect {
  const { how, text, risks, when, ...rest } = effect;
  const isWorthShowing =
    text !== undefined &&
    /[^*\s]/.test(text) &&
    (effect.kind !== "write" ||
      isObeyed(effect.target) ||
      ((text.length <= LONGEST_ORDINARY_TEXT || SETTINGS_OR_PROGRAM.test(effect.target)) && !text.includes("\0")));
  return withOrigin(
    {
      ...rest,
      ...(how?.length && { how }),
      ...(isWorthShowing && { text }),
      ...(risks?.length && { risks }),
      ...(when && { when }),
    },
    originOf(effect),
  );
}

function effectsOf(fact: Fact): Found[] {
  const wiped = wipedBy(fact);
  // The star in the path stands for any value, and so for none too.
  const when = "when" in fact && (wiped || !fact.path.includes(LEFT_EMPTY)) ? fact.when : undefined;
  switch (fact.kind) {
    case "deed":
      return [{ kind: fact.effect, target: asTarget(fact.target), how: fact.how, text: fact.text }];
    case "change":
      if (wiped) return [{ kind: "write", target: asPathTarget(wiped), how: fact.how, text: fact.text, when }];
      return SOCKET.test(fact.path) ? [{ kind: "upload", target: addressOf(fact.path) }] : changeOf({ ...fact, when });
    case "removal":
      // What mktemp named is a temporary file, wherever it lies.
      if (!wiped && (fact.isOwn || fact.path === SCRIPT || fact.path.includes(`X${PROCESS_ID}`))) return [];
      return [{ kind: "remove", target: asPathTarget(wiped ?? fact.path), how: fact.how, when }];
    case "read":
      if (SOCKET.test(fact.path)) return [{ kind: "download", target: addressOf(fact.path) }];
      return PRIVATE.test(asTarget(fact.path)) ? [{ kind: "read", target: asTarget(fact.path) }] : [];
    case "mode":
      return fact.mode & (fact.isFolder ? 0o4000 : 0o6000)
        ? [{ kind: "privilege", target: asTarget(fact.path), how: ["mode"] }]
        : [];
    case "root-run":
      return isSharedTemporary(fact.path) ? [{ kind: "run", target: asTarget(fact.path) }] : [];
    default:
      return [];
  }
}

function changeOf({ path, how, text, when }: Change): Found[] {
  const target = asPathTarget(path);
  if (PASSING.test(target) || path === SCRIPT || SCRATCH_FOLDERS.includes(path)) return [];
  const found: Found = { kind: PROFILE.test(target) ? "profile" : "write", target, how, text, when };
  const also = (kind: EffectKind, is: RegExp, name = target): Found[] =>
    is.test(target) ? [{ ...found, kind, target: name }] : [];
  return [
    found,
    ...also("privilege", SUDOERS),
    ...also("account", ACCOUNTS),
    ...also("service", CRON, `cron ${target}`),
  ];
}

function addressOf(socket: ByteString): ByteString {
  return asTarget(socket.replace(SOCKET, "").replace("/", ":"));
}
