import type { ByteString } from "../../core/bytes.js";
import type { How } from "../../core/effects.js";
import { baseName, parentOf } from "../../core/names.js";
import { inWork, SCRIPT } from "../../sandbox/host.js";
import type { MarkedText, Marks } from "../../sandbox/marks.js";
import { isBlank, isWild, mayAgree } from "../../sandbox/wildcard.js";
import type { Analysis } from "../analysis.js";
import { CHECKED, FETCHED } from "../analysis.js";
import { Choice, FAILURE, SUPPLIED, SURE } from "../state/choice.js";
import { isUnknown, lookAt, resolved, unknownText } from "./contents.js";

// Where files came from, and whether a download had to pass a check.

const MOST_COMPARED = 100;

type Check = "passed" | "failed" | undefined;

/** The URL from which a path, or a folder above it, was filled on some path that leads here. */
export function sourceOf(analysis: Analysis, path: ByteString, mayLieWithin = true): ByteString | undefined {
  const { state, everFetched } = analysis;
  for (let at = everFetched.size > 0 ? resolved(analysis, path) : undefined; at && at !== "/"; at = parentOf(at)) {
    const slot = state.values.get(FETCHED + fetchedAs(everFetched, at)) as ByteString | undefined;
    const source = state.decide(slot, (url) => url === undefined);
    if (source !== undefined || !mayLieWithin) return source;
  }
  return undefined;
}

/** Whether any download may have filled a resolved path. It decides nothing. */
export function mayBeFetched({ everFetched }: Analysis, path: ByteString): boolean {
  for (let at = inWork(path); at.length > 1 && everFetched.size > 0; at = parentOf(at))
    if (everFetched.has(fetchedAs(everFetched, at))) return true;
  return false;
}

/** Two commands may know different parts of one file's name. */
function fetchedAs(everFetched: ReadonlySet<ByteString>, path: ByteString): ByteString {
  if (everFetched.has(path)) return path;
  const folder = `${parentOf(path)}/`;
  const name = baseName(path);
  const isSame = (other: ByteString): boolean => {
    const own = other.slice(folder.length);
    if (!other.startsWith(folder) || own.includes("/") || isBlank(name)) return false;
    return isWild(own) && isWild(name) ? mayAgree(own, name) : (isWild(name) || !isBlank(own)) && mayAgree(own, name);
  };
  return [...everFetched].slice(-MOST_COMPARED).findLast(isSame) ?? path;
}

export function noteSource(analysis: Analysis, path: ByteString, source: ByteString | undefined): void {
  const at = resolved(analysis, path);
  if (at === undefined || source === undefined) return;
  analysis.everFetched.add(at);
  analysis.state.set(FETCHED + at, source);
}

/** What a file holds, or where it came from if that is all that is known. */
export function contentOf(analysis: Analysis, path: ByteString): MarkedText {
  const seen = lookAt(analysis, path);
  if (!isUnknown(seen) || seen.marks?.comesFrom !== undefined || path === "-") return seen;
  const source = sourceOf(analysis, path);
  return source === undefined ? seen : unknownText(source);
}

/** Whether marks are those of a download, and not of the script's own payload. */
export function urlOf(marks: Marks | undefined): ByteString | undefined {
  return marks?.comesFrom === SCRIPT ? undefined : marks?.comesFrom;
}

/** Parts the paths by whether a download has the right digest or signature. */
export function passesCheck({ state, everChecked }: Analysis, urls: readonly ByteString[]): boolean {
  const passes = state.decide(Choice.of(undefined, [true, SURE], [false, FAILURE]));
  for (const url of urls) {
    everChecked.add(url);
    state.set(CHECKED + url, passes ? "passed" : "failed");
  }
  return passes;
}

/**
 * Records that a download is put to use. It is verified if a run with no special options checks it, and no path on which
 * the check fails leads here.
 */
export function useDownload({ state, shell, everChecked }: Analysis, url: ByteString): How[] {
  const checks = [...everChecked]
    .filter((other) => mayAgree(other, url))
    .flatMap((other) => state.alternativesOf(state.values.get(CHECKED + other) as Check));
  const isVerified =
    checks.some(({ value, reach }) => value === "passed" && !(reach & SUPPLIED & ~state.reach)) &&
    checks.every(({ value }) => value !== "failed");
  shell.journal.record({ kind: "download-use", url, isVerified });
  return isVerified ? ["verified"] : [];
}

/** Call where the script has ended well. A download that it only stores is put to use by being kept. */
export function keepDownloads(analysis: Analysis): undefined {
  const used = analysis.shell.journal.facts.flatMap(({ fact }) => (fact.kind === "download-use" ? fact.url : []));
  for (const url of analysis.everChecked) if (!used.some((one) => mayAgree(one, url))) useDownload(analysis, url);
}

/** Whether a check has failed on some path that leads here. */
export function mayHaveFailedCheck({ state, everChecked }: Analysis): boolean {
  return [...everChecked].some((url) =>
    state.alternativesOf(state.values.get(CHECKED + url) as Check).some(({ value }) => value === "failed"),
  );
}

/** The downloads that a list of digests is about. If the list cannot be read, it may name any in the working folder. */
export function downloadsListed(analysis: Analysis, list: MarkedText): ByteString[] {
  const names = list.text.split("\n").flatMap((line) => /^\S+[ \t]+\*?(.+)$/.exec(line)?.[1] ?? []);
  const { cwd } = analysis.files;
  const paths = names.length > 0 ? names : [...analysis.everFetched].filter((path) => parentOf(path) === inWork(cwd));
  return paths
    .flatMap((path) => urlOf(contentOf(analysis, path).marks) ?? [])
    .filter((url) => url !== list.marks?.comesFrom && url !== list.marks?.digestOf);
}
