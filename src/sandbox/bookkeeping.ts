import type { ByteString } from "../core/bytes.js";
import { PROCESS_ID } from "./host.js";

/** The names under which archivers note, in the working folder, how far the unpacking of a set has come. */
const BOOKKEEPING = new RegExp(
  `^(?:${[
    String.raw`(?:ark|kit)\d+isdone`,
    String.raw`s\d_seq_\.tmp`,
    String.raw`\._(?:seq|temp)_`,
    String.raw`_?shar\d?_?\w{0,3}_?(?:seq|wnt|tmp|cmp)_\.tmp`,
    String.raw`_sh\d+(?:/.*)?`,
  ].join("|")})$`,
  "s",
);

/** `path` is relative to the working folder. */
export function isBookkeeping(path: ByteString): boolean {
  return BOOKKEEPING.test(path);
}

/** True of a name that only this run would use, so that removing it harms nobody. */
export function isTemporaryName(path: ByteString): boolean {
  return path.includes(String(PROCESS_ID)) || isBookkeeping(path);
}
