import { SafesharError } from "../../core/errors.js";
import { contentOf } from "../../core/member-content.js";
import { isLeftOut } from "../../core/outcomes.js";
import { isTerminal } from "../../disk/descriptors.js";
import { plan } from "../../library/plan.js";
import type { ExitStatus } from "../definition.js";
import type { InspectFlags } from "../flags.js";
import { printContent, printEscaped, STDOUT } from "../output.js";
import { showAlarms } from "../show.js";
import { inspectOperands } from "../sources.js";

export interface CatFlags extends InspectFlags {
  readonly member: readonly string[];
}

export async function cat(files: string[], flags: CatFlags): Promise<ExitStatus> {
  const inspection = await inspectOperands(files, flags);
  const { entries, findings, ok } = await plan(inspection, { members: flags.member, allowSymlinks: true });
  const chosen = entries.filter((entry) => !isLeftOut(entry) && entry.member.type === "file");
  if (chosen.length === 0) throw new SafesharError("usage", `'${flags.member[0]}' is not a file, and holds none`);
  const show = isTerminal(STDOUT) ? printEscaped : printContent;
  // A member that is withheld for its name is worth reading; one whose content is unknown would be a guess.
  for (const { member } of chosen) if (member.withheld !== "unknown-content") show(contentOf(member));
  await showAlarms({ findings, ok });
  return ok ? 0 : 1;
}
