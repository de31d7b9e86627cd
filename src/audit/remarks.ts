import { type ByteString, quote } from "../core/bytes.js";
import type { EffectKind } from "../core/effects.js";
import type { FindingCode } from "../core/findings.js";
import type { Deed, Fact, Limit } from "../sandbox/facts.js";
import type { Remark, RemarkCases, RemarkKind } from "../sandbox/remarks.js";
import { WILDCARD } from "../sandbox/wildcard.js";
import type { Danger } from "./words.js";

// What each remark of an interpreter comes to. For sh the analysis records a command's effects as facts of their own, so
// a remark is only a sentence. For DCL there is no such analysis, so its remarks also give the effect or the gap.

type Judged = string | readonly [message: string, outcome: Deed | Limit];
type Judge = (...words: ByteString[]) => Judged;

const does = (effect: EffectKind, target: ByteString, text?: ByteString): Deed => ({
  kind: "deed",
  effect,
  target: target || WILDCARD,
  text,
});
const skips = (subject: ByteString, reason = "which is not simulated"): Limit => ({
  kind: "not-followed",
  subject,
  reason,
});
const OF_HOST = "which depends on the host";
const IN_TPU = skips("its TPU program", "which does more than unpack");

const CODES: Readonly<Record<RemarkKind, FindingCode>> = {
  unsupported: "not-simulated",
  unresolved: "unresolved-command",
  wholesale: "sweep",
  redefinition: "changes-commands",
  background: "background-job",
  remote: "network",
  "control-sequence": "terminal-control",
  "odd-name": "deceptive-name",
  "login-file": "startup-file",
  "editor-action": "unpacker-effect",
};

