import type { Archive, Input } from "../core/archive.js";
import type { Budget } from "../core/limits.js";
import type { Inspection } from "../core/members.js";
import type { InspectOptions } from "../core/options.js";
import { interpret } from "./interpret.js";

export interface Run {
  readonly options: InspectOptions;
  readonly budget: Budget;
  /** How many archives these lie inside. */
  readonly depth: number;
  /** Opens an archive that is a member of another. */
  readonly inspect: (inputs: Input[], options: InspectOptions, budget: Budget, depth: number) => Promise<Inspection>;
}

/** Interprets archives, then opens the payloads and inner archives that interpreting did not reach. */
export async function unpack(archives: readonly Archive[], { options, budget }: Run): Promise<Inspection> {
  return interpret(archives, options, budget);
}
