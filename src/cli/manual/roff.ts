import { type CommandOutline, flagsOf, type OptionOutline } from "./outline.js";

/** A manual page for section 1. It carries no date, so that a build gives the same bytes on any day. */
export function manualPage(program: CommandOutline, version: string, seeAlso: readonly string[]): string {
  const forms =
    program.commands.length > 0 ? program.commands.map((command) => synopsis(command, program)) : [synopsis(program)];
  const lines = [
    `.TH ${escaped(program.name.toUpperCase())} 1 "" "safeshar ${version}" "User Commands"`,
    ".nh",
    ".ad l",
    ".SH NAME",
    `${escaped(program.name)} \\- ${escaped(program.summary)}`,
    ".SH SYNOPSIS",
    forms.join("\n.br\n"),
    ".SH DESCRIPTION",
    ...details(program),
    ...(program.commands.length > 0 ? [".SH COMMANDS"] : []),
    ...program.commands.flatMap((command) => [
      `.SS ${command.name}`,
      synopsis(command, program),
      ".PP",
      ...details(command),
    ]),
    ".SH SEE ALSO",
    seeAlso.map((name) => `\\fB${escaped(name)}\\fR(1)`).join(", "),
    ".PP",
    "The full manual is in the package's docs folder.",
  ];
  return `${lines.join("\n")}\n`;
}

function synopsis(command: CommandOutline, parent?: CommandOutline): string {
  return `\\fB${escaped(parent ? `${parent.name} ${command.name}` : command.name)}\\fR ${escaped(command.usage)}`;
}

function details({ description, operands, options, afterword }: CommandOutline): string[] {
  return [
    escaped(description),
    ...operands.flatMap((operand) => [".TP", `\\fI${escaped(operand.name)}\\fR`, escaped(operand.description)]),
    ...options.flatMap((option) => [".TP", optionTerm(option), escaped(option.description)]),
    ...(afterword ? [".PP", ".nf", escaped(afterword), ".fi"] : []),
  ];
}

function optionTerm(option: OptionOutline): string {
  const flags = flagsOf(option).map((flag) => `\\fB${escaped(flag)}\\fR`);
  return flags.join(", ") + (option.value ? ` \\fI${escaped(option.value)}\\fR` : "");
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
