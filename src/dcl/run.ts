import type { Part } from "../core/archive.js";
import type { InspectOptions } from "../core/options.js";
import type { Sandbox } from "../sandbox/sandbox.js";

/** Interprets the parts of one DCL archive, given in order. */
export async function runDcl(_parts: readonly Part[], sandbox: Sandbox, _options: InspectOptions): Promise<void> {
  sandbox.journal.note("not-simulated", "DCL is not simulated.");
}
