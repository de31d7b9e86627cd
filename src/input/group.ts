import { type Evidence, sameOutline } from "./evidence.js";
import { compareNaturally } from "./natural-order.js";
import { arrange, type Group } from "./sequence.js";

export type { Group };

/** Parts that are known to belong together, as positions in the list of evidence. */
interface Cluster {
  readonly members: number[];
  readonly numbers: Map<number, Evidence>;
  /** Speaks for the cluster: its first part. */
  readonly sample: Evidence;
  total: number | undefined;
  posted: boolean;
  absorbed: boolean;
}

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
  for (const clues of [nameClues, fileClues, wordClues, markerClues]) joinByClue(clusters, clues);
  const rank = new Map(order.map((position, index) => [position, index]));
  const byRank = (a: number, b: number): number => (rank.get(a) as number) - (rank.get(b) as number);
  return clusters
    .filter(({ absorbed, members }) => !absorbed && members.some((position) => evidence[position]?.kind !== "prose"))
    .map(({ members }) => members.sort(byRank))
    .sort((a, b) => byRank(a[0] as number, b[0] as number))
    .map((members) => arrange(members, evidence));
}

/** By issue number where every archive has one; then by the name of the input and the place in it. */
function naturalOrder(evidence: readonly Evidence[]): number[] {
  const issued = evidence.every(({ kind, issue }) => issue || kind === "prose");
  const issueOf = ({ issue }: Evidence): number => (issued && issue ? issue.volume * 10_000 + issue.number : 0);
  return [...evidence.entries()]
    .sort(([, a], [, b]) => issueOf(a) - issueOf(b) || compareNaturally(a.input, b.input) || a.index - b.index)
    .map(([position]) => position);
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
  const numbering = sample.posted ?? sample.own;
  // A first posting often has no number, because its author did not yet know that there would be a second.
  const numbers = new Map([[numbering?.number ?? 1, sample]]);
  const total = sample.posted?.total ?? sample.own?.total;
  return { members: [position], numbers, sample, total, posted: sample.posted !== undefined, absorbed: false };
}

function absorb(cluster: Cluster, other: Cluster): void {
  for (const position of other.members) cluster.members.push(position);
  for (const [number, part] of other.numbers) if (!cluster.numbers.has(number)) cluster.numbers.set(number, part);
  cluster.total ??= other.total;
  cluster.posted ||= other.posted;
  other.absorbed = true;
}

/** Joins the clusters that share a weaker clue, where one has what the other lacks. */
function joinByClue(clusters: readonly Cluster[], cluesOf: (part: Evidence) => string[]): void {
  const byClue = new Map<string, Cluster[]>();
  for (const cluster of clusters) {
    if (cluster.absorbed || cluster.sample.kind === "fragment") continue;
    const clues = cluesOf(cluster.sample);
    const rivals = clues.flatMap((clue) => byClue.get(clue) ?? []);
    const match = rivals.find(
      (rival) => fit(rival, cluster) && (cluesOf !== markerClues || !rival.posted || !cluster.posted),
    );
    if (match) absorb(match, cluster);
    for (const clue of clues) {
      const known = byClue.get(clue) ?? [];
      if (!known.includes(match ?? cluster)) byClue.set(clue, [...known.slice(-MOST_RIVALS), match ?? cluster]);
    }
  }
}

function fit(a: Cluster, b: Cluster): boolean {
  const differ = <T>(x: T | undefined, y: T | undefined): boolean => x !== undefined && y !== undefined && x !== y;
  if (differ(a.total, b.total) || differ(a.sample.ownName, b.sample.ownName)) return false;
  if (a.sample.kind !== "prose" && b.sample.kind !== "prose" && a.sample.dialect !== b.sample.dialect) return false;
  return [...b.numbers].every(([number, part]) => {
    const held = a.numbers.get(number);
    return number <= (a.total ?? number) && (!held || isRepost(held, part));
  });
}

function isRepost(a: Evidence, b: Evidence): boolean {
  const numbered = (a.posted ?? a.own) !== undefined && (b.posted ?? b.own) !== undefined;
  return numbered && a.outline.length > 1 && a.outline.length === b.outline.length && sameOutline(a, b);
}

function nameClues({ archiveName, title, issue, posted }: Evidence): string[] {
  const clues = title ? [`title ${wordsOf(title).join("")}`] : [];
  if (archiveName) clues.push(`name ${archiveName.toLowerCase()}`);
  if (issue && posted) clues.push(`issue ${issue.volume} ${issue.number - posted.number}`);
  return clues;
}

/** `foo.03` that is part 3 belongs with `foo.04` that is part 4. */
function fileClues({ input, posted, own }: Evidence): string[] {
  const [, stem, digits] = /^(.*\D)?(\d+)\D{0,12}$/s.exec(input.slice(-1024)) ?? [];
  return digits !== undefined && Number(digits) === (posted ?? own)?.number ? [`${stem}`] : [];
}

function wordClues({ title, posted, own }: Evidence): string[] {
  const total = posted?.total ?? own?.total;
  const words = wordsOf(title).filter((word) => word.length > 2 && !COMMON_WORD.test(word));
  // Only the first word: "Tetris for X" and "Chess for X" are not one set.
  return total === undefined ? [] : words.slice(0, 1);
}

/** With nothing else to go on, numbered scripts that complete each other are one set. */
function markerClues({ own, dialect }: Evidence): string[] {
  return own ? [dialect] : [];
}

function wordsOf(title: string | undefined): string[] {
  return title?.toLowerCase().match(/[a-z0-9\x80-\xff]+/g) ?? [];
}
