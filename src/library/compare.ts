import { SafesharError } from "../core/errors.js";
import { Folder } from "../disk/folder.js";
import { compareWithFolder, compareWithPlan, type Difference } from "../policy/compare.js";
import type { Plan } from "../policy/types.js";

/** How the members of a plan, made without a destination, differ from a folder or from those of an `old` plan. */
export function compare(plan: Plan, old: string | Plan): Difference[] {
  if (typeof old !== "string") return compareWithPlan(plan, old);
  const folder = new Folder(old);
  if (!folder.exists) throw new SafesharError("unreadable", `cannot read '${old}': no such file or directory`);
  return compareWithFolder(plan, folder, process.umask());
}
