import { NEWLINE } from "../../core/bytes.js";
import { PROCESS_ID, SCRIPT } from "../../sandbox/host.js";
import { HOST_DEPENDENT, MADE_UP, type MarkedText, mergeMarks, unknownFrom } from "../../sandbox/marks.js";
import type { Shell } from "../shell.js";
import { Elements } from "./elements.js";
import type { Variable } from "./variables.js";

// The parameters that show the shell's own state.

/** The options of `set` that have a letter, in the order of `$-`. */
export const OPTION_LETTERS: Readonly<Record<string, string>> = {
  a: "allexport",
  b: "notify",
  e: "errexit",
  f: "noglob",
  h: "hashall",
  m: "monitor",
  n: "noexec",
  u: "nounset",
  v: "verbose",
  x: "xtrace",
  B: "braceexpand",
  C: "noclobber",
  E: "errtrace",
  H: "histexpand",
  P: "physical",
  T: "functrace",
};
const NOT_SIMULATED = /^(?:BASH_(?:COMMAND|ARG[CV0]|ALIASES|CMDS|EXECUTION_STRING)|SHELLOPTS|BASHOPTS|GROUPS|HISTCMD)$/;

/** `$?`, `$1` and the other parameters that are no names, but for `$@`, `$*` and `$$`. */
export function specialParameter(shell: Shell, name: string): Variable {
  const { args, argsMarks, options, jobs, isBash } = shell.scope;
  switch (name) {
    case "?":
      return { text: String(shell.status), marks: shell.statusMarks };
    case "#":
      return { text: String(args.length), marks: argsMarks ?? args.find(standsForMore)?.marks };
    case "!":
      return { text: jobs.length > 0 ? String(PROCESS_ID + jobs.length) : undefined, marks: MADE_UP };
    case "-": {
      const letters = Object.keys(OPTION_LETTERS).filter((letter) => options.has(OPTION_LETTERS[letter] as string));
      return isBash
        ? { text: letters.join("") }
        : { text: letters.join("").replace(/[hB]/g, ""), marks: HOST_DEPENDENT };
    }
  }
  if (Number(name) === 0) return shell.scope.name;
  const arg = args[Number(name) - 1] ?? args.slice(-1).find(standsForMore);
  return { text: arg?.text, marks: mergeMarks(arg?.marks, argsMarks) };
}

/** Gives nothing if the shell itself does not keep this variable. */
export function shellVariable(shell: Shell, name: string): Variable | undefined {
  const { scope, frames } = shell;
  const array = (values: readonly MarkedText[]): Variable => ({
    text: undefined,
    elements: Elements.of(values, shell.budget),
    attributes: "a",
  });
  const trap = shell.runningTrap?.depth === frames.length ? shell.runningTrap : undefined;
  if (name === "LINENO") return trap?.signal === "EXIT" ? { text: "1" } : lineAt(shell, trap?.offset ?? shell.offset);
  if (!scope.isBash) return undefined;
  switch (name) {
    case "_":
      return scope.lastArgument;
    case "PIPESTATUS":
      return array(
        typeof scope.pipeStatus === "number"
          ? [{ text: String(scope.pipeStatus), marks: shell.statusMarks }]
          : scope.pipeStatus,
      );
    case "BASH_SUBSHELL":
      return { text: String(scope.subshells) };
    case "BASH_SOURCE":
      return array([MAIN_SOURCE, ...frames.map(({ source }) => source)].reverse());
    case "BASH_LINENO":
      return array([{ text: "0" }, ...frames.map(({ offset }) => lineAt(shell, offset))].reverse());
    case "FUNCNAME": {
      const names = ["main", ...frames.map(({ definition }) => definition?.name ?? "source")].reverse();
      return frames.some(({ definition }) => definition) ? array(names.map((text) => ({ text }))) : undefined;
    }
    case "DIRSTACK":
      return array([{ text: shell.variables.get("PWD")?.text ?? "", marks: MADE_UP }, ...scope.folders]);
  }
  return NOT_SIMULATED.test(name)
    ? { text: "", marks: unknownFrom(name, "that variable is not simulated") }
    : undefined;
}

function standsForMore({ marks }: MarkedText): boolean {
  return marks?.isAnyNumber === true;
}

export const MAIN_SOURCE: MarkedText = { text: SCRIPT, marks: MADE_UP };

/** Text that is evaluated has no lines of its own here, and a user may cut off the preamble. */
function lineAt(shell: Shell, offset: number): MarkedText {
  const { bytes, start } = shell.part;
  let line = 1;
  for (let at = bytes.indexOf(NEWLINE, start); at >= 0 && at < offset; at = bytes.indexOf(NEWLINE, at + 1)) line++;
  shell.budget.scan(offset + line * 16);
  const marks = shell.evalOffset > 0 ? unknownFrom("LINENO", "lines within evaluated text are not counted") : MADE_UP;
  return { text: String(line), marks };
}
