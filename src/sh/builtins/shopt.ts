import { Unsupported } from "../../utilities/call.js";
import { declareOptions } from "../../utilities/support/command-line/options.js";
import { type Builtin, parse, printLine, printUnknown } from "./builtin.js";
import { changeOption, listOptions, setOptionNames } from "./set.js";

export const SHOPT_OPTIONS = declareOptions({ simulated: ["-s", "-u", "-q", "-p", "-o"], stopAtOperand: true });

const withReason = (names: string, reason: string): Record<string, string> =>
  Object.fromEntries(names.split(" ").map((name) => [name, reason]));

export const SHOPT_NAMES = declareOptions({
  simulated: (
    "dotglob extglob failglob globskipdots globstar inherit_errexit lastpipe localvar_inherit nocaseglob nocasematch " +
    "nullglob patsub_replacement promptvars sourcepath xpg_echo"
  ).split(" "),
  noEffect: {
    ...withReason(
      "autocd cdspell checkjobs checkwinsize cmdhist complete_fullquote direxpand dirspell force_fignore histappend " +
        "histreedit histverify hostcomplete huponexit interactive_comments lithist mailwarn no_empty_cmd_completion " +
        "progcomp progcomp_alias",
      "It matters only to a shell that a person types into.",
    ),
    ...withReason("gnu_errfmt shift_verbose", "It changes only messages, whose wording is never trusted."),
    checkhash: "No program ever moves.",
    expand_aliases: "Defining an alias is what is not simulated.",
    globasciiranges: "Ranges are those of ASCII in the C locale too.",
  },
});
const NOT_SIMULATED =
  /^(?:assoc_expand_once|cdable_vars|compat(?:3[12]|4[0-4])|execfail|extdebug|extquote|localvar_unset|login_shell|noexpand_translation|restricted_shell|varredir_close)$/;

export const shopt: Builtin = ({ shell, args }) => {
  const { options } = parse(SHOPT_OPTIONS, args);
  const { operands } = options;
  const isOfSet = options.has("o");
  if (options.has("s") && options.has("u")) return shell.complain("shopt: cannot set and unset");
  if (operands.length === 0) {
    const wanted = (name: string): boolean =>
      !options.has("s", "u") || shell.scope.options.has(name) === options.has("s");
    if (options.has("q")) return 0;
    if (isOfSet) listOptions(shell, setOptionNames().filter(wanted), options.has("p"));
    else printUnknown(shell, "shopt");
    return 0;
  }
  let status = 0;
  for (const name of operands) {
    const isKnown = isOfSet
      ? setOptionNames().includes(name)
      : SHOPT_NAMES.declared.has(name) || NOT_SIMULATED.test(name);
    const isOn = shell.scope.options.has(name);
    if (!isKnown) {
      shell.journal.note("command-failed", "It names an option that bash does not have.");
      status = shell.complain(`shopt: ${name}: invalid shell option name`);
    } else if (!options.has("s", "u")) {
      if (!isOn) status = 1;
      if (options.has("q")) continue;
      if (isOfSet) listOptions(shell, [name], options.has("p"));
      else
        printLine(
          shell,
          options.has("p") ? `shopt -${isOn ? "s" : "u"} ${name}` : `${name.padEnd(15)}\t${isOn ? "on" : "off"}`,
        );
    } else if (isOfSet) changeOption(shell, name, options.has("s"));
    else if (!NOT_SIMULATED.test(name)) shell.setOption(SHOPT_NAMES.lookUp(name).key, options.has("s"));
    else if (isOn !== options.has("s")) throw new Unsupported(`the option '${name}'`);
  }
  return status;
};
