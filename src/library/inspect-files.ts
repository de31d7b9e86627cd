import type { AnyInput, OpenInput } from "../core/archive.js";
import { asBuffer } from "../core/bytes.js";
import { checkOptions } from "../core/check-options.js";
import { Content } from "../core/content.js";
import { SafesharError } from "../core/errors.js";
import type { InspectOptions } from "../core/options.js";
import { openPath } from "../disk/inputs.js";
import { Storage } from "../disk/storage.js";
import { type Audit, type AuditOptions, auditOf } from "./audit.js";
import { inspect } from "./inspect.js";
import type { Inspected } from "./types.js";

/** Works out what the inputs would unpack, and what else they would do, without running or writing anything. */
export async function inspectFiles(inputs: readonly AnyInput[], options: InspectOptions = {}): Promise<Inspected> {
  checkOptions(options);
  const storage = new Storage(options);
  try {
    const opened: OpenInput[] = [];
    for (const input of inputs) opened.push(await open(input, storage));
    return { effects: [], ...(await inspect(opened, options, storage)) };
  } catch (error) {
    storage.close();
    throw error;
  }
}

/** Says what running the inputs would do, as the command `audit` does. A plain script is a valid input. */
export async function auditFiles(inputs: readonly AnyInput[], options: AuditOptions = {}): Promise<Audit> {
  return auditOf(await inspectFiles(inputs, { ...options, scripts: true, effects: true }), options.ignore);
}

async function open(input: AnyInput, storage: Storage): Promise<OpenInput> {
  if ("bytes" in input) return { name: input.name, content: Content.of(asBuffer(input.bytes)) };
  if ("blob" in input) return { name: input.name, content: await storage.receive(input.blob.stream()) };
  if (typeof input.path !== "string") throw new SafesharError("usage", "an input needs its bytes, a blob or a path");
  const { path, name = path } = input;
  return { name, content: openPath(path, name, storage) };
}
