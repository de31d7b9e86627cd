import type { ByteString } from "../../../core/bytes.js";
import { FileError } from "../../../sandbox/nodes.js";
import { type Call, Unsupported } from "../../call.js";

/** Acts on each operand, reporting a failure and going on, as the real programs do. Gives the worst status. */
export function forEachOperand(
  call: Call,
  operands: readonly ByteString[],
  action: (operand: ByteString) => unknown,
  silent = false,
): number {
  if (operands.length === 0) return call.fail("missing operand");
  let status = 0;
  for (const operand of operands) {
    call.budget.step(0.5);
    try {
      const result = action(operand);
      if (typeof result === "number") status = Math.max(status, result);
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      status = Math.max(status, silent ? 1 : call.fail(error.message));
    }
  }
  return status;
}

/** For a program that opens a folder like a file, and then prints something before it fails, or does not fail. */
export function refuseFolders({ files }: Call, paths: readonly ByteString[]): void {
  if (paths.some((path) => path !== "-" && files.stat(path)?.type === "directory")) {
    throw new Unsupported("reading a folder as a file");
  }
}