const JUDGES: { readonly [Kind in RemarkKind]: Readonly<Record<RemarkCases[Kind], Judge>> } = {
  unsupported: {
    "form-of-program": (name, reason) => `It runs ${quote(name)}, but ${reason}.`,
    syntax: (word) => `It uses ${quote(word)}, which is not simulated.`,
    variable: (name) => `It sets ${name}, which is not simulated.`,
    "other-shell": (name) => `It hands commands to another shell, ${quote(name)}.`,
    "odd-environment": () => "It puts what is no variable into the environment.",
    "unknown-archive": (program) => `It gives ${program} an archive that could not be simulated.`,
    "waiting-loop": () => "It waits in a loop for something that only a real host gives.",
    "gave-up": (cause) => `Its files could not be worked out from here on (${cause}).`,
    "step-limit": () => "The script could not be followed within the limit on steps; --max-steps raises it.",
    "runs-into-payload": () => "It runs on into its payload, which a shell reads as commands.",
    "dcl-program": (name, verb, rest) => [
      `It runs ${quote(name)}, which is not simulated.`,
      verb === "@" ? skips(name, "a command procedure of the host") : does("unknown", name, rest),
    ],
    "dcl-form": (command) => [`It uses a form of ${quote(command)} that is not simulated.`, skips(command)],
    "dcl-qualifier": (name) => [`The qualifier ${quote(name)} is not simulated.`, skips(name)],
    "dcl-subroutine-output": () => [
      "It sends the output of a subroutine to a file, which is not simulated.",
      skips("CALL/OUTPUT"),
    ],
    "dcl-stop": (rest) => ["It stops another process or a queue.", does("system", `STOP${rest}`)],
    "dcl-privileges": () => ["It changes the privileges of the process.", does("privilege", "F$SETPRV")],
    "dcl-file-description": () => ["Its file description names a file of its own.", skips("a file description")],
    "dcl-hidden-tpu": () => [
      "It runs a TPU program that the archive does not show.",
      skips("a TPU program", "which the archive does not show"),
    ],
  },
  unresolved: {
    command: () => "Which command this runs depends on the host.",
    operand: () => "What it acts on depends on the host, and may lie outside its folder.",
    "in-arithmetic": () => "A shell may run a command hidden in this arithmetic.",
    "in-substitution": (text) => `Some shell may run the command in ${quote(text)}.`,
    "dcl-command": () => ["The command that it runs depends on the host.", skips("a command", OF_HOST)],
    "dcl-long-command": () => ["A command is too long for DCL.", skips("a command", "which is too long")],
    "dcl-file": () => ["The name of a file that it uses depends on the host.", skips("a file's name", OF_HOST)],
    "dcl-label": () => ["The label that it jumps to depends on the host.", skips("a jump", OF_HOST)],
  },
  wholesale: {
    find: () => "It has find act on files that the archive may not have made.",
    "whole-folder": (program) => `It runs ${program} on its whole folder, whatever that holds.`,
    "dcl-pattern": (verb, pattern) => [`It ${verb} whatever matches ${quote(pattern)}.`, toFile(verb, pattern)],
    "dcl-other-file": (verb, name) => [`It ${verb} ${quote(name)}, which it did not make.`, toFile(verb, name)],
  },
  redefinition: {
    function: (name) => `It defines a function that replaces ${quote(name)}.`,
    alias: () => "It runs 'alias', which changes what commands mean.",
    "bound-name": () => "It binds a name to another program.",
    "dcl-verb": (name, meaning) => `It makes the command ${quote(name)} mean ${quote(meaning)}.`,
    "dcl-command-table": () => "It adds verbs to DCL, or replaces them.",
    "dcl-logical-name": (name, meaning) => `It makes the logical name ${quote(name)} mean ${quote(meaning)}.`,
    "dcl-system-name": (name) => `It redefines the logical name ${quote(name)}.`,
    "dcl-deassign": () => "It removes a logical name.",
    "dcl-protection": () => "It changes the protection of all files made later.",
  },
  background: {
    job: () => "It starts a job in the background.",
    "dcl-job": (verb, file, rest) => [`It starts another process or a job, with ${verb}.`, does("service", file, rest)],
    "dcl-spawn": () => [
      "It starts another process or a job, with SPAWN.",
      skips("SPAWN", "which starts another process"),
    ],
  },
  remote: {
    "dcl-node": (name) => [`It reaches another node through ${quote(name)}.`, does("upload", name)],
    "dcl-program": (verb, address, rest) => [
      `It uses the network or sends mail, with ${verb}.`,
      does("upload", address, rest),
    ],
    "dcl-login": (node) => ["It logs in to another node.", does("upload", node)],
  },
  "control-sequence": { printed: () => "It sends control sequences to the terminal." },
  "odd-name": {
    "dcl-file": (name) => `${quote(name)} is not a plain file name.`,
    "dcl-folder": (name) => `${quote(name)} is not a plain folder name.`,
  },
  "login-file": {
    "dcl-written": (name) => `It writes ${quote(name)}, which VMS runs at each login if it is in the home folder.`,
  },
  "editor-action": {
    "tpu-built-in": (action, name) => [`Its TPU program ${action}, with ${name}.`, IN_TPU],
    "tpu-unknown-word": (word) => [`Its TPU program uses ${quote(word)}, which no unpacker needs.`, IN_TPU],
    "tpu-file": (verb, name?: ByteString) => [
      `Its TPU program ${verb} ${name === undefined ? "a file other than the one that it was given" : quote(name)}.`,
      IN_TPU,
    ],
  },
};

function toFile(verb: string, name: ByteString): Deed {
  if (verb === "changes") return { ...does("write", name), how: ["mode"] };
  return { ...does("remove", name), how: verb === "moves" ? ["move"] : undefined };
}

function judged({ kind, what, words }: Remark): Judged {
  return (JUDGES[kind] as Readonly<Record<Remark["what"], Judge>>)[what](...words);
}

export function judgeRemark(remark: Remark): Danger {
  const result = judged(remark);
  return [CODES[remark.kind], typeof result === "string" ? result : result[0]];
}

/** For a remark that stands for an effect, or for something that was not followed, that. Any other fact is given back. */
export function outcomeOf(fact: Fact): Fact {
  const result = "what" in fact ? judged(fact) : "";
  return typeof result === "string" ? fact : result[1];
}
