import type { ByteString } from "../../../core/bytes.js";
import { unknownFrom } from "../../../sandbox/marks.js";
import { type Call, Unsupported } from "../../call.js";

/** Runs an edit of files in place. If it cannot be simulated, their content is unknown, not merely unchanged. */
export function editing<Result>(call: Call, paths: readonly ByteString[], edit: () => Result): Result {
  const giveUp = (error: unknown): never => {
    if (!(error instanceof Unsupported)) throw error;
    for (const path of paths) {
      const node = call.files.stat(path);
      if (node?.type === "file" && node.origin) call.files.mark(node, unknownFrom(call.name, error.reason));
    }
    throw error;
  };
  try {
    const result = edit();
    return result instanceof Promise ? (result.catch(giveUp) as Result) : result;
  } catch (error) {
    return giveUp(error);
  }
}
