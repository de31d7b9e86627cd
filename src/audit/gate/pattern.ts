import { ESCAPE, UNKNOWN_MARK, Unreadable, unescaped, VERSION_MARK } from "./syntax.js";
import { addressOf, normalTarget } from "./targets.js";

/** A pattern is matched a step at a time, from the set of places that the last step reached. Nothing backtracks. */
type Step = { readonly literal: string } | "*" | "**" | "version";

export type Matcher = (text: string) => boolean;

const MOST_ALTERNATIVES = 1000;
/** Digits alone could be the start of any commit's hash, such as one in a stranger's fork. */
const NUMBERS = /\d{1,9}(?:\.\d{1,9}){1,3}(?:[-.]?(?:alpha|beta|rc|pre|dev)(?:\.?\d{1,9})?)?/y;
/** A `..` that could not be resolved, however a server may come to read it, and control characters. */
const HAZARD = /(?<=^|[^a-z0-9]|%[0-9a-f]{2})(?:\.|%2e){2}(?![a-z0-9])|[\0-\x1f\x7f]/gi;

/** The matcher for targets of one kind. `spelled` has no quotes. */
export function targetMatcher(kind: string, spelled: string): Matcher {
  if (spelled === "**") return () => true;
  const patterns = alternativesOf(spelled).flatMap((one) => {
    const pattern = keptToHost(kind, normalTarget(kind, one));
    // A pattern for everything below a folder also matches the folder itself.
    const bare = pattern.endsWith("/**") && pattern.length > 3 ? [pattern.slice(0, -3)] : [];
    const direct = pattern.includes("/**/") ? [pattern.replaceAll("/**/", "/")] : [];
    return [pattern, ...bare, ...direct].map(targetSteps);
  });
  return (target) => patterns.some((steps) => matches(steps, target, kind));
}

/** The matcher for a pinned text, in which only a version may vary. */
export function textMatcher(spelled: string): Matcher {
  const steps = stepsOf(spelled, VERSION_MARK, () => "version");
  return (text) => matches(steps, text, "");
}

/** `a{b,c}` is `ab` and `ac`. */
function alternativesOf(spelled: string): string[] {
  let done = [""];
  let group: string[] | undefined;
  for (const [token] of spelled.matchAll(new RegExp(`${ESCAPE}|[{},]|[^\\\\{},]+`, "g"))) {
    if (token === "{" && group) throw new Unreadable("braces cannot be nested");
    if (token === "{") group = [""];
    else if (token === "}") {
      const choices = group;
      if (!choices) throw new Unreadable("a brace is closed that was not opened");
      if (done.length * choices.length > MOST_ALTERNATIVES)
        throw new Unreadable(`its braces give more than ${MOST_ALTERNATIVES} patterns`);
      done = done.flatMap((start) => choices.map((choice) => start + choice));
      group = undefined;
    } else if (!group) done = done.map((start) => start + token);
    else group.push(token === "," ? "" : group.pop() + token);
  }
  if (group) throw new Unreadable("a brace is not closed");
  return done;
}

/** A wildcard in a host must not let in somebody else's domain, nor reach into the path. */
function keptToHost(kind: string, pattern: string): string {
  const address = addressOf(kind, pattern);
  if (!address) return pattern;
  const { scheme, authority, path, query } = address;
  const [host = ""] = authority.slice(authority.lastIndexOf("@") + 1).split(":");
  const [top = "", domain = ""] = host.split(".").reverse();
  if (!/^\*+$/.test(host) && (top.includes("*") || (domain.includes("*") && domain !== "*")))
    throw new Unreadable(
      `the host '${host}' would match other people's domains; put a dot or a slash beside the wildcard`,
    );
  const narrow = (text: string): string => text.replace(/\*+/g, "*");
  return narrow(scheme) + (authority === "**" ? authority : narrow(authority)) + path + query;
}

function targetSteps(pattern: string): Step[] {
  return stepsOf(pattern, String.raw`\*+|<\w+>`, (mark) => {
    if (mark === UNKNOWN_MARK) return { literal: "*" };
    if (mark === VERSION_MARK) return "version";
    if (mark[0] === "<") throw new Unreadable(`'${mark}' is neither ${VERSION_MARK} nor ${UNKNOWN_MARK}`);
    return mark === "*" ? "*" : "**";
  });
}

function stepsOf(spelled: string, marks: string, stepFor: (mark: string) => Step): Step[] {
  const steps: Step[] = [];
  for (const [index, piece] of spelled.split(new RegExp(`(${ESCAPE}|${marks})`)).entries()) {
    if (index % 2 === 1) steps.push(piece[0] === "\\" ? { literal: unescaped(piece) } : stepFor(piece));
    else if (piece) steps.push({ literal: piece });
  }
  return steps;
}

function matches(steps: readonly Step[], text: string, kind: string): boolean {
  const [first] = steps;
  // A quick test of the first characters rules out most pairs, and a script may have thousands of rules and targets.
  if (typeof first === "object" && !text.startsWith(first.literal)) return false;
  let places = [0];
  for (const [index, step] of steps.entries()) {
    if (typeof step === "object")
      places = places.filter((at) => text.startsWith(step.literal, at)).map((at) => at + step.literal.length);
    else if (step === "version") places = afterVersions(places, text);
    else places = afterWildcard(places, text, barriers(step, index === steps.length - 1, text, kind));
    if (places.length === 0) return false;
  }
  return places.includes(text.length);
}

function afterVersions(places: readonly number[], text: string): number[] {
  const ends = places.flatMap((at) => {
    NUMBERS.lastIndex = at;
    const [longest = ""] = NUMBERS.exec(text) ?? [];
    // What follows in the pattern may itself begin with a dot and a digit, as `.7z` does.
    const shorter = [...longest.matchAll(/(?<=\.\d+)[-.a-z]/g)].map(({ index }) => at + index);
    return longest ? [...shorter, at + longest.length] : [];
  });
  return [...new Set(ends)].sort((a, b) => a - b);
}

function afterWildcard(places: readonly number[], text: string, isBarrier: (at: number) => boolean): number[] {
  const reached: number[] = [];
  for (const start of places) {
    if (start <= (reached.at(-1) ?? -1)) continue;
    reached.push(start);
    for (let at = start; at < text.length && !isBarrier(at); at++) reached.push(at + 1);
  }
  return reached;
}

/** The characters of a target that a wildcard cannot stand for. */
function barriers(wildcard: "*" | "**", isLast: boolean, target: string, kind: string): (at: number) => boolean {
  const hazards = new Set([...target.matchAll(HAZARD)].map(({ index }) => index));
  const address = addressOf(kind, target);
  const authorityEnd = address ? address.scheme.length + address.authority.length : 0;
  // Otherwise the rest of the pattern could be matched by a query, while the path leads elsewhere.
  const inAddress = address ? ` \\${wildcard === "**" && isLast ? "" : "?#"}` : "";
  const anywhere = inAddress + (wildcard === "*" ? "/" : "");
  const inAuthority = wildcard === "**" ? "" : address?.scheme ? "@:" : "@";
  return (at) => {
    const character = target[at] as string;
    return hazards.has(at) || anywhere.includes(character) || (at < authorityEnd && inAuthority.includes(character));
  };
}
