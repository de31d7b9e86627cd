import { getSystemErrorMap } from "node:util";
import type { ByteString } from "../core/bytes.js";

/** The code of a failed system call, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Why a system call failed, in the system's words and without Node's prefix and path. */
export function causeOf(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return (errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1]) ?? message;
}

/** A path for `node:fs`, which would encode the high bytes of a string once more. */
export function systemPath(path: ByteString): string | Buffer {
  return /[^\0-\x7f]/.test(path) ? Buffer.from(path, "latin1") : path;
}

/** Repeats a read or a write for as long as a non-blocking pipe or terminal is not ready. */
export function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}
