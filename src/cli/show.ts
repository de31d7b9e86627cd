import { reaches } from "../core/outcomes.js";
import { findingsToShow } from "../policy/plan.js";
import type { Plan } from "../policy/types.js";
import type { Report } from "../report/report.js";
import { findingLines, textReport } from "../report/text.js";
import { coloursFor, print, printError, STDERR, STDOUT } from "./output.js";

export async function showReport(report: Report, format: "text" | "json", descriptor: number = STDOUT): Promise<void> {
  if (format === "json") print((await import("../report/json.js")).jsonReport(report), descriptor);
  else print(textReport(report, await coloursFor(descriptor)), descriptor);
}

/** Warnings and dangers on standard error, for a command whose standard output is not a report. */
export async function showAlarms(plan: Pick<Plan, "findings" | "ok">): Promise<void> {
  const alarms = findingsToShow(plan).filter((found) => reaches(found, "warning"));
  if (alarms.length === 0) return;
  const colours = await coloursFor(STDERR);
  printError(alarms.map((found) => `${findingLines(found, colours)}\n`).join(""));
}
