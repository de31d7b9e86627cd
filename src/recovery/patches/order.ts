import type { FoundPart } from "../../input/find.js";
import { compareNaturally } from "../../input/natural-order.js";
import { patchLabelOf } from "../../input/patches.js";
import { postingsOf } from "../../input/postings.js";

/** What tells a patch's place, the most trusted first. */
const PLACES: readonly ((part: FoundPart) => number | undefined)[] = [
  (part) => patchLabelOf(part)?.number,
  ({ evidence: { issue } }) => issue && issue.volume * 10_000 + issue.number,
  (part) => timeOf(postingsOf([part])[0]?.date),
  ({ evidence }) => evidence.posted?.number,
];

/** By their numbers, their issues or their dates, where all have them; then by the numbers in their names; then as given. */
export function inOrder<Patch extends { readonly parts: readonly FoundPart[] }>(patches: readonly Patch[]): Patch[] {
  const firsts = patches.map(({ parts }) => parts[0] as FoundPart);
  const known = PLACES.map((placeOf) => firsts.map(placeOf)).filter((places) => !places.includes(undefined));
  const names = firsts.map(({ text }) => text.input);
  const areNumbered = names.every((name) => /\d[^/\\]*$/.test(name.slice(-256)));
  const compare = (a: number, b: number): number =>
    known.map((places) => Number(places[a]) - Number(places[b])).find(Boolean) ??
    (areNumbered ? compareNaturally(names[a] as string, names[b] as string) : 0);
  return [...patches.keys()].sort(compare).map((index) => patches[index] as Patch);
}

/** A date with no zone is taken as UTC, so that the order is the same on any machine. */
function timeOf(date = ""): number | undefined {
  return Date.parse(/\d:\d\d *(?:\d{4})?$/.test(date) ? `${date} UTC` : date) || undefined;
}
