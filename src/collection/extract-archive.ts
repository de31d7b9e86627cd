import { join, relative, sep } from "node:path";
import { encodeText } from "../core/bytes.js";
import { SafesharError } from "../core/errors.js";
import type { Finding } from "../core/findings.js";
import type { Inspection } from "../core/members.js";
import { protectedReason } from "../core/names.js";
import { commitPlan } from "../disk/commit.js";
import { Folder } from "../disk/folder.js";
import { notePassedOver } from "../input/patches.js";
import { plan, recover, withRecovery } from "../library/plan.js";
import type { Plan, PlanEntry, PlanOptions } from "../policy/types.js";
import { type ArrangedArchive, patchFilesOf } from "./arrange.js";
import { patternsMatching } from "./patterns.js";
import { findingsOf } from "./record.js";
import { statusOf } from "./status.js";
import type { ExtractedArchive } from "./types.js";

export interface ExtractSettings {
  /** The folder whose layout is mirrored, and the folder that mirrors it. */
  readonly root: string;
  readonly out: string;
  readonly dryRun: boolean;
  /** Whether a set takes its own name. */
  readonly tidy: boolean;
  readonly planning: PlanOptions;
  /** False if the report does not show them, so that their letters take no memory. */
  readonly listsPostings: boolean;
}

export interface Extracted extends ExtractedArchive {
  /** The `--member` patterns that it answered. */
  readonly matched?: readonly string[] | undefined;
}

/** Unpacks one archive, all or nothing, into the folder that mirrors its place. */
export async function extractInspected(
  archive: ArrangedArchive,
  found: Inspection,
  settings: ExtractSettings,
): Promise<Extracted> {
  const passedOver = notePassedOver(patchFilesOf(archive).filter((file) => !archive.inputs.includes(file)));
  const inspection = { ...found, findings: [...found.findings, ...passedOver] };
  const matched = settings.planning.members && patternsMatching(inspection.members, settings.planning.members);
  const postings = settings.listsPostings ? inspection.postings : undefined;
  const untouched = { ...notExtracted(archive, inspection.findings, settings), postings, matched };
  try {
    guardTheWay(relative(settings.root, archive.mirrored ?? archive.name), settings.out);
    const recovered = await recover(untouched.destination, { dryRun: settings.dryRun });
    let planned = await plan(withRecovery(inspection, recovered), {
      ...settings.planning,
      members: matched,
      destination: untouched.destination,
    });
    if (!settings.dryRun && planned.entries.some(({ action }) => action === "write"))
      planned = await commitPlan(planned);
    const patched = inspection.members.flatMap(({ path, patches }) => (patches ? [{ path, patches }] : []));
    return {
      ...untouched,
      ...counts(planned),
      patched: patched.length > 0 ? patched : undefined,
      ok: planned.ok,
      findings: findingsOf(planned, archive.inputs[0]),
    };
  } catch (error) {
    if (!(error instanceof SafesharError)) throw error;
    return { ...untouched, error: error.message };
  }
}

export function notExtracted(
  { name, inputs, mirrored }: ArrangedArchive,
  findings: readonly Finding[],
  { root, out }: ExtractSettings,
): ExtractedArchive {
  const destination = join(out, relative(root, mirrored ?? name));
  const nothing = { written: 0, skipped: 0, withheld: 0 };
  return { name, inputs, destination, status: statusOf(findings), ok: false, findings, ...nothing };
}

/** The user named only `out`. The rest of the way comes from the collection, so it gets the care that a member does. */
function guardTheWay(place: string, out: string): void {
  const reserved = protectedReason(encodeText(place));
  if (reserved) throw new SafesharError("write-failed", `its folder would be, or lie in, ${reserved}`);
  const destination = new Folder(out);
  const names = place.split(sep);
  for (let depth = 1; depth <= names.length; depth++) {
    const way = names.slice(0, depth).join("/");
    const type = destination.look(encodeText(way))?.type;
    if (type === undefined) return;
    if (type === "directory") continue;
    const what = type === "symlink" ? "a link, not a folder" : "not a folder";
    throw new SafesharError("write-failed", `'${join(out, way)}' is ${what}`);
  }
}

function counts({ entries }: Plan): Pick<ExtractedArchive, "written" | "skipped" | "withheld"> {
  const count = (wanted: PlanEntry["action"]): number =>
    entries.filter(({ action, member }) => action === wanted && member.type !== "directory").length;
  return { written: count("write"), skipped: count("skip"), withheld: count("withhold") };
}
