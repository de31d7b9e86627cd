import { type Evidence, presumedNumber, sameOutline } from "./evidence.js";
import { compareNaturally } from "./natural-order.js";
import { arrange, type Group } from "./sequence.js";

export type { Group };

/** Parts that are known to belong together, as positions in the list of evidence. */
interface Cluster {
  readonly members: number[];
  readonly numbers: Map<number, Evidence>;
  /** Speaks for the cluster: its first part, or the encoded lines that follow a covering letter. */
  sample: Evidence;
  total: number | undefined;
  /** Whether any part has a number at all, and whether any has one in its headers. */
  numbered: boolean;
  posted: boolean;
  absorbed: boolean;
}

/** A reason to think that two clusters are one set. */
interface Clue {
  readonly keysOf: (part: Evidence) => string[];
  readonly allows: (a: Cluster, b: Cluster) => boolean;
}

/** The strongest first. */
const CLUES: readonly Clue[] = [
  // Posters miscount, so a shared name outweighs a different total.
  { keysOf: nameKeys, allows: () => true },
  // `foo.03` that is part 3 belongs with `foo.04` that is part 4.
  { keysOf: fileKeys, allows: (a, b) => sameCount(a, b) && !titledApart(a, b) },
  // Only the first word of a title counts: "Tetris for X" and "Chess for X" are not one set.
  { keysOf: firstWordKeys, allows: sameCount },
  // The pieces of an encoded file show their own first and last, so their subjects may have been typed anyhow.
  {
    keysOf: ({ encoding, posted }) => (encoding && posted?.total ? [`${encoding} ${posted.total}`] : []),
    allows: (a, b) => !titledApart(a, b) || Boolean(a.sample.isLabelledWithin && b.sample.isLabelledWithin),
  },
  // Scripts that number themselves, where no subjects say that they are different sets.
  {
    keysOf: ({ own, dialect }) => (own ? [dialect] : []),
    allows: (a, b) => sameCount(a, b) && !(a.posted && b.posted),
  },
];

/** A clue is compared with only this many earlier sets, so that a huge collection stays linear. */
const MOST_RIVALS = 32;
const COMMON_WORD = /^(?:the|and|for|with|from|new|part|sources?|code|unix|version|programs?|package|archive|shar)$/;

/**
 * Sorts parts into archives, and puts both in the order in which they run. Prose that belongs to no archive
 * is in no group. The result does not depend on the order of the list.
 */
export function groupParts(evidence: readonly Evidence[]): Group[] {
  const order = naturalOrder(evidence);
  const clusters = joinByName(evidence, order);
  for (const clue of CLUES) joinByClue(clusters, clue);
  joinEncodedRuns(clusters);
  const rank = new Map(order.map((position, index) => [position, index]));
  const byRank = (a: number, b: number): number => (rank.get(a) as number) - (rank.get(b) as number);
  const groups = clusters
    .filter(({ absorbed, members }) => !absorbed && members.some((position) => evidence[position]?.kind !== "prose"))
    .map(({ members }) => members.sort(byRank))
    .sort((a, b) => byRank(a[0] as number, b[0] as number))
    .map((members) => arrange(members, evidence));
  return withSequels(groups, evidence);
}

/**
 * A package may be posted as several sets, each counted from 1, and then get a further part that counts them all.
 * That part lacks nothing if the whole sets of its name have just as many parts as come before it.
 */
function withSequels(groups: readonly Group[], evidence: readonly Evidence[]): Group[] {
  const nameOf = ({ members }: Group): string | undefined => evidence[members[0] as number]?.archiveName?.toLowerCase();
  const counts = new Map<string | undefined, number>();
  for (const group of groups) {
    if (group.missing.length > 0 || !group.total) continue;
    counts.set(nameOf(group), (counts.get(nameOf(group)) ?? 0) + group.total);
  }
  return groups.map((group) => {
    const { missing, total, openEnded } = group;
    const name = nameOf(group);
    const [from, to] = missing[0] ?? [];
    const isSequel = name && !total && !openEnded && missing.length === 1 && from === 1 && to === counts.get(name);
    return isSequel ? { ...group, missing: [] } : group;
  });
}

