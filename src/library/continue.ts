import type { OpenInput } from "../core/archive.js";
import type { Spill } from "../core/content.js";
import { SafesharError } from "../core/errors.js";
import type { InspectOptions } from "../core/options.js";
import { Folder } from "../disk/folder.js";
import { select } from "../policy/select.js";
import { siteOf } from "../policy/site.js";
import type { Destination } from "../policy/types.js";
import { type Resumed, resume } from "../recovery/continuation.js";
import { inspect } from "./inspect.js";

export { awaitsParts } from "../recovery/continuation.js";

export interface Continuation extends Resumed {
  /** The destination without the files that this run supersedes. */
  readonly destination: Destination;
}

/** Interprets some inputs together with the parts that earlier runs stored in a folder. */
export async function continueIn(
  name: string,
  fresh: readonly OpenInput[],
  options: InspectOptions,
  spill: Spill,
): Promise<Continuation> {
  const resumed = await resume(
    () => siteOf(new Folder(name)),
    fresh,
    (inputs) => inspect(inputs, options, spill),
    options.limits,
  );
  return { ...resumed, destination: new Folder(name, resumed.superseded) };
}

/** A `--member` pattern that matches nothing is an error only when no more parts are to come. */
export function mayMatchLater(pattern: string, { waiting, inspection }: Continuation): boolean {
  try {
    if (waiting) select(inspection.members, { members: [pattern] });
    return false;
  } catch (error) {
    if (error instanceof SafesharError) return true;
    throw error;
  }
}
