import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";

/** A contender that has used this many seconds is not run again. */
const PATIENCE = 20;

/** Calls `work` with a new folder, and removes the folder afterwards. */
export function inFolder(parent, work) {
  const folder = mkdtempSync(join(parent, "safeshar-bench-"));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * The median seconds of each contender. They take turns, so that a busy moment falls on all alike.
 * A contender's `verify` is given its first output. One that is absent has no time.
 */
export function race(parent, contenders, rounds) {
  const times = contenders.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, contender] of contenders.entries()) {
      if (!contender || times[index].reduce((sum, time) => sum + time, 0) > PATIENCE) continue;
      inFolder(parent, (folder) => {
        times[index].push(contender.run(folder));
        if (round === 0) contender.verify?.(join(folder, "out"));
      });
    }
  }
  return times.map((each) => (each.length > 0 ? median(each) : undefined));
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
