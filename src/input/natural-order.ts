/** Orders names as a person would, `part2` before `part10`, and the same in every locale. */
export function compareNaturally(a: string, b: string): number {
  return compareText(sortKey(a), sortKey(b)) || compareText(a, b);
}

function sortKey(name: string): string {
  return name.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(20, "0"));
}

function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}
