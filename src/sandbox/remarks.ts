import type { ByteString } from "../core/bytes.js";

/** The things that an interpreter may remark, by kind. `audit/remarks.ts` says what the `words` of each one are. */
export interface RemarkCases {
  /** A program, an option or a piece of syntax is not simulated. */
  unsupported:
    | "form-of-program"
    | "syntax"
    | "variable"
    | "other-shell"
    | "odd-environment"
    | "unknown-archive"
    | "waiting-loop"
    | "gave-up"
    | "step-limit"
    | "runs-into-payload"
    | "dcl-program"
    | "dcl-form"
    | "dcl-qualifier"
    | "dcl-subroutine-output"
    | "dcl-stop"
    | "dcl-privileges"
    | "dcl-file-description"
    | "dcl-hidden-tpu";
  /** What a command is, or what it acts on, could not be worked out. */
  unresolved:
    | "command"
    | "operand"
    | "in-arithmetic"
    | "in-substitution"
    | "dcl-command"
    | "dcl-long-command"
    | "dcl-file"
    | "dcl-label";
  /** A command acts on whatever a folder holds or a pattern matches. */
  wholesale: "find" | "whole-folder" | "dcl-pattern" | "dcl-other-file";
  /** A name that later commands use is given another meaning. */
  redefinition:
    | "function"
    | "alias"
    | "bound-name"
    | "dcl-verb"
    | "dcl-command-table"
    | "dcl-logical-name"
    | "dcl-system-name"
    | "dcl-deassign"
    | "dcl-protection";
  background: "job" | "dcl-job" | "dcl-spawn";
  /** Another machine is reached. */
  remote: "dcl-node" | "dcl-program" | "dcl-login";
  "control-sequence": "printed";
  /** A name that cannot be a plain file's or a plain folder's. */
  "odd-name": "dcl-file" | "dcl-folder";
  /** A file that the system runs when its user logs in. */
  "login-file": "dcl-written";
  /** An editor program that is embedded in the script does more than decode. */
  "editor-action": "tpu-built-in" | "tpu-unknown-word" | "tpu-file";
}

export type RemarkKind = keyof RemarkCases;

/** Something that a script did, which no other kind of fact describes. */
export interface Remark {
  readonly kind: RemarkKind;
  readonly what: RemarkCases[RemarkKind];
  readonly words: readonly ByteString[];
  readonly path?: ByteString | undefined;
}

export function remark<Kind extends RemarkKind>(kind: Kind, what: RemarkCases[Kind], ...words: ByteString[]): Remark {
  return { kind, what, words };
}