/** By issue number, then by the name of the input and the place in it. A part with no issue follows its neighbour. */
function naturalOrder(evidence: readonly Evidence[]): number[] {
  const byName = [...evidence.entries()].sort(
    ([, a], [, b]) => compareNaturally(a.input, b.input) || a.index - b.index,
  );
  let latest = 0;
  const issued = byName.map(([position, { issue }]) => {
    latest = issue ? issue.volume * 10_000 + issue.number : latest;
    return { position, issue: latest };
  });
  return issued.sort((a, b) => a.issue - b.issue).map(({ position }) => position);
}

/** Joins the parts that carry the same name and count. These may repeat a number, as copies do. */
function joinByName(evidence: readonly Evidence[], order: readonly number[]): Cluster[] {
  const byKey = new Map<string, Cluster>();
  const heirs = new Map<Cluster, Cluster>();
  return order.map((position) => {
    const part = evidence[position] as Evidence;
    let cluster = clusterOf(position, part);
    const own = cluster;
    for (const key of firmKeys(part)) {
      let known = byKey.get(key);
      while (known?.absorbed) known = heirs.get(known);
      if (known && known !== cluster) {
        const [larger, smaller] = known.members.length < cluster.members.length ? [cluster, known] : [known, cluster];
        absorb(larger, smaller);
        heirs.set(smaller, larger);
        cluster = larger;
      }
      byKey.set(key, cluster);
    }
    return own;
  });
}

function firmKeys({ kind, posted, own, ownName, archiveName, title, issue, outline }: Evidence): string[] {
  if (kind === "fragment") return [`fragment ${archiveName}`];
  if ((posted ?? own)?.total === 1 && (posted ?? own)?.number === 1) return [];
  if (!posted) {
    if (own && ownName) return [`own ${own.total} ${ownName}`];
    return own && outline.length > 0 ? [`copy ${own.number}/${own.total} ${title} ${outline.join(" ")}`] : [];
  }

  const keys: string[] = [];
  if (archiveName) keys.push(`name ${posted.total} ${archiveName.toLowerCase()}`);
  else keys.push(`title ${posted.total} ${wordsOf(title).join("")}`);
  // The parts of a set are posted under consecutive issue numbers.
  if (issue) keys.push(`issue ${issue.volume} ${issue.number - posted.number} ${posted.total}`);
  return keys;
}

function clusterOf(position: number, sample: Evidence): Cluster {
  const numbers = new Map([[presumedNumber(sample), sample]]);
  const { total } = sample.posted ?? sample.own ?? {};
  const posted = sample.posted !== undefined;
  const numbered = posted || sample.own !== undefined;
  return { members: [position], numbers, sample, total, numbered, posted, absorbed: false };
}

function absorb(cluster: Cluster, other: Cluster): void {
  for (const position of other.members) cluster.members.push(position);
  for (const [number, part] of other.numbers) if (!cluster.numbers.has(number)) cluster.numbers.set(number, part);
  cluster.total = Math.max(cluster.total ?? 0, other.total ?? 0) || undefined;
  cluster.numbered ||= other.numbered;
  cluster.posted ||= other.posted;
  if (cluster.sample.kind === "prose" && !cluster.sample.encoding && other.sample.encoding)
    cluster.sample = other.sample;
  other.absorbed = true;
}

/** Joins the clusters that share a clue, where one has what the other lacks. */
function joinByClue(clusters: readonly Cluster[], { keysOf, allows }: Clue): void {
  const byKey = new Map<string, Cluster[]>();
  for (const cluster of clusters) {
    if (cluster.absorbed || cluster.sample.kind === "fragment") continue;
    const keys = keysOf(cluster.sample);
    const rivals = keys.flatMap((key) => byKey.get(key) ?? []);
    const match = rivals.find((rival) => allows(rival, cluster) && complete(rival, cluster));
    if (match) absorb(match, cluster);
    for (const key of keys) {
      const known = byKey.get(key) ?? [];
      if (!known.includes(match ?? cluster)) byKey.set(key, [...known.slice(-MOST_RIVALS), match ?? cluster]);
    }
  }
}

