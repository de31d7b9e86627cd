import { Option } from "commander";
import type { AuditFlags } from "../actions/audit.js";
import { ARCHIVE_OPERANDS, type CommandDefinition } from "../definition.js";
import { formatOption, gateOptions, inspectOptions } from "../flags.js";

export const auditCommand: CommandDefinition<AuditFlags> = {
  name: "audit",
  summary: "say what running an archive would do",
  description:
    "Say whether this is only an archive: report everything by which running it could do more than unpack into its " +
    "folder. A clean audit says nothing about the members themselves.",
  operands: ARCHIVE_OPERANDS,
  options: () => [
    formatOption("json", "sarif"),
    new Option("--trace", "show each simulated command"),
    ...gateOptions(),
    ...inspectOptions(),
  ],
  examples: [
    { command: "safeshar audit posting.shar", purpose: "Give a verdict, with the reasons." },
    { command: "safeshar audit --trace setup.run", purpose: "Follow the script command by command." },
    {
      command: "safeshar audit --fail-on danger --format sarif posting.shar > audit.sarif",
      purpose: "Report to code scanning, and fail only on a danger.",
    },
  ],
  run: async (files, flags) => (await import("../actions/audit.js")).audit(files, flags),
};
