import type { Limits } from "./limits.js";
import type { OnProgress } from "./progress.js";

export const SYSTEMS = ["debian", "ubuntu", "fedora", "alpine", "arch", "macos"] as const;
export const PROCESSORS = ["x86_64", "arm64"] as const;

export type HostName = `${(typeof SYSTEMS)[number]}/${(typeof PROCESSORS)[number]}`;

/** A file that the user already has, which stands for what a URL gives. */
export interface GivenDownload {
  readonly url: string;
  readonly bytes: Uint8Array;
}

export interface InspectOptions {
  readonly limits?: Limits | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Called as a large input is read. */
  readonly onProgress?: OnProgress | undefined;
  /** Take a plain script, one that unpacks nothing, as a valid input, as `audit` does. */
  readonly scripts?: boolean | undefined;
  /** False leaves `effects` empty, and does not follow an installer's start-up script. */
  readonly effects?: boolean | undefined;
  /** Also say which parts are present and what each installer is, as `info` does. */
  readonly describe?: boolean | undefined;
  /** Record each simulated command. */
  readonly trace?: boolean | undefined;
  /** Undo damage from transport, where the archive's own check then passes. */
  readonly repair?: boolean | undefined;
  /** Recover approximate members from a copy whose white space was collapsed. */
  readonly salvage?: boolean | undefined;
  /** Apply the inputs that are patches to the members of the others. */
  readonly applyPatches?: boolean | undefined;
  /** Also open members that are archives themselves. */
  readonly nested?: boolean | undefined;
  /** Give VMS names in lower case. */
  readonly lowercase?: boolean | undefined;
  /** Keep the `;3` of VMS names. */
  readonly keepVersions?: boolean | undefined;
  /** Interpret as if the script were run with these arguments, such as `-c`. Without it, effects are sought for any. */
  readonly scriptArguments?: readonly string[] | undefined;
  /** Variables that are set for the script whose effects are sought. */
  readonly environment?: Readonly<Record<string, string>> | undefined;
  /** Seek the effects on this kind of machine only. */
  readonly host?: HostName | undefined;
  /** Scripts to follow where their URLs are downloaded and run. */
  readonly downloads?: readonly GivenDownload[] | undefined;
}
