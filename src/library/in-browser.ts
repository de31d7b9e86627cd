import type { AnyInput, OpenInput } from "../core/archive.js";
import { blobContent } from "../core/blob.js";
import { asBuffer } from "../core/bytes.js";
import { checkOptions } from "../core/check-options.js";
import { Content } from "../core/content.js";
import { SafesharError } from "../core/errors.js";
import { Budget } from "../core/limits.js";
import type { InspectOptions } from "../core/options.js";
import { makePlan, NOWHERE } from "../policy/plan.js";
import type { Plan, PlanOptions } from "../policy/types.js";
import { type Audit, type AuditOptions, auditOf } from "./audit.js";
import { inspect } from "./inspect.js";
import type { Inspected, Inspection } from "./types.js";

export type BrowserInput = Exclude<AnyInput, { path: string }>;

/** Works out what the inputs would unpack, and what else they would do, without running anything. */
export async function inspectBlobs(inputs: readonly BrowserInput[], options: InspectOptions = {}): Promise<Inspected> {
  checkOptions(options);
  return { effects: [], ...(await inspect(await openBlobs(inputs, options), options)) };
}

/** Says what running the inputs would do, as the command `audit` does. A plain script is a valid input. */
export async function auditBlobs(inputs: readonly BrowserInput[], options: AuditOptions = {}): Promise<Audit> {
  return auditOf(await inspectBlobs(inputs, { ...options, scripts: true, effects: true }), options.ignore);
}

export async function openBlobs(inputs: readonly BrowserInput[], options: InspectOptions): Promise<OpenInput[]> {
  const budget = new Budget(0, options.limits);
  const opened: OpenInput[] = [];
  let size = 0;
  for (const input of inputs) {
    if ("bytes" in input) opened.push({ name: input.name, content: Content.of(asBuffer(input.bytes)) });
    else if ("blob" in input) {
      size += input.blob.size;
      budget.check("inputBytes", size);
      opened.push({ name: input.name, content: await blobContent(input, budget, options.onProgress) });
    } else throw new SafesharError("usage", "an input needs its bytes or a blob; a browser cannot open a path");
  }
  return opened;
}

/** Decides what becomes of each member, as if for an empty folder. */
export async function planInMemory(inspection: Inspection, options: PlanOptions = {}): Promise<Plan> {
  checkOptions(options);
  if (options.destination !== undefined) throw new SafesharError("usage", "a browser has no destination to plan for");
  return makePlan(inspection, NOWHERE, options);
}
