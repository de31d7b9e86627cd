import type { ListFlags } from "../actions/list.js";
import { ARCHIVE_OPERANDS, type CommandDefinition } from "../definition.js";
import { formatOption, grouped, inspectOptions, patchOption, placementOptions, selectionOptions } from "../flags.js";
import { argumentsOption } from "../run-flags.js";

export const listCommand: CommandDefinition<ListFlags> = {
  name: "list",
  summary: "show each member's mode, size, check and name",
  description: "Show what the archives hold, and whether each member passes the archive's own check.",
  operands: ARCHIVE_OPERANDS,
  options: () => [
    formatOption("json", "sha256sum"),
    ...selectionOptions(),
    ...placementOptions(),
    ...grouped("Reading:", [argumentsOption()]),
    patchOption(),
    ...inspectOptions(),
  ],
  examples: [
    { command: "safeshar list posting.shar", purpose: "Show the members." },
    {
      command: "safeshar list --format sha256sum posting.shar > approved.txt",
      purpose: "Record what you reviewed, for extract --approved or sha256sum -c.",
    },
  ],
  run: async (files, flags) => (await import("../actions/list.js")).list(files, flags),
};
