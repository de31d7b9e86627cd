import type { Input } from "../core/archive.js";
import { Budget } from "../core/limits.js";
import type { Inspection } from "../core/members.js";
import type { InspectOptions } from "../core/options.js";
import { unpack } from "./unpack.js";

/** Works out what the inputs would unpack, and what else they would do, without running or writing anything. */
export async function inspect(inputs: readonly Input[], options: InspectOptions = {}): Promise<Inspection> {
  const size = inputs.reduce((sum, input) => sum + input.bytes.length, 0);
  return inspectWithin(inputs, options, new Budget(size, options.limits, options.signal));
}

/** `depth` counts the archives that these inputs lie inside. */
export async function inspectWithin(
  inputs: readonly Input[],
  options: InspectOptions,
  budget: Budget,
  depth = 0,
): Promise<Inspection> {
  const archives = inputs.map(({ name, bytes }) => ({
    parts: [{ input: name, dialect: "sh" as const, bytes, start: 0, userLine: (line: number) => line }],
    findings: [],
  }));
  return unpack(archives, { options, budget, depth, inspect: inspectWithin });
}
