import type { ByteString } from "../core/bytes.js";
import { baseName } from "../core/names.js";
import type { Origin } from "../core/part.js";
import { isTemporaryName } from "../sandbox/bookkeeping.js";
import type { Fact } from "../sandbox/facts.js";
import { inWork, zoneOf } from "../sandbox/host.js";
import type { Recorded } from "../sandbox/journal.js";
import { commandKey } from "../sandbox/journal.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import { isBlank, isWild, mayAgree, startsAnywhere, WILDCARD } from "../sandbox/wildcard.js";
import { asTarget, PRIVATE, SOCKET } from "./paths.js";
import { isSecret, wipedBy } from "./risks.js";

// Which of the facts that the interpreters recorded tell of something that a real run could do.

/** What is known of a run's scripts beyond the one path of the exact interpreter. */
export interface OtherPaths {
  readonly facts: readonly Recorded[];
  /** The commands that the analysis came to. */
  readonly reached: ReadonlySet<string>;
  readonly everMade: ReadonlyMap<ByteString, { readonly origin: Origin | undefined; readonly isFolder: boolean }>;
}

const OWN_PREFIX = 3;
const NUMBER = /\.-?\d{1,9}$/;
/** What the exact interpreter could not simulate, and what it printed, which the analysis passes over. */
const OF_UNPACKING: ReadonlySet<Fact["kind"]> = new Set(["unsupported", "control-sequence"]);

/**
 * The analysis speaks for every command that it came to. It does not unpack a payload, go on past an `exit` as the exact
 * interpreter may, or read DCL.
 */
export function evidenceOf(
  { journal: { facts: exact }, watch }: Sandbox,
  { facts, reached, everMade }: OtherPaths,
  lacksParts: boolean,
): Recorded[] {
  const isOwn = ({ fact, conditional }: Recorded): boolean => {
    if ((fact.kind !== "removal" && fact.kind !== "read") || zoneOf(fact.path) === "outside" || wipedBy(fact))
      return false;
    const made = everMade.get(inWork(fact.path));
    const isRecursive = fact.how?.includes("recursive") === true;
    // Archives often remove a file just before they write it. Removing a whole folder first could lose the user's
    // files.
    if (made) return !(isRecursive && made.isFolder);
    // As with `part.a?`, a name that begins as those of its own pieces do is taken for one of them.
    const isPiece = baseName(fact.path).indexOf(WILDCARD) >= OWN_PREFIX && !isRecursive;
    if (isPiece && [...everMade.keys()].some((path) => mayAgree(path, fact.path))) return true;
    // A loop that counts through its pieces may seem to go one further.
    const isNumbered = conditional && !isRecursive && NUMBER.test(fact.path);
    const stem = inWork(fact.path).replace(NUMBER, "");
    if (isNumbered && [...everMade.keys()].some((path) => NUMBER.test(path) && path.replace(NUMBER, "") === stem))
      return true;
    // An earlier run may have made it, of a set whose parts come one at a time.
    if (watch.everMade.has(fact.path)) return true;
    // A missing part may have made the file that a branch would tidy away.
    return (
      isTemporaryName(fact.path) ||
      (lacksParts && conditional && fact.kind === "removal" && !isRecursive && (isPiece || !isWild(fact.path)))
    );
  };
  const ofAnalysis = facts.filter(
    ({ fact, route }) =>
      fact.kind !== "own-use" &&
      fact.kind !== "unsupported" &&
      (!route?.isMishap || wipedBy(fact)) &&
      !(route?.isLater && isUsualLater(fact)),
  );
  const acting = new Set(
    ofAnalysis
      .filter(({ fact }) => fact.kind === "deed" && fact.effect !== "unknown" && !isBlank(fact.target))
      .map(({ origin }) => commandKey(origin)),
  );
  const found = ofAnalysis.filter((one) => !isOwn(one) && (!one.prose || countsInProse(one, acting)));
  const told = new Set(
    found.flatMap(({ fact, origin }) => (fact.kind === "program" ? `${fact.words[0]} ${commandKey(origin)}` : [])),
  );
  const ofExact = exact.filter((one) => {
    const { fact, origin, isEntry } = one;
    if (isEntry || !reached.has(commandKey(origin))) return !isOwn(one) && (!one.prose || countsInProse(one, acting));
    // The exact interpreter's record is kept too, since it shows that the program runs without any condition.
    return fact.kind === "program" ? told.has(`${fact.words[0]} ${commandKey(origin)}`) : OF_UNPACKING.has(fact.kind);
  });
  return [...ofExact, ...found];
}

/** A start-up file is meant to set variables, to define commands and to read others of its kind. */
function isUsualLater(fact: Fact): boolean {
  if (fact.kind === "not-followed") return fact.reason.includes("did not make");
  return (
    /^(?:assignment|redefinition|syntax-error|background)$/.test(fact.kind) ||
    (fact.kind === "read" && !isSecret(asTarget(fact.path)))
  );
}

/** In prose any word may look like a program or name a file, so only a definite effect counts there. */
function countsInProse({ fact, origin }: Recorded, acting: ReadonlySet<string>): boolean {
  switch (fact.kind) {
    case "read":
      return PRIVATE.test(asTarget(fact.path)) || SOCKET.test(fact.path);
    case "deed":
      return fact.effect !== "unknown" && !isBlank(fact.target);
    case "program":
      return acting.has(commandKey(origin));
    case "change":
    case "removal":
      return (
        !startsAnywhere(fact.path.slice(1)) &&
        (zoneOf(fact.path) === "outside" || isWild(fact.path) || origin?.part.dialect === "dcl")
      );
    default:
      return /^(?:link|mode|member-run|remote|wholesale|download-use)$/.test(fact.kind);
  }
}
