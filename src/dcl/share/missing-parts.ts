import type { Origin } from "../../core/archive.js";
import type { Machine } from "../machine.js";

interface Loss {
  readonly origin: Origin;
  readonly first: number;
  readonly last: number;
}

/**
 * Reports the parts that markers and jumps refer to and that are absent. Gaps in numbered parts are reported already.
 */
export function noteMissingParts(machine: Machine): void {
  const jumps = machine.ledger.gaps.map(({ origin, number }) => ({ origin, first: number, last: number }));
  const named = new Set<number>();
  for (const { origin, first, last } of [...jumps, ...lossesBetweenMarkers(machine)]) {
    if (origin.part.number !== undefined || named.has(first)) continue;
    named.add(first);
    const parts = first === last ? `Part ${first} is` : `Parts ${first} to ${last} are`;
    machine.note("missing-part", `${parts} missing.`, origin);
  }
}

function lossesBetweenMarkers({ script, consumed }: Machine): Loss[] {
  const losses: Loss[] = [];
  let reached = script.statements[0]?.gap ? 0 : undefined;
  for (const { ends, number, origin } of script.markers) {
    if (!ends && reached !== undefined && number > reached + 1) {
      losses.push({ origin, first: reached + 1, last: number - 1 });
    }
    reached = ends ? number : undefined;
  }
  // Version 6 closes its last part with a marker too, but after EXIT, where it cuts no member.
  const marker = script.markers.at(-1);
  const statement = script.statements.at(-1);
  if (marker?.ends && statement?.cut && consumed.has(statement)) {
    losses.push({ origin: marker.origin, first: marker.number + 1, last: marker.number + 1 });
  }
  return losses;
}
