import { Option } from "commander";
import type { CheckFlags } from "../actions/check.js";
import type { CommandDefinition } from "../definition.js";
import { allowOptions, formatOption, gateOptions, grouped, inspectOptions, parseCount } from "../flags.js";

export const checkCommand: CommandDefinition<CheckFlags> = {
  name: "check",
  summary: "give every archive of a collection a status, for CI",
  description:
    "Walk folders, group parts into archives, and give each archive one status: ok, damaged, incomplete, dangerous, " +
    "unsupported or unreadable. Nothing is unpacked. Files that are not archives are counted, and are no failure.",
  operands: { syntax: "<path...>", description: "folders and files" },
  options: () => [
    formatOption("json", "junit", "sarif", "markdown", "html"),
    new Option("-o, --output <file>", "write the report to a file, and only its totals to standard error"),
    new Option("--scripts", "also audit plain shell scripts, which pack nothing"),
    ...gateOptions(),
    ...grouped("Allow files (these imply --scripts):", allowOptions()),
    ...grouped("Baselines:", [
      new Option("--write-baseline <file>", "record the present state as known"),
      new Option(
        "--baseline <file>",
        "fail only on a new effect or finding, a changed member or an archive that is gone",
      ),
    ]),
    ...grouped("Sharing the work:", [
      new Option("-j, --jobs <n>", "the number of threads (default: one for each core)").argParser(parseCount),
      new Option("--shard <i/n>", "take only the i-th of n shares of the archives").conflicts([
        "writeBaseline",
        "writeAllow",
      ]),
    ]),
    ...inspectOptions(),
  ],
  examples: [
    { command: "safeshar check archives", purpose: "List the archives that are not whole and safe." },
    { command: "safeshar check --write-baseline known.json archives", purpose: "Accept today's state." },
    { command: "safeshar check --baseline known.json archives", purpose: "Fail only on what has changed since." },
    {
      command: "safeshar check --allow vendor.allow vendor",
      purpose: "Fail when a script does more than its rules allow.",
    },
    { command: "safeshar check --format html -o report.html archives", purpose: "Make a page to browse." },
  ],
  run: async (paths, flags) => (await import("../actions/check.js")).check(paths, flags),
};
