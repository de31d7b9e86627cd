import type { CommandOutline, OptionOutline } from "./outline.js";

export function fishCompletion(program: CommandOutline): string {
  const first = program.commands.length > 0 ? "-n __fish_use_subcommand " : "";
  const rules = [
    ...program.options.map((option) => first + optionRule(option)),
    ...program.commands.flatMap(({ name, summary, options }) => [
      `${first}-f -a ${name} -d ${quoted(summary)}`,
      ...options.map((option) => `-n '__fish_seen_subcommand_from ${name}' ${optionRule(option)}`),
    ]),
  ];
  return `# fish completion for ${program.name}\n${rules.map((rule) => `complete -c ${program.name} ${rule}\n`).join("")}`;
}

function optionRule(option: OptionOutline): string {
  const { short, long, value, summary } = option;
  const words = [short && `-s ${short.slice(1)}`, long && `-l ${long.slice(2)}`, value && valueRule(option)];
  return `${words.filter(Boolean).join(" ")} -d ${quoted(summary)}`;
}

function valueRule({ completes }: OptionOutline): string {
  if (completes === "file") return "-r -F";
  if (completes === "folder") return "-x -a '(__fish_complete_directories)'";
  return completes ? `-x -a '${completes.join(" ")}'` : "-x";
}

function quoted(text: string): string {
  return `'${text.replace(/['\\]/g, "\\$&")}'`;
}
