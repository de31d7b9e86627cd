import { type Evidence, presumedNumber, sameOutline } from "./evidence.js";
import type { Numbering } from "./labels.js";

/** One place in an archive's order. */
export interface Slot {
  readonly number: number | undefined;
  /** Positions in the list of evidence. More than one means copies of the same part. */
  readonly copies: number[];
}

/** One archive. */
export interface Group {
  /** Every part of it, copies and prose included, as positions in the list of evidence. */
  readonly members: readonly number[];
  /** The parts to run, in order. */
  readonly slots: readonly Slot[];
  /** The first and last number of each run of parts that is known to be missing. */
  readonly missing: readonly (readonly [number, number])[];
  /** How many parts there should be, if any part says. */
  readonly total: number | undefined;
  /** True if the last part here says that another follows, and nothing says how many. */
  readonly openEnded: boolean;
  /** What its parts call it. */
  readonly name: string | undefined;
}

type Gaps = Pick<Group, "missing" | "total" | "openEnded">;

/** Orders the parts of one archive, which are given in natural order, and finds what is missing. */
export function arrange(members: readonly number[], evidence: readonly Evidence[]): Group {
  const parts = members.map((position) => evidence[position] as Evidence);
  const scripts = parts.filter(({ kind }) => kind !== "prose");
  const byOwn = ownNumbersHold(scripts);
  const isLone = parts.length === 1 && !parts[0]?.posted;
  const numberOf = (part: Evidence): number | undefined => (byOwn || isLone ? part.own?.number : presumedNumber(part));
  const slots: Slot[] = [];
  const byNumber = new Map<number | undefined, Slot>();
  for (const [index, part] of parts.entries()) {
    if (part.kind === "prose") continue;
    const number = numberOf(part);
    const known = byNumber.get(number);
    const isCopy = known && number !== undefined && sameOutline(evidence[known.copies[0] as number] as Evidence, part);
    const slot = isCopy ? known : { number, copies: [] };
    if (!isCopy) slots.push(slot);
    if (!known) byNumber.set(number, slot);
    slot.copies.push(members[index] as number);
  }
  slots.sort((a, b) => (a.number ?? 1) - (b.number ?? 1));
  const named = scripts[0] as Evidence;
  const name = named.kind === "fragment" ? undefined : (named.archiveName ?? named.title ?? named.ownName);
  return { members, slots, name, ...gapsOf(parts, scripts, byOwn, slots.length) };
}

/** A set can be made of several smaller ones, each of which counts from 1; then only the posting's numbers serve. */
function ownNumbersHold(scripts: readonly Evidence[]): boolean {
  if (scripts.some(({ own }) => !own)) return false;
  if (new Set(scripts.flatMap(({ own }) => own?.total ?? [])).size > 1) return false;
  const distinct = (numberings: (Numbering | undefined)[]): number => new Set(numberings.map((n) => n?.number)).size;
  return distinct(scripts.map(({ own }) => own)) >= distinct(scripts.map(({ posted }) => posted));
}

function gapsOf(parts: readonly Evidence[], scripts: readonly Evidence[], byOwn: boolean, count: number): Gaps {
  const posted = parts.flatMap((part) => (part.posted && !(part.doubtful && parts.length === 1) ? [part] : []));
  const accounts: Gaps[] = [];
  if (posted.length > 0) accounts.push(gapsIn(parts, postedNumbering, count));
  if (byOwn) accounts.push(gapsIn(scripts, (part) => part.own as Numbering, count));
  // Where only some scripts number themselves, the others stand where their names say.
  else if (posted.length === 0 && scripts.some(({ own }) => own)) {
    accounts.push(gapsIn(scripts, (part) => part.own ?? { number: presumedNumber(part) }, count));
  }
  const [first = { missing: [], total: undefined, openEnded: false }] = accounts;
  // A last part that says "continued" is outvoted by a posting that counts its parts and has them all.
  return accounts.find(({ missing, openEnded }) => missing.length > 0 && !(openEnded && first.total)) ?? first;
}

/** A subject may give only the number, and leave the count to the script. */
function postedNumbering(part: Evidence): Numbering {
  const { posted, own } = part;
  if (!posted) return own ?? { number: presumedNumber(part) };
  return posted.total === undefined && posted.number === own?.number ? own : posted;
}

function gapsIn(parts: readonly Evidence[], numberingOf: (part: Evidence) => Numbering, count: number): Gaps {
  const present = new Set(parts.map((part) => numberingOf(part).number));
  const highest = [...present].reduce((a, b) => Math.max(a, b));
  const totals = parts.flatMap((part) => numberingOf(part).total ?? []).sort((a, b) => a - b);
  // The median of the stated totals, so that a slip in one subject raises no alarm.
  const total = totals[totals.length >> 1];
  const openEnded = total === undefined && parts.some((part) => part.continues && numberingOf(part).number === highest);
  const last = total ?? highest + Number(openEnded);
  // Enough different parts are here, so a gap is a slip in the numbering. VMS_SHAR's labels skip numbers, too.
  const enough = total !== undefined && count - Number(present.has(0)) >= total && count > 1;
  const bounds = [0, ...[...present].filter((number) => number <= last).sort((a, b) => a - b), last + 1];
  const between = bounds.slice(1).map((next, index) => [(bounds[index] as number) + 1, next - 1] as const);
  const missing = enough ? [] : between.filter(([from, to]) => from <= to);
  return { missing, total, openEnded };
}
