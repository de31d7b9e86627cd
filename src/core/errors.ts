export type ErrorCode = "usage" | "unreadable" | "no-archive" | "flattened" | "encrypted" | "limit" | "write-failed";

/** The work was not done and nothing was written. The message is one sentence that names the cause. */
export class SafesharError extends Error {
  override readonly name = "SafesharError";

  constructor(
    readonly code: ErrorCode,
    message: string,
  ) {
    super(message);
  }
}
