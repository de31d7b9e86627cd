import { Option } from "commander";
import type { DiffFlags } from "../actions/diff.js";
import { ARCHIVE_OPERANDS, type CommandDefinition } from "../definition.js";
import { formatOption, inspectOptions, patchOption, placementOptions, repeatable, selectionOptions } from "../flags.js";

export const diffCommand: CommandDefinition<DiffFlags> = {
  name: "diff",
  summary: "compare an archive with a folder, or with another archive",
  description:
    "Print a unified diff from a folder's files to the archive's members, with modes and missing files. " +
    "The exit status is 0 if nothing differs, 1 if something does, and 2 for trouble.",
  operands: ARCHIVE_OPERANDS,
  options: () => [
    new Option("-C, --directory <dir>", "the folder to compare with (default: the current folder)"),
    repeatable("--against <file>", "compare with this older archive, or this part of it").conflicts("directory"),
    formatOption("json"),
    ...selectionOptions(),
    ...placementOptions(),
    patchOption(),
    ...inspectOptions(),
  ],
  examples: [
    { command: "safeshar diff -C src update.shar", purpose: "See what extract --overwrite would change in src." },
    { command: "safeshar diff --against v1.shar v2.shar", purpose: "See what changed from one archive to the next." },
  ],
  run: async (files, flags) => (await import("../actions/diff.js")).diff(files, flags),
};
