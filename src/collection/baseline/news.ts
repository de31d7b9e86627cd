import { type Finding, finding } from "../../core/findings.js";
import type { ArchiveName, ArchiveRecord } from "../types.js";
import { type KnownArchive, type KnownFinding, type KnownMember, knownMembers } from "./format.js";

/** The members of another shard's archive are not known. */
type Today = ArchiveName & Partial<Pick<ArchiveRecord, "members">>;

export interface Pairing {
  /** By the name that an archive has today. */
  readonly known: ReadonlyMap<string, KnownArchive>;
  readonly unpaired: readonly KnownArchive[];
}

/**
 * Pairs today's archives with those of a baseline: by name, or else by a file that they share, since a set of
 * parts takes a new name when its first part comes or goes.
 */
export function pairArchives(
  archives: readonly Today[],
  baseline: readonly KnownArchive[],
  placeOf: (path: string) => string,
): Pairing {
  const known = new Map<string, KnownArchive>();
  const unpaired = new Set(baseline);
  const pairBy = (keysOf: (archive: ArchiveName) => readonly string[]): void => {
    const byKey = new Map([...unpaired].flatMap((old) => keysOf(old).map((key) => [key, old] as const)));
    for (const archive of archives) {
      for (const key of keysOf(archive)) {
        const old = byKey.get(placeOf(key));
        if (old && !known.has(archive.name) && unpaired.delete(old)) known.set(archive.name, old);
      }
    }
  };
  pairBy(({ name }) => [name]);
  pairBy(({ inputs }) => inputs);

  // Files may be grouped otherwise today. That is so only where a file held one archive then, and holds one now.
  const owners = soleOwners(baseline, (path) => path);
  const holders = soleOwners(archives, placeOf);
  const names = new Map([...known].map(([name, old]) => [old, name]));
  for (const [path, old] of owners) {
    const archive = holders.get(path);
    if (!archive) continue;
    const own = known.get(archive.name);
    const formerName = names.get(old);
    if (own && unpaired.delete(old)) known.set(archive.name, joined(own, old));
    else if (!own && formerName !== undefined) {
      const [left, kept] = split(known.get(formerName) as KnownArchive, archive);
      known.set(archive.name, left).set(formerName, kept);
    }
  }
  return { known, unpaired: [...unpaired] };
}

function soleOwners<Archive extends ArchiveName>(
  archives: readonly Archive[],
  placeOf: (path: string) => string,
): Map<string, Archive> {
  const owners = new Map<string, Archive>();
  const shared: string[] = [];
  for (const archive of archives) {
    for (const path of archive.inputs.map(placeOf)) {
      if (owners.has(path)) shared.push(path);
      owners.set(path, archive);
    }
  }
  for (const path of shared) owners.delete(path);
  return owners;
}

function joined(first: KnownArchive, second: KnownArchive): KnownArchive {
  const members = new Map([...first.members, ...second.members].map((member) => [member.name, member]));
  const effects = first.effects && [...first.effects, ...(second.effects ?? [])];
  return { ...first, effects, members: [...members.values()], findings: [...first.findings, ...second.findings] };
}

/** What the baseline knows of an archive that has left a set, and of the rest of that set. */
function split(whole: KnownArchive, { members = [] }: Today): [KnownArchive, KnownArchive] {
  const names = new Set(members.map(({ name }) => name));
  const share = (isOwn: boolean): KnownArchive => ({
    ...whole,
    members: whole.members.filter(({ name }) => names.has(name) === isOwn),
  });
  return [share(true), share(false)];
}

/** One finding for each name whose content differs from the baseline's. */
export function memberChanges(archive: ArchiveRecord, known: KnownArchive): Finding[] {
  const before = contentsByName(known.members);
  const now = contentsByName(knownMembers(archive.members));
  // The baseline has no true digest of a member that could not be simulated, or whose later parts had not been joined
  // to it.
  const hasGrown = archive.inputs.length > known.inputs.length;
  const isUnknown = ({ code }: KnownFinding): boolean => code === "unknown-content" || (hasGrown && code === "cut-off");
  const unknown = new Set(known.findings.filter(isUnknown).map(({ member }) => member));
  return [...new Set([...now.keys(), ...before.keys()])]
    .filter((name) => before.get(name) !== now.get(name) && !(unknown.has(name) && now.has(name)))
    .map((name) => {
      const change = !before.has(name) ? "was added" : now.has(name) ? "has changed" : "was lost";
      const details = { input: archive.inputs[0], member: name };
      return finding("member-changed", `The member '${name}' ${change} since the baseline.`, details);
    });
}

/** A name in UTF-8 and one in Latin-1 can read alike, so a name may stand for several contents. */
function contentsByName(members: readonly KnownMember[]): Map<string, string> {
  const contents = new Map<string, string>();
  const described = members.map(({ name, sha256, target }) => ({ name, content: JSON.stringify([sha256, target]) }));
  for (const { name, content } of described.sort((a, b) => (a.content < b.content ? -1 : 1))) {
    contents.set(name, (contents.get(name) ?? "") + content);
  }
  return contents;
}
