import type { InfoFlags } from "../actions/info.js";
import { ARCHIVE_OPERANDS, type CommandDefinition } from "../definition.js";
import { formatOption, inspectOptions } from "../flags.js";

export const infoCommand: CommandDefinition<InfoFlags> = {
  name: "info",
  summary: "say what an archive is and where it came from",
  description:
    "Show a posting's subject, author, date, parts and covering letter, " +
    "or an installer's label, compression, checks, start-up command and licence.",
  operands: ARCHIVE_OPERANDS,
  options: () => [formatOption("json"), ...inspectOptions()],
  examples: [
    { command: "safeshar info part*.shar", purpose: "See who posted a package, and whether all its parts are here." },
    { command: "safeshar info setup.run", purpose: "Read the licence that an installer would ask you to accept." },
  ],
  run: async (files, flags) => (await import("../actions/info.js")).info(files, flags),
};
