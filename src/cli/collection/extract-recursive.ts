import { SafesharError } from "../../core/errors.js";
import type { ExitStatus } from "../definition.js";
import type { ExtractFlags } from "../extract-flags.js";

export async function extractRecursive(_files: string[], _flags: ExtractFlags): Promise<ExitStatus> {
  throw new SafesharError("usage", "not built yet");
}
