import type { Finding } from "./findings.js";
import type { Member } from "./members.js";

export type FailOn = "danger" | "warning" | "never";

/** Whether the user left out the member of this entry of a plan. */
export function isLeftOut({ reason }: { readonly reason: string }): boolean {
  return reason === "not-selected" || reason === "not-approved";
}

/** Whether the content is known not to be what the author packed. */
export function isDamaged({ check, approximate }: Member): boolean {
  return check === "failed" || check === "incomplete" || approximate === true;
}

export function reaches({ severity }: Pick<Finding, "severity">, threshold: FailOn): boolean {
  return threshold !== "never" && (severity === "danger" || severity === threshold);
}
