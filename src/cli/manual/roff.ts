import { type CommandOutline, flagsOf, type OptionOutline } from "./outline.js";

/** A manual page for section 1. It carries no date, so that a build gives the same bytes on any day. */
export function manualPage(program: CommandOutline, version: string, seeAlso: readonly string[]): string {
  const { name, summary, description, commands, afterword } = program;
  const forms = commands.length > 0 ? commands.map((command) => synopsis(command, program)) : [synopsis(program)];
  const lines = [
    `.TH ${escaped(name.toUpperCase())} 1 "" "safeshar ${version}" "User Commands"`,
    ".nh",
    ".ad l",
    ...section("NAME", [`${escaped(name)} \\- ${escaped(summary.replace(/\.$/, ""))}`]),
    ...section("SYNOPSIS", [forms.join("\n.br\n")]),
    ...section("DESCRIPTION", [escaped(description), ...operandList(program)]),
    ...section("OPTIONS", optionList(program)),
    ...section(
      "COMMANDS",
      commands.flatMap((command) => subsection(command, program)),
    ),
    ...afterword.split("\n\n").flatMap(blockAsSection),
    ...section("SEE ALSO", [
      seeAlso.map((other) => `\\fB${escaped(other)}\\fR(1)`).join(", "),
      ".PP",
      "The full manual is in the docs folder of the package.",
    ]),
  ];
  return `${lines.join("\n")}\n`;
}

function section(heading: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [`.SH ${heading}`, ...lines] : [];
}

/** A block of `--help` opens with a heading, such as "Examples:". */
function blockAsSection(block: string): string[] {
  const [heading = "", ...lines] = block.split("\n");
  if (!heading.endsWith(":")) return verbatim(block);
  return section(escaped(heading.slice(0, -1).toUpperCase()), verbatim(lines.join("\n")).slice(1));
}

function subsection(command: CommandOutline, program: CommandOutline): string[] {
  const opening = [`.SS ${command.name}`, synopsis(command, program), ".PP", escaped(command.description)];
  return [...opening, ...operandList(command), ...optionList(command), ...verbatim(command.afterword)];
}

function synopsis(command: CommandOutline, parent?: CommandOutline): string {
  return `\\fB${escaped(parent ? `${parent.name} ${command.name}` : command.name)}\\fR ${escaped(command.usage)}`;
}

function operandList({ operands }: CommandOutline): string[] {
  return operands.flatMap(({ name, description }) => [".TP", `\\fI${escaped(name)}\\fR`, escaped(description)]);
}

function optionList({ options }: CommandOutline): string[] {
  return [...new Set(["", ...options.map(({ group }) => group)])].flatMap((heading) => [
    ...(heading ? [".PP", escaped(heading)] : []),
    ...options.filter(({ group }) => group === heading).flatMap(optionItem),
  ]);
}

function optionItem(option: OptionOutline): string[] {
  const flags = flagsOf(option).map((flag) => `\\fB${escaped(flag)}\\fR`);
  const value = option.value ? ` \\fI${escaped(option.value)}\\fR` : "";
  const attached = option.attached ? `[=\\fI${escaped(option.attached)}\\fR]` : "";
  return [".TP", flags.join(", ") + value + attached, escaped(option.description)];
}

function verbatim(text: string): string[] {
  return text ? [".PP", ".nf", escaped(text), ".fi"] : [];
}

/** Roff would set these as typographic signs, which do not work when an example is pasted into a shell. */
const GLYPHS: Readonly<Record<string, string>> = {
  "\\": "\\e",
  "-": "\\-",
  "'": "\\(aq",
  "`": "\\(ga",
  "~": "\\(ti",
  "^": "\\(ha",
};

function escaped(text: string): string {
  return text.replace(/[\\\-'`~^]/g, (character) => GLYPHS[character] ?? character).replace(/^\./gm, "\\&.");
}
