import type { CommandOutline, OptionOutline } from "./outline.js";

/** The body of a completion function, for a file named `_program` on `fpath`. */
export function zshCompletion(program: CommandOutline): string {
  const header = `#compdef ${program.name}\n`;
  if (program.commands.length === 0) return header + argumentsCall(program, ["*:file:_files"], "");
  const listed = program.commands.map(({ name, summary }) => `  ${quoted(`${name}:${summary}`)}\n`);
  const branches = program.commands.map(
    (command) => `args:${command.name})\n${argumentsCall(command, ["*:file:_files"], "  ")}  ;;\n`,
  );
  return `${header}local context state state_descr line
local -A opt_args
local -a subcommands=(
${listed.join("")})
${argumentsCall(program, ["1: :->command", "*:: :->args"], "", "-A '-*' ")}case $state:$line[1] in
command:*) _describe command subcommands ;;
${branches.join("")}esac
`;
}

function argumentsCall({ options }: CommandOutline, operands: string[], indent: string, flags = ""): string {
  const specs = [...options.flatMap(optionSpecs), ...operands].map((spec) => `\\\n${indent}  ${quoted(spec)}`);
  return `${indent}_arguments -s -S ${flags}${specs.join(" ")}\n`;
}

function optionSpecs({ short, long, value, completes, summary }: OptionOutline): string[] {
  const explanation = `[${summary.replace(/[\\[\]:]/g, "\\$&")}]`;
  const paths = { file: "_files", folder: "_files -/", none: " " };
  const action = typeof completes === "object" ? `(${completes.join(" ")})` : paths[completes ?? "none"];
  // The star lets an option with a value be offered again, since several may be repeated.
  const spec = (flag: string, joiner: string): string =>
    value ? `*${flag}${joiner}${explanation}:${value}:${action}` : flag + explanation;
  return [...(short ? [spec(short, "+")] : []), ...(long ? [spec(long, "=")] : [])];
}

function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
