import { type CommandOutline, flagsOf, type OptionOutline } from "./outline.js";

/** Bash completion that needs nothing from the bash-completion package. An empty reply falls back to file names. */
export function bashCompletion(program: CommandOutline): string {
  const name = `_${program.name.replaceAll("-", "_")}`;
  return `# bash completion for ${program.name}
${name}() {
  local current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]} words=
  # Bash splits --option=value at the equals sign.
  [[ $current == = ]] && current=
  [[ $previous == = ]] && previous=\${COMP_WORDS[COMP_CWORD-2]}
  case ${program.commands.length > 0 ? "$((COMP_CWORD > 1)):${COMP_WORDS[1]}" : "0:"} in
${program.commands.map((command) => branch(`1:${command.name}`, command)).join("")}${branch("0:*", program)}  esac
  COMPREPLY=($(compgen -W "$words" -- "$current"))
}
complete -o default -F ${name} ${program.name}
`;
}

function branch(pattern: string, { options, commands }: CommandOutline): string {
  const values = options.filter((option) => option.value).map(valueCase);
  return `  ${pattern})
    case $previous:$current in
${values.join("")}    *:-*) words='${options.flatMap(flagsOf).join(" ")}' ;;
    *) words='${commands.map((command) => command.name).join(" ")}' ;;
    esac ;;
`;
}

function valueCase(option: OptionOutline): string {
  const { completes } = option;
  const patterns = flagsOf(option).map((flag) => `${flag}:*`);
  const words = typeof completes === "object" ? `words='${completes.join(" ")}' ` : "";
  const action = completes === "folder" ? "compopt +o default -o dirnames " : words;
  return `    ${patterns.join(" | ")}) ${action};;\n`;
}
