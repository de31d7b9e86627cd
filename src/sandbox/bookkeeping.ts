import type { ByteString } from "../core/bytes.js";
import { PROCESS_ID } from "./host.js";

/** The names under which archivers note, in the working folder, how far the unpacking of a set has come. */
const BOOKKEEPING = new RegExp(
  `^(?:${[
    String.raw`(?:ark|kit)\d+isdone`,
    String.raw`s\d_seq_\.tmp`,
    String.raw`\._(?:seq|temp)_`,
    String.raw`_?shar\d?_?\w{0,3}_?(?:seq|wnt|tmp|cmp)_\.tmp`,
    String.raw`_shar[a-z]{3}\.+tmp`,
    String.raw`_sh\d+(?:/.*)?`,
  ].join("|")})$`,
  "s",
);

/** `path` is relative to the working folder. */
export function isBookkeeping(path: ByteString): boolean {
  return BOOKKEEPING.test(path);
}

/** What an old `touch` makes when it takes a date for a name. */
const MISREAD_DATE = /^\d{8,14}(?:\.\d\d?)?$/;

/** True of a name, or a pattern for names, that only this run would use, so that removing it harms nobody. */
export function isTemporaryName(path: ByteString): boolean {
  if (path.includes(String(PROCESS_ID)) || MISREAD_DATE.test(path)) return true;
  return isBookkeeping(path.replace(/\[[\d-]{1,12}\]|[*?]/g, "1"));
}
