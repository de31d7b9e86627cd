import { gradeOf } from "../audit/grade.js";
import type { Input, OpenInput } from "../core/archive.js";
import type { Spill } from "../core/content.js";
import { checkGivenRun } from "../core/given-run.js";
import { Budget } from "../core/limits.js";
import type { Inspection } from "../core/members.js";
import type { InspectOptions } from "../core/options.js";
import { ScriptGoesOn } from "../core/part.js";
import { withoutExamples, withoutFlatMessages } from "../input/examples.js";
import { type FoundPart, findParts, findPartsIn } from "../input/find.js";
import { joinFragments } from "../input/fragments.js";
import { loaded } from "../input/large.js";
import { flattened, isEmpty, noArchive } from "../input/notes.js";
import { patchesPassedOver } from "../input/patches.js";
import { postingsOf, setsOf } from "../input/postings.js";
import type { Run } from "../installer/run.js";
import { unpack } from "../installer/unpack.js";
import { assemble } from "../recovery/assemble.js";
import { conclude, interpret, simulate } from "./interpret.js";

/** Works out what the inputs would unpack, and what else they would do, without running or writing anything. */
export async function inspect(
  inputs: readonly (Input | OpenInput)[],
  options: InspectOptions = {},
  spill?: Spill,
): Promise<Inspection> {
  checkGivenRun(options);
  const size = inputs.reduce((sum, input) => sum + ("content" in input ? input.content : input.bytes).length, 0);
  const inspection = await inspectWithin(inputs, options, new Budget(size, options.limits, options.signal, spill));
  return options.effects === false ? inspection : { ...inspection, grade: gradeOf(inspection) };
}

/** `depth` counts the archives that these inputs lie inside. */
async function inspectWithin(
  inputs: readonly (Input | OpenInput)[],
  options: InspectOptions,
  budget: Budget,
  depth = 0,
): Promise<Inspection> {
  const found: FoundPart[][] = [];
  for (const input of inputs) found.push(await findParts(input, budget));
  return inspectParts(found.flat(), options, budget, depth);
}

/** As `inspectWithin`, for parts that were already found: all those of some inputs, or those of one group. */
export async function inspectParts(
  parts: readonly FoundPart[],
  options: InspectOptions,
  budget: Budget,
  depth = 0,
): Promise<Inspection> {
  if (options.applyPatches) {
    const plainly = (some: readonly FoundPart[]) =>
      inspectParts(some, { ...options, applyPatches: false }, budget, depth);
    return (await import("../recovery/patches/series.js")).withPatches(
      await joinFragments(parts, budget),
      plainly,
      budget,
    );
  }
  try {
    return await inspectAsRead(parts, options, budget, depth);
  } catch (error) {
    if (!(error instanceof ScriptGoesOn)) throw error;
    const whole: FoundPart[][] = [];
    for (const part of parts)
      whole.push(part.text.content ? await findPartsIn(loaded(part.text, budget), budget) : [part]);
    return inspectAsRead(whole.flat(), options, budget, depth);
  }
}

async function inspectAsRead(
  parts: readonly FoundPart[],
  options: InspectOptions,
  budget: Budget,
  depth: number,
): Promise<Inspection> {
  const joined = await joinFragments(parts, budget);
  const readable = options.salvage ? joined : withoutFlatMessages(joined);
  const found = options.scripts
    ? (await import("../input/plain.js")).withPlainScripts(readable, budget)
    : withoutExamples(readable, budget);
  if (found.every(({ evidence }) => evidence.kind === "prose")) throw noArchive(found);
  const flat = found.find(({ evidence }) => evidence.kind === "flat");
  if (flat && !options.salvage) throw flattened(flat);
  const open = async (all: readonly FoundPart[]): Promise<Inspection> => {
    const archives = await assemble(all, (one) => interpret([one], { ...options, trace: false }, budget), budget);
    if (flat) return (await import("./salvage.js")).salvage(archives, all, options, budget);
    const run: Run = {
      options,
      budget,
      depth,
      simulate: (scripts, prepare) => simulate(scripts, options, budget, prepare),
      conclude: (sandbox, scripts) => conclude(sandbox, scripts, options),
      inspect: inspectWithin,
    };
    return unpack(archives, options.describe ? (await import("../installer/describe.js")).describing(run) : run);
  };
  const inspection = await open(found);
  if (!options.scripts && isEmpty(inspection, found)) throw noArchive(found);
  const mended = inspection.members.some(({ check }) => check === "failed" || check === "incomplete")
    ? await (await import("../recovery/repair.js")).repair(inspection, found, open, options.repair ?? false, budget)
    : inspection;
  const findings = [...mended.findings, ...patchesPassedOver(found)];
  return {
    ...mended,
    findings,
    postings: postingsOf(parts),
    sets: options.describe ? setsOf(parts, budget) : undefined,
  };
}
