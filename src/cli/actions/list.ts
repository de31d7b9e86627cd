import { isTerminal } from "../../disk/descriptors.js";
import { plan } from "../../library/plan.js";
import type { ExitStatus } from "../definition.js";
import type { InspectFlags, PlacementFlags, SelectionFlags } from "../flags.js";
import { print, printEscaped, STDOUT } from "../output.js";
import { showAlarms, showReport } from "../show.js";
import { inspectOperands, toSelection } from "../sources.js";

export interface ListFlags extends InspectFlags, SelectionFlags, PlacementFlags {
  readonly format: "text" | "json" | "sha256sum";
}

export async function list(files: string[], flags: ListFlags): Promise<ExitStatus> {
  const selection = toSelection(files, flags);
  const inspection = await inspectOperands(files, flags);
  const { entries, findings, ok } = await plan(inspection, { ...selection, allowSymlinks: true });
  if (flags.format === "sha256sum") {
    const sums = (await import("../../report/sha256sum.js")).sha256sumReport(entries);
    (isTerminal(STDOUT) ? printEscaped : print)(sums);
    await showAlarms({ findings, ok });
  } else {
    const { generator, postings } = inspection;
    await showReport({ command: "list", ok, entries, findings, generator, postings }, flags.format);
  }
  return ok ? 0 : 1;
}
