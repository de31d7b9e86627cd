import type { Builtin } from "./builtin.js";
import { cd, umask } from "./environment.js";
import { command, dot, evaluate, exec, hash, subshell, trap, type } from "./evaluation.js";
import { exit, kill, leaveLoop } from "./flow.js";
import { declare, getopts, set, shift, unset } from "./parameters.js";
import { read } from "./read.js";

/** Assignments in front of these outlast the command. */
export const SPECIAL_BUILTINS: ReadonlyMap<string, Builtin> = new Map(
  Object.entries<Builtin>({
    ":": () => 0,
    ".": dot,
    break: leaveLoop,
    continue: leaveLoop,
    eval: evaluate,
    exec,
    exit,
    export: declare,
    readonly: declare,
    return: exit,
    set,
    shift,
    trap,
    unset,
  }),
);

export const BUILTINS: ReadonlyMap<string, Builtin> = new Map([
  ...SPECIAL_BUILTINS,
  ...Object.entries<Builtin>({
    bash: subshell,
    cd,
    chdir: cd,
    command,
    dash: subshell,
    getopts,
    hash,
    kill,
    ksh: subshell,
    local: declare,
    read,
    sh: subshell,
    source: dot,
    type,
    umask,
    wait: () => 0,
  }),
]);
