import type { CatFlags } from "../actions/cat.js";
import { ARCHIVE_OPERANDS, type CommandDefinition } from "../definition.js";
import { inspectOptions, patchOption, repeatable } from "../flags.js";

export const catCommand: CommandDefinition<CatFlags> = {
  name: "cat",
  summary: "print a member's bytes",
  description: "Print a member's exact bytes. On a terminal, control characters are escaped.",
  operands: ARCHIVE_OPERANDS,
  options: () => [
    repeatable("--member <name>", "the member to print, or a pattern").makeOptionMandatory(),
    patchOption(),
    ...inspectOptions(),
  ],
  examples: [
    { command: "safeshar cat --member README posting.shar", purpose: "Read one member without unpacking." },
    { command: "safeshar cat --member '*.c' posting.shar | wc -l", purpose: "Count the lines of the C files." },
  ],
  run: async (files, flags) => (await import("../actions/cat.js")).cat(files, flags),
};
