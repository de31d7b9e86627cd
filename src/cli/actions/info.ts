import { plan } from "../../library/plan.js";
import { infoJson, infoText } from "../../report/provenance.js";
import type { ExitStatus } from "../definition.js";
import type { InspectFlags } from "../flags.js";
import { coloursFor, print } from "../output.js";
import { showAlarms } from "../show.js";
import { inspectOperands } from "../sources.js";

export interface InfoFlags extends InspectFlags {
  readonly format: "text" | "json";
}

export async function info(files: string[], flags: InfoFlags): Promise<ExitStatus> {
  const inspection = await inspectOperands(files, flags, { describe: true });
  const { findings, ok } = await plan(inspection, { allowSymlinks: true });
  if (flags.format === "json") print(infoJson(inspection, findings, ok));
  else {
    print(infoText(inspection, await coloursFor()));
    if (!ok) await showAlarms({ findings, ok });
  }
  return ok ? 0 : 1;
}
