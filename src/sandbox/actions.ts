import type { ByteString } from "../core/bytes.js";
import type { EffectKind, How } from "../core/effects.js";

/**
 * One thing that a program does, told without simulating it. The audit's table of programs gives these, and the
 * analysis carries them out. Paths are as the command wrote them, and `-` is standard input or output.
 */
export type Action =
  /**
   * Has an effect that no later command of the script can see. `text` is an unknown program's arguments, or the groups
   * that an account joins, with commas between them. `insecure` says that a check of certificates or signatures is off.
   */
  | {
      readonly does: "effect";
      readonly effect: EffectKind;
      readonly target: ByteString;
      readonly how?: readonly How[];
      readonly text?: ByteString;
      readonly insecure?: boolean;
    }
  /** Downloads into a file, or fills a folder. With no URL, it fetches again from wherever the folder came from. */
  | {
      readonly does: "fetch";
      readonly url?: ByteString;
      readonly to: ByteString;
      readonly isFolder?: boolean;
      readonly insecure?: boolean;
    }
  /** Writes a file whose content is not known, though it may be read `from` another. Without `how`, it replaces the file. */
  | { readonly does: "write"; readonly path: ByteString; readonly from?: ByteString; readonly how?: "append" | "edit" }
  | { readonly does: "make-folder" | "read"; readonly path: ByteString }
  | { readonly does: "remove"; readonly path: ByteString; readonly recursive?: boolean }
  /** `mode` is as chmod takes it: `755`, `u+s`. Without one, other attributes change. */
  | { readonly does: "set-mode"; readonly path: ByteString; readonly mode?: ByteString; readonly recursive?: boolean }
  | { readonly does: "set-owner"; readonly path: ByteString; readonly owner?: ByteString; readonly recursive?: boolean }
  /** `into` says that `to` must be a folder; otherwise it may be. A link leads to `from`. The copy gets `mode`. */
  | {
      readonly does: "copy" | "move" | "link";
      readonly from: ByteString;
      readonly to: ByteString;
      readonly into: boolean;
      readonly mode?: ByteString;
    }
  | { readonly does: "unpack"; readonly from: ByteString; readonly to: ByteString }
  /** Installs a package from a file, which may have been downloaded. An `effect` beside it names the package. */
  | { readonly does: "install"; readonly path: ByteString }
  /** Prints the digest of a file. */
  | { readonly does: "digest"; readonly path: ByteString }
  /** Fails unless a file matches a signature; or, with `isList`, unless the files that it lists match their digests. */
  | { readonly does: "verify"; readonly path: ByteString; readonly isList?: boolean }
  /** Prints a line, which may hold wildcards. */
  | { readonly does: "print"; readonly text: ByteString }
  /**
   * Runs another command, perhaps with `NAME=value` words in front. `later` is for a job that is scheduled. With
   * `keepsOnly`, the command inherits no variables but those: none from plain `sudo`, though all from `sudo -E`.
   */
  | {
      readonly does: "start";
      readonly words: readonly ByteString[];
      readonly root?: boolean;
      readonly later?: boolean;
      readonly keepsOnly?: readonly ByteString[];
    }
  /** Runs a program in another language than the shell's. */
  | { readonly does: "interpret"; readonly path: ByteString };

/** A command as the table sees it. Any of its texts may hold wildcards. */
export interface ProgramCall {
  /** Without any folder. */
  readonly name: ByteString;
  /** As the command wrote it. */
  readonly path: ByteString;
  readonly args: readonly ByteString[];
  /** The beginning of what a pipe or a file feeds it, if any does. */
  readonly input: ByteString | undefined;
}

/**
 * Gives no actions at all for a program that it knows nothing about, and an empty list for a command that only looks.
 * A form that it does not know has an `unknown` effect among its actions.
 */
export type ProgramTable = (call: ProgramCall) => readonly Action[] | undefined;
