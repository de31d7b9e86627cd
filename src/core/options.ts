import type { Limits } from "./limits.js";

export interface InspectOptions {
  readonly limits?: Limits | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Record each simulated command. */
  readonly trace?: boolean | undefined;
  /** Undo damage from transport, where the archive's own check then passes. */
  readonly repair?: boolean | undefined;
  /** Recover approximate members from a copy whose white space was collapsed. */
  readonly salvage?: boolean | undefined;
  /** Also open members that are archives themselves. */
  readonly nested?: boolean | undefined;
  /** Give VMS names in lower case. */
  readonly lowercase?: boolean | undefined;
  /** Keep the `;3` of VMS names. */
  readonly keepVersions?: boolean | undefined;
  /** Interpret as if the script were run with these arguments, such as `-c`. */
  readonly scriptArguments?: readonly string[] | undefined;
}
