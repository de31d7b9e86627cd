import { Option } from "commander";
import type { AuditFlags } from "../actions/audit.js";
import { ARCHIVE_OPERANDS, type CommandDefinition } from "../definition.js";
import { allowOptions, formatOption, gateOptions, grouped, inspectOptions } from "../flags.js";
import { runOptions } from "../run-flags.js";

export const auditCommand: CommandDefinition<AuditFlags> = {
  name: "audit",
  summary: "say what running a script or an archive would do",
  description:
    "Say what running an install script, an installer or an archive would do to the machine: what it would download, " +
    "run, write, remove and start. The scripts that it starts are followed. The list is what was found, not a proof " +
    "that there is nothing else, and a clean audit says nothing about members that are not run.",
  operands: ARCHIVE_OPERANDS,
  options: () => [
    formatOption("json", "sarif", "markdown"),
    new Option("-v, --verbose", "list every effect, finding and member"),
    new Option("--trace", "show each simulated command"),
    ...gateOptions(),
    ...grouped("Gates:", [
      ...allowOptions(),
      new Option("--against <old>", "give only what an older script does not do; exit 1 if there is any").conflicts([
        "allow",
        "writeAllow",
      ]),
    ]),
    ...runOptions(),
    ...inspectOptions(),
  ],
  examples: [
    { command: "safeshar audit posting.shar", purpose: "Give a verdict, with the reasons." },
    { command: "safeshar audit < install.sh", purpose: "Say what a script from a pipe or a file would do." },
    {
      command: "safeshar audit --write-allow install.allow install.sh",
      purpose: "Write down what it may do, for review.",
    },
    { command: "safeshar audit --allow install.allow install.sh", purpose: "Fail when it does more." },
    { command: "safeshar audit --against old.run new.run", purpose: "Catch an installer that changed its behaviour." },
    {
      command: "safeshar audit --args '--prefix /opt/tool' --host debian/x86_64 install.sh",
      purpose: "Describe the one run that you mean to make.",
    },
    { command: "safeshar audit --trace setup.run", purpose: "Follow the script command by command." },
    {
      command: "safeshar audit --fail-on danger --format sarif posting.shar > audit.sarif",
      purpose: "Report to code scanning, and fail only on a danger.",
    },
  ],
  run: async (files, flags) => (await import("../actions/audit.js")).audit(files, flags),
};
