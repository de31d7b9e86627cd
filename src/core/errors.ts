export type ErrorCode = "usage" | "unreadable" | "no-archive" | "flattened" | "encrypted" | "limit" | "write-failed";

export type LimitName =
  "inputBytes" | "outputBytes" | "memoryBytes" | "files" | "steps" | "nesting" | "layers" | "nameLength";

/** The work was not done and nothing was written. The message is one sentence that names the cause. */
export class SafesharError extends Error {
  override readonly name = "SafesharError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    /** For the code `limit`, its name among the `limits`. Absent if no option can raise it. */
    readonly limit?: LimitName,
  ) {
    super(message);
  }
}
