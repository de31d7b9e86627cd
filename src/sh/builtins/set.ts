import { HOST_DEPENDENT, isDoubtful, mergeMarks } from "../../sandbox/marks.js";
import { Unsupported } from "../../utilities/call.js";
import { declareOptions } from "../../utilities/support/command-line/options.js";
import { type Shell, ShellError } from "../shell.js";
import { OPTION_LETTERS } from "../variables/special.js";
import { type Builtin, integerOf, printLine, printUnknown, withoutDashes } from "./builtin.js";

const INTERACTIVE = "It matters only to a shell that a person types into.";

/** Each name stands for turning the option on or off, by `-o` or by its letter. */
export const SET_OPTIONS = declareOptions({
  simulated: (
    "allexport braceexpand errexit errtrace functrace noclobber noexec noglob nounset physical pipefail posix " +
    "verbose xtrace"
  ).split(" "),
  noEffect: {
    emacs: INTERACTIVE,
    vi: INTERACTIVE,
    histexpand: INTERACTIVE,
    history: INTERACTIVE,
    ignoreeof: INTERACTIVE,
    "interactive-comments": INTERACTIVE,
    nolog: INTERACTIVE,
    notify: INTERACTIVE,
    monitor: "Each job runs to its end at once.",
    hashall: "No program ever moves.",
  },
});
const NOT_SIMULATED = ["keyword", "onecmd", "privileged"];

export const set: Builtin = ({ shell, args, lost }) => {
  if (args.length === 0 && !lost)
    return import("./listings.js").then(({ listValues }) => {
      listValues(shell);
      return 0;
    });
  let index = 0;
  let replacesArgs = false;
  for (let text = args[0]?.text; text !== undefined && /^[-+]/.test(text); text = args[index]?.text) {
    index++;
    replacesArgs = text === "--";
    if (text === "-") for (const name of ["xtrace", "verbose"]) shell.setOption(name, false);
    if (text === "-" || replacesArgs) break;
    shell.budget.step(text.length / 2);
    for (const letter of text.slice(1)) {
      const next = args[index]?.text;
      if (letter !== "o") changeOption(shell, OPTION_LETTERS[letter] ?? `-${letter}`, text[0] === "-");
      else if (next && !/^[-+]/.test(next)) changeOption(shell, args[index++]?.text ?? "", text[0] === "-");
      else listOptions(shell, setOptionNames(), text[0] === "+");
    }
  }
  if (replacesArgs || index < args.length) Object.assign(shell.scope, { args: args.slice(index), argsMarks: lost });
  else if (lost && args.length === 0) {
    printUnknown(shell, "set");
    shell.scope.argsMarks = mergeMarks(shell.scope.argsMarks, lost);
  }
  return 0;
};

export function changeOption(shell: Shell, name: string, isOn: boolean): void {
  if (NOT_SIMULATED.includes(name)) throw new Unsupported(`the option '${name}'`);
  SET_OPTIONS.lookUp(name);
  shell.setOption(name, isOn);
  if (isOn && (name === "vi" || name === "emacs")) shell.setOption(name === "vi" ? "emacs" : "vi", false);
  if (isOn && name === "posix") shell.setOption("inherit_errexit", true);
  if (isOn && name === "verbose") shell.complain("set -v");
  if (isOn && name === "noexec") shell.flow = "exit";
}

export function setOptionNames(): string[] {
  return [...SET_OPTIONS.declared.keys(), ...NOT_SIMULATED].sort();
}

export function listOptions(shell: Shell, names: readonly string[], asCommands: boolean): void {
  if (!shell.scope.isBash) printUnknown(shell, "set");
  for (const name of names) {
    const isOn = shell.scope.options.has(name);
    printLine(shell, asCommands ? `set ${isOn ? "-" : "+"}o ${name}` : `${name.padEnd(15)}\t${isOn ? "on" : "off"}`);
  }
}

export const shift: Builtin = ({ shell, args }) => {
  const { scope, budget } = shell;
  const [given, extra] = withoutDashes(args);
  const count = given ? integerOf(given) : 1;
  if (isDoubtful(given?.marks) || given?.marks?.choiceDependent)
    scope.argsMarks = mergeMarks(scope.argsMarks, HOST_DEPENDENT);
  if (count === undefined || count < 0) return shell.complain("shift: bad count");
  if (extra && scope.isBash) throw new ShellError("'shift' has too many arguments");
  if (count > scope.args.length) return 1;
  budget.step(scope.args.length / 2048);
  scope.args = scope.args.slice(count);
  return 0;
};
