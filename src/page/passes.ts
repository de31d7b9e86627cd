import { PIECE } from "../core/content.js";
import type { OnProgress } from "../core/progress.js";
import type { Pass } from "./messages.js";

/** Reads that are further apart than this belong to no pass: the script is only looking for something. */
const LONGEST_STEP = 8 * PIECE;

/** An installer's script goes over its payload once for each check, and again to unpack it. This tells the passes apart. */
export function passesOver(input: string, report: (pass: Pass) => void): OnProgress {
  let [number, previous, furthest] = [1, 0, 0];
  return ({ done, total = done }) => {
    const isStep = done > previous && done - previous <= LONGEST_STEP;
    previous = done;
    if (!isStep) return;
    if (done < furthest - LONGEST_STEP) [number, furthest] = [number + 1, 0];
    furthest = Math.max(furthest, done);
    report({ name: `Reading ${input}, pass ${number}`, done: furthest, total });
  };
}
