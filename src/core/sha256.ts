/** In hexadecimal. `node:crypto` is slow to load, so it waits until a digest is wanted. */
export function sha256(bytes: Buffer): string {
  return process.getBuiltinModule("node:crypto").createHash("sha256").update(bytes).digest("hex");
}
