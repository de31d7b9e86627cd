import type { Command, Option } from "commander";

/** What the manual and the completions need to know of an option. */
export interface OptionOutline {
  readonly short: string | undefined;
  readonly long: string | undefined;
  /** The name of its argument, if it needs one. */
  readonly value: string | undefined;
  /** The name of an argument that it may take after `=`. */
  readonly attached: string | undefined;
  /** The heading of its group in `--help`, or empty. */
  readonly group: string;
  /** What the argument may be: these words, a path, or anything. */
  readonly completes: readonly string[] | "file" | "folder" | undefined;
  readonly summary: string;
  /** The summary with its choices and default. */
  readonly description: string;
}

export interface CommandOutline {
  readonly name: string;
  readonly usage: string;
  readonly summary: string;
  readonly description: string;
  readonly operands: readonly { readonly name: string; readonly description: string }[];
  readonly options: readonly OptionOutline[];
  readonly commands: readonly CommandOutline[];
  /** What `--help` prints after the options: examples and notes, already laid out. */
  readonly afterword: string;
}

/** Reads a commander program, so that the manual and the completions cannot drift from `--help`. */
export function outline(command: Command): CommandOutline {
  const help = command.createHelp();
  return {
    name: command.name(),
    usage: command.usage(),
    summary: help.subcommandDescription(command),
    description: command.description(),
    operands: help
      .visibleArguments(command)
      .map((operand) => ({ name: operand.name(), description: operand.description })),
    options: help.visibleOptions(command).map((option) => outlineOption(option, help.optionDescription(option))),
    commands: help
      .visibleCommands(command)
      .filter((visible) => command.commands.includes(visible))
      .map(outline),
    afterword: afterwordOf(command),
  };
}

export function flagsOf({ short, long }: OptionOutline): string[] {
  return [short, long].filter((flag) => flag !== undefined);
}

function outlineOption(option: Option, description: string): OptionOutline {
  const { short, long, flags, argChoices, helpGroupHeading: group = "", description: summary } = option;
  const value = /<([^>.]+)/.exec(flags)?.[1]?.toUpperCase();
  const attached = /\[=?([^\]]+)/.exec(flags)?.[1]?.toUpperCase();
  return { short, long, value, attached, group, completes: argChoices ?? pathKind(value), summary, description };
}

function pathKind(value = ""): "file" | "folder" | undefined {
  if (/DIR|FOLDER/.test(value)) return "folder";
  return /FILE|PATH|ARCHIVE|OTHER/.test(value) ? "file" : undefined;
}

/** Commander keeps added help text only as listeners, so it is caught as it is printed. */
function afterwordOf(command: Command): string {
  let printed = "";
  const output = command.configureOutput();
  command.configureOutput({
    writeOut: (text) => {
      printed += text;
    },
  });
  command.outputHelp();
  const afterword = printed.slice(command.helpInformation().length);
  command.configureOutput(output);
  return afterword.replace(/^\n+/, "").trimEnd();
}
