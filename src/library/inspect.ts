import type { Input } from "../core/archive.js";
import { SafesharError } from "../core/errors.js";
import { Budget } from "../core/limits.js";
import type { Inspection } from "../core/members.js";
import type { InspectOptions } from "../core/options.js";
import { findScripts } from "../input/scan/scripts.js";
import { slicer, textOf } from "../input/text.js";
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
  const parts = inputs.flatMap((input) => {
    const slice = slicer(textOf(input));
    return findScripts(input.bytes, budget).map(({ dialect, from, start }, index, all) => ({
      ...slice(from, all[index + 1]?.from ?? input.bytes.length),
      dialect,
      start: start - from,
    }));
  });
  if (parts.length === 0) throw new SafesharError("no-archive", "no archive found");
  return unpack([{ parts, findings: [] }], { options, budget, depth, inspect: inspectWithin });
}
