import { Command } from "commander";
import { auditCommand } from "./commands/audit.js";
import { catCommand } from "./commands/cat.js";
import { checkCommand } from "./commands/check.js";
import { diffCommand } from "./commands/diff.js";
import { extractCommand } from "./commands/extract.js";
import { infoCommand } from "./commands/info.js";
import { listCommand } from "./commands/list.js";
import { packCommand } from "./commands/pack.js";
import type { CommandDefinition, Example } from "./definition.js";
import { configure, define, examplesText } from "./runner.js";

export const COMMANDS: readonly CommandDefinition[] = [
  extractCommand,
  listCommand,
  infoCommand,
  catCommand,
  auditCommand,
  diffCommand,
  checkCommand,
  packCommand,
];

const EXAMPLES: readonly Example[] = [
  { command: "safeshar extract -C out posting.shar", purpose: "Unpack an archive into the folder out." },
  { command: "safeshar audit setup.run", purpose: "See what running an installer would do." },
];

const EXIT_STATUSES: readonly string[] = [
  "done: every check passed, and nothing is missing, blocked or withheld",
  "done, and something needs attention; the output says what",
  "not done, and nothing was written",
];

/** With `only`, the other commands are left out, which saves a run the time to build their options. */
export function buildProgram(only?: string): Command {
  const statuses = EXIT_STATUSES.map((meaning, status) => `  ${status}  ${meaning}`).join("\n");
  const program = configure(new Command("safeshar"))
    .description("Unpack and audit shell archives, VMS_SHARE files and .run installers without running them.")
    .helpCommand("help [command]", "show the help of a command")
    .enablePositionalOptions()
    .addHelpText("after", () => `${examplesText(EXAMPLES)}\n\nExit status:\n${statuses}`);
  const named = COMMANDS.filter(({ name }) => name === only);
  for (const definition of named.length > 0 ? named : COMMANDS) define(program.command(definition.name), definition);
  return program;
}
