import { COLLECTION_CODES } from "./codes/collection.js";
import { DANGER_CODES } from "./codes/danger.js";
import type { CodeDefinition, Severity } from "./codes/definition.js";
import { INPUT_CODES } from "./codes/input.js";
import { INSTALLER_CODES } from "./codes/installer.js";
import { PACK_CODES } from "./codes/pack.js";
import { POLICY_CODES } from "./codes/policy.js";
import { SCRIPT_CODES } from "./codes/script.js";
import { VMS_CODES } from "./codes/vms.js";
import type { Effect, NotFollowed } from "./effects.js";
import type { Origin } from "./part.js";
import { placeOf } from "./place.js";

const TABLE = {
  ...DANGER_CODES,
  ...SCRIPT_CODES,
  ...VMS_CODES,
  ...INPUT_CODES,
  ...INSTALLER_CODES,
  ...POLICY_CODES,
  ...PACK_CODES,
  ...COLLECTION_CODES,
};

export type { Severity };
export type FindingCode = keyof typeof TABLE;
export const CODES: Readonly<Record<FindingCode, CodeDefinition>> = TABLE;

/** Every text field may hold archive text, and must be escaped before it is shown. */
export interface Finding {
  readonly code: FindingCode;
  readonly severity: Severity;
  /** One plain sentence. */
  readonly message: string;
  readonly input?: string | undefined;
  /** The line in the user's own file. */
  readonly line?: number | undefined;
  /** The text of that line, shortened. */
  readonly source?: string | undefined;
  /** The name of the member concerned. */
  readonly member?: string | undefined;
  /** For a danger that lies in what a member is, such as a link that leads outside: that member's name. */
  readonly about?: string | undefined;
  /** True if this is on a path that the simulated host did not take, though a real one might. */
  readonly conditional?: boolean | undefined;
  /** For a danger that only restates an effect, or something that was not followed: that one. */
  readonly cause?: Effect | NotFollowed | undefined;
}

export interface FindingDetails extends Omit<Finding, "code" | "severity" | "message"> {
  /** Fills in the input, the line and the source. */
  readonly origin?: Origin | undefined;
}

export function finding(code: FindingCode, message: string, { origin, ...details }: FindingDetails = {}): Finding {
  return { code, severity: CODES[code].severity, message, ...(origin && placeOf(origin)), ...details };
}