/** Pieces of an encoded file that bear no numbers, such as `xaa` and `xab`, go with the open piece before them. */
function joinEncodedRuns(clusters: readonly Cluster[]): void {
  let open: Cluster | undefined;
  for (const cluster of clusters) {
    const { encoded, encoding } = cluster.sample;
    if (!encoded || cluster.absorbed || cluster.numbered) continue;
    if (!encoded.begins && open && open.sample.encoding === encoding) absorb(open, cluster);
    else open = cluster;
    if (encoded.ends) open = undefined;
  }
}

function complete(a: Cluster, b: Cluster): boolean {
  if (!(a.numbered || b.numbered) || differ(a.sample.ownName, b.sample.ownName)) return false;
  if (a.sample.kind !== "prose" && b.sample.kind !== "prose" && a.sample.dialect !== b.sample.dialect) return false;
  const total = Math.max(a.total ?? 0, b.total ?? 0) || Number.POSITIVE_INFINITY;
  if (presumedNumber(a.sample) > total) return false;
  for (const [number, part] of b.numbers) {
    const held = a.numbers.get(number);
    if (number > total || (held && !isRepost(held, part))) return false;
  }
  return true;
}

/** Many archives begin with a README and a Makefile, so the titles must agree as well. */
function isRepost(a: Evidence, b: Evidence): boolean {
  const inSet = (part: Evidence): boolean => ((part.posted ?? part.own)?.total ?? 0) > 1 && part.outline.length > 1;
  return inSet(a) && inSet(b) && sameOutline(a, b) && !differ(firstWordKeys(a)[0], firstWordKeys(b)[0]);
}

function sameCount(a: Cluster, b: Cluster): boolean {
  return !differ(a.total, b.total);
}

function titledApart(a: Cluster, b: Cluster): boolean {
  const [first = [], second = []] = [a, b].map(({ sample }) => (sample.posted ? tellingWords(sample.title) : []));
  return first.length > 0 && second.length > 0 && !first.some((word) => second.includes(word));
}

function differ<T>(a: T | undefined, b: T | undefined): boolean {
  return a !== undefined && b !== undefined && a !== b;
}

function nameKeys({ archiveName, title, issue, posted }: Evidence): string[] {
  const keys = title ? [`title ${wordsOf(title).join("")}`] : [];
  if (archiveName) keys.push(`name ${archiveName.toLowerCase()}`);
  if (issue && posted) keys.push(`issue ${issue.volume} ${issue.number - posted.number}`);
  return keys;
}

function fileKeys(part: Evidence): string[] {
  const [, stem = "", digits] = /^(.*?)(\d{1,4})(?:[-_]of[-_]\d+)?\D{0,12}$/is.exec(part.input.slice(-256)) ?? [];
  return Number(digits) === presumedNumber(part) ? [stem] : [];
}

function firstWordKeys({ title, posted, own }: Evidence): string[] {
  return (posted?.total ?? own?.total) === undefined ? [] : tellingWords(title).slice(0, 1);
}

/** One title may leave out words of another. If each has a word of its own, they may be those of two sets. */
export function titlesConflict(a: string | undefined, b: string | undefined): boolean {
  const [first = [], second = []] = [a, b].map((title) => wordsOf(title?.replace(/^an? /i, "")));
  const addsTo = (own: string[], other: string[]): boolean =>
    own.some((word) => !other.includes(word) && !COMMON_WORD.test(word));
  return addsTo(first, second) && addsTo(second, first);
}

function tellingWords(title: string | undefined): string[] {
  return wordsOf(title).filter((word) => word.length > 1 && !COMMON_WORD.test(word));
}

function wordsOf(title: string | undefined): string[] {
  return title?.toLowerCase().match(/[a-z0-9\x80-\xff]+/g) ?? [];
}
