import { quote } from "../../core/bytes.js";
import type { Inspection } from "../../core/members.js";
import { isTerminal } from "../../disk/descriptors.js";
import type { Difference, Plan, PlanOptions } from "../../index.js";
import { compare } from "../../library/compare.js";
import { plan } from "../../library/plan.js";
import { differenceJson, diffForPipe, diffForTerminal, diffLines } from "../../report/diff.js";
import { toJson } from "../../report/escape.js";
import { findingJson } from "../../report/json.js";
import type { ExitStatus } from "../definition.js";
import type { InspectFlags, PlacementFlags, SelectionFlags } from "../flags.js";
import { coloursFor, complain, print, STDOUT } from "../output.js";
import { showAlarms } from "../show.js";
import { claimStandardInput, inspectOperands, toSelection } from "../sources.js";

export interface DiffFlags extends InspectFlags, SelectionFlags, PlacementFlags {
  readonly directory?: string;
  readonly against?: readonly string[];
  readonly format: "text" | "json";
}

export async function diff(files: string[], flags: DiffFlags): Promise<ExitStatus> {
  claimStandardInput(files, [...(flags.against ?? []), ...(flags.filesFrom ?? []), ...(flags.excludeFrom ?? [])]);
  const options = { ...toSelection(files, flags), allowSymlinks: true };
  const inspection = await inspectOperands(files, flags);
  const other = flags.against && (await inspectOperands(flags.against, flags));
  const [fresh, old] = other ? await planBoth(inspection, other, options) : [await plan(inspection, options)];
  const differences = compare(fresh, old ?? flags.directory ?? ".");
  const plans = old ? [old, fresh] : [fresh];
  // Without one of its patches, the archive is not what was to be compared.
  const ok =
    differences.length === 0 && plans.every(({ findings }) => findings.every(({ code }) => code !== "patch-failed"));
  await (flags.format === "json" ? showJson(differences, plans, ok) : showText(differences, plans));
  return ok ? 0 : 1;
}

/** A `--member` pattern needs a match in only one of the two archives. */
async function planBoth(fresh: Inspection, old: Inspection, options: PlanOptions): Promise<[Plan, Plan]> {
  const { entries } = await plan({ members: [...fresh.members, ...old.members], findings: [] }, options);
  const selected = new Set(entries.filter(({ reason }) => reason !== "not-selected").map(({ member }) => member));
  const planOne = (inspection: Inspection): Promise<Plan> => {
    const members = inspection.members.filter((member) => selected.has(member));
    return plan({ ...inspection, members }, { ...options, members: undefined });
  };
  return [await planOne(fresh), await planOne(old)];
}

async function showText(differences: readonly Difference[], plans: readonly Plan[]): Promise<void> {
  const colours = isTerminal(STDOUT) ? await coloursFor(STDOUT) : undefined;
  for (const difference of differences) {
    const lines = await diffLines(difference);
    if (colours) print(diffForTerminal(lines, colours));
    else {
      const { bytes, exact } = diffForPipe(lines);
      print(bytes);
      if (!exact)
        complain(`control characters in ${quote(difference.path)} are escaped, so its diff is no exact patch`);
    }
  }
  for (const one of plans) await showAlarms(one);
}

async function showJson(differences: readonly Difference[], plans: readonly Plan[], ok: boolean): Promise<void> {
  print(
    toJson({
      schemaVersion: 1,
      command: "diff",
      ok,
      differences: await Promise.all(differences.map(differenceJson)),
      findings: plans.flatMap(({ findings }) => findings).map(findingJson),
    }),
  );
}
