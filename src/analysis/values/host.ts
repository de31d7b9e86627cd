import { encodeText } from "../../core/bytes.js";
import { OWN_PATH } from "../../sandbox/host.js";
import type { MarkedText } from "../../sandbox/marks.js";
import { CHOICE_DEPENDENT, MADE_UP } from "../../sandbox/marks.js";
import { SOME_NAME, WILDCARD } from "../../sandbox/wildcard.js";
import type { Scope } from "../../sh/shell.js";
import { startVariables } from "../../sh/variables/host.js";
import type { Variable } from "../../sh/variables/variables.js";
import type { Analysis } from "../analysis.js";
import { variableFor } from "../analysis.js";
import { Choice, ENVIRONMENT, OPTIONS, SURE, UNLIKELY } from "../state/choice.js";
import { ANY_WORDS, ARGUMENTS } from "../state/widen.js";
import { filesOfHost, variableOfHost } from "./named-host.js";
import { usesAsItIs } from "./usage.js";

// The host of the analysis: whatever differs between real ones is a wildcard, unless the user has named one.

/** Not known, but not empty. */
export const GIVEN: MarkedText = { text: WILDCARD, marks: CHOICE_DEPENDENT };
/** Wherever these lead, it is to a temporary folder. */
const TEMPORARY = /^(?:TMPDIR|TMP|TEMP|XDG_RUNTIME_DIR)$/;
const IS_NAME = /^(?:USER|LOGNAME|E?UID|PPID|SECONDS|EPOCH\w+|SHLVL|HOSTNAME|(?:HOST|MACH|OS)TYPE)$/;
const SOME_ARGUMENTS = [GIVEN, ANY_WORDS];

/** Sets the variables and the arguments that a script starts with. */
export function startHost(analysis: Analysis): void {
  const { shell, state, variables, knowledge } = analysis;
  const { scriptArguments, environment = {}, host } = knowledge.options;
  const exported = (value: MarkedText): Variable => ({ ...value, attributes: "x" });
  startVariables(shell);
  for (const name of ["USER", "LOGNAME"]) variables.set(name, exported({ ...GIVEN, text: SOME_NAME }));
  variables.set("SHELL", exported(GIVEN));
  variables.set("PATH", exported({ ...GIVEN, text: `/${WILDCARD}` }));
  for (const [name, text] of Object.entries(environment)) variables.set(name, exported({ text: encodeText(text) }));
  for (const [path, text] of host ? filesOfHost(host) : []) analysis.files.known.set(path, text);
  shell.scope.name = { text: OWN_PATH, marks: MADE_UP };
  shell.scope.args =
    scriptArguments?.map((text) => ({ text: encodeText(text) })) ??
    state.standIn<Scope["args"]>(Choice.of(ARGUMENTS, [[], SURE], [SOME_ARGUMENTS, OPTIONS]), []);
}

/** What a variable that the script never set holds. `fixed` is what it holds on the fake host. */
export function inheritedVariable(analysis: Analysis, name: string, fixed: Variable | undefined): Variable | undefined {
  const { environment, shell, state, knowledge } = analysis;
  const { host, scriptArguments } = knowledge.options;
  if (fixed?.text !== undefined || fixed?.elements) {
    if (name !== "RANDOM" && name !== "PPID" && !analysis.isBash()) return undefined;
    const known = host && variableOfHost(host, name);
    if (known) return { text: known };
    return fixed.marks?.hostDependent && !fixed.elements
      ? { ...GIVEN, text: IS_NAME.test(name) ? SOME_NAME : WILDCARD }
      : fixed;
  }
  if (TEMPORARY.test(name)) return undefined;
  const isUsual = fixed !== undefined || name.endsWith("_proxy") || analysis.hasSourcedUnknown;
  const isUntested = !state.choiceOf(environment.get(name))?.wasDecided;
  // What the script uses without asking whether it is set, it expects from a file that it sourced, or under `set -u`.
  const isExpected =
    (analysis.hasSourcedUnknown && state.picks.purpose !== "test") || shell.scope.options.has("nounset");
  if (isUntested && isExpected && usesAsItIs(analysis, name)) return GIVEN;
  if (!isUsual && (scriptArguments || name[0] === "_" || name < "a")) return undefined;
  const reach = isUsual ? ENVIRONMENT | (analysis.optionVariables.has(name) ? OPTIONS : 0) : UNLIKELY | OPTIONS;
  // The script's own default comes first.
  const variable =
    environment.get(name) ?? variableFor(state, Choice.of(analysis.variableSort, [undefined, SURE], [GIVEN, reach]));
  environment.set(name, variable);
  return variable;
}
