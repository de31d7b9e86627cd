import type { Finding } from "../core/findings.js";
import { reaches } from "../core/outcomes.js";

export type Verdict = "clean" | "doubtful" | "dangerous";

/** `isDamaged` counts even if no finding speaks of the damage, since nobody can then have ignored it. */
export function verdictOn(findings: readonly Finding[], isDamaged: boolean): Verdict {
  if (findings.some((found) => reaches(found, "danger"))) return "dangerous";
  return isDamaged || findings.some((found) => reaches(found, "warning")) ? "doubtful" : "clean";
}
