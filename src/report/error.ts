import type { ErrorCode } from "../core/errors.js";
import { toJson } from "./escape.js";

/** Why a command was not done. `internal` is a fault of safeshar's own. */
export interface Failure {
  readonly code: ErrorCode | "internal";
  readonly message: string;
  readonly limit?: string | undefined;
}

/** What stands in place of a JSON report on exit status 2; schema/error.schema.json describes it. */
export function errorJson(command: string | undefined, { code, message, limit }: Failure): string {
  return toJson({ schemaVersion: 1, command, ok: false, error: { code, message, limit } });
}
