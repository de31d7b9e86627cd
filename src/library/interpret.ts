import { collect } from "../audit/collect.js";
import type { Archive } from "../core/archive.js";
import type { Budget } from "../core/limits.js";
import type { Inspection } from "../core/members.js";
import type { InspectOptions } from "../core/options.js";
import { Sandbox } from "../sandbox/sandbox.js";
import { UTILITIES } from "../utilities/registry.js";

/** Runs archives one after another in one sandbox, and says what they left there. */
export async function interpret(
  archives: readonly Archive[],
  options: InspectOptions,
  budget: Budget,
): Promise<Inspection> {
  const sandbox = new Sandbox(budget, UTILITIES.keys());
  if (options.trace) sandbox.journal.trace = [];
  for (const { parts } of archives) {
    if (parts[0]?.dialect === "dcl") await (await import("../dcl/run.js")).runDcl(parts, sandbox, options);
  }
  return collect(sandbox, archives);
}
