import type { ByteString } from "../core/bytes.js";
import type { Sandbox } from "../sandbox/sandbox.js";

/** Follows what an installer unpacks, so that its members are the payload as it stood before anything ran. */
export class PayloadWatch {
  constructor(readonly sandbox: Sandbox) {}

  /** The script tries to run a member or a program that is not simulated. Gives true if the real path ends here. */
  beforeRun(_words: readonly ByteString[], _isMember: boolean): boolean {
    return false;
  }

  /** The script is about to remove the resolved `path` with all that it holds. */
  beforeRemove(_path: ByteString): void {}

  /** Call after the last part, before members are collected. */
  finish(): void {}
}
