import type { CommandDefinition } from "../definition.js";

export const packCommand: CommandDefinition = {
  name: "pack",
  summary: "not built yet",
  description: "Not built yet.",
  operands: { syntax: "<path...>", description: "files and folders" },
  examples: [],
  options: () => [],
  run: async () => 2,
};
