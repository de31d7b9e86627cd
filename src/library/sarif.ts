import type { GateResult } from "../audit/gate/types.js";
import { uncoveredIn } from "../audit/gate/uncovered.js";
import { sarifReport } from "../report/sarif.js";
import type { Audit } from "./audit.js";

/** The audit as SARIF 2.1.0. With the result of a gate, it holds just what that does not cover, as errors. */
export function toSarif(audit: Audit, gate?: GateResult): string {
  const { grade, findings, effects, notFollowed } = audit;
  const firstInput = [...effects, ...notFollowed, ...findings].find(({ input }) => input)?.input ?? "-";
  const unpacks = audit.plan.entries.some(({ action }) => action !== "withhold");
  return sarifReport(gate ? { ...uncoveredIn(gate), gate } : { findings, effects, notFollowed, unpacks }, {
    firstInput,
    grade,
  });
}
