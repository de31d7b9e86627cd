import { CLOCK, ENVIRONMENT, PROCESS_ID } from "../../sandbox/host.js";
import { CHOICE_DEPENDENT, HOST_DEPENDENT, MADE_UP, type Marks } from "../../sandbox/marks.js";
import type { Shell } from "../shell.js";
import { Elements } from "./elements.js";
import type { Variable } from "./variables.js";

// What a variable holds if the script never set it.

const madeUp = (text: string | number, attributes?: string): Variable => ({
  text: `${text}`,
  marks: MADE_UP,
  attributes,
});
const ofHost = (text: string | number, attributes?: string): Variable => ({
  text: `${text}`,
  marks: HOST_DEPENDENT,
  attributes,
});

const IN_ANY_SHELL: ReadonlyMap<string, Variable> = new Map(
  Object.entries({
    // Scripts use these to name scratch files.
    $: madeUp(PROCESS_ID),
    RANDOM: madeUp(PROCESS_ID),
    PPID: ofHost(1, "ir"),
  }),
);

const IN_BASH: ReadonlyMap<string, Variable> = new Map(
  Object.entries({
    BASH: madeUp("/bin/bash"),
    BASH_VERSION: ofHost("5.2.15(1)-release"),
    BASHPID: madeUp(PROCESS_ID),
    SRANDOM: madeUp(PROCESS_ID),
    SECONDS: ofHost(0),
    EPOCHSECONDS: ofHost(CLOCK),
    EPOCHREALTIME: ofHost(`${CLOCK}.000000`),
    SHLVL: ofHost(1),
    UID: ofHost(1000, "ir"),
    EUID: ofHost(1000, "ir"),
    HOSTNAME: ofHost("localhost"),
    HOSTTYPE: ofHost("x86_64"),
    MACHTYPE: ofHost("x86_64-pc-linux-gnu"),
    OSTYPE: ofHost("linux-gnu"),
    OPTERR: { text: "1" },
  }),
);
const BASH_VERSINFO = ["5", "2", "15", "1", "release", "x86_64-pc-linux-gnu"];
const UNSET_HERE: Variable = { text: undefined, marks: HOST_DEPENDENT };
/** The shell sets these itself when they are due, and takes no value for them from the host. */
const NEVER_INHERITED = /^(?:OPTARG|REPLY|MAPFILE|BASH_REMATCH|FUNCNAME|_)$/;
const USER_NAME: Marks = { ...CHOICE_DEPENDENT, ...MADE_UP };

/** Sets the variables that a new shell has. */
export function startVariables({ variables, sandbox }: Shell): void {
  for (const [name, text] of Object.entries(ENVIRONMENT)) {
    variables.set(name, { text, marks: name === "USER" || name === "LOGNAME" ? USER_NAME : MADE_UP, attributes: "x" });
  }
  variables.set("IFS", { text: " \t\n" });
  variables.set("OPTIND", { text: "1" });
  variables.set("PS4", { text: "+ " });
  variables.set("PWD", madeUp(sandbox.files.cwd, "x"));
}

/** For any other name, and for `$`. */
export function hostVariable({ scope, budget }: Shell, name: string): Variable | undefined {
  const known = IN_ANY_SHELL.get(name) ?? (scope.isBash ? IN_BASH.get(name) : undefined);
  if (known) return known;
  if (scope.isBash && name === "BASH_VERSINFO") {
    const values = BASH_VERSINFO.map((text) => ({ text }));
    return { ...UNSET_HERE, elements: Elements.of(values, budget), attributes: "ar" };
  }
  // A name in capitals may come from a real host's environment.
  return /^[A-Z_][A-Z\d_]*$/.test(name) && !NEVER_INHERITED.test(name) ? UNSET_HERE : undefined;
}
