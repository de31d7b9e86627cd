import type { ByteString } from "../../core/bytes.js";
import { MADE_UP, type Marks, unknownFrom } from "../../sandbox/marks.js";
import type { Shell } from "../shell.js";
import { setting } from "../variables/look-up.js";

// The fake host's locale is C, where a character is a byte. A script may choose another.

const NOT_ASCII = /[\x80-\xff]/;

function localeOf(shell: Shell): ByteString | undefined {
  return setting(shell, "LC_ALL") || setting(shell, "LC_CTYPE") || setting(shell, "LANG") || undefined;
}

export function isUtf8(shell: Shell): boolean {
  return shell.scope.isBash && /utf-?8/i.test(localeOf(shell) ?? "");
}

/** For counting and cutting. */
export function charactersOf(shell: Shell, text: ByteString): ByteString | ByteString[] {
  if (!NOT_ASCII.test(text) || !isUtf8(shell)) return text;
  shell.budget.scan(text.length * 16);
  return text.match(/[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|./gs) ?? [];
}

/** The marks of a result that turns on what the characters of `text` are. `knowsUtf8` if it allowed for them. */
export function localeMarks(shell: Shell, text: ByteString, knowsUtf8: boolean): Marks | undefined {
  if (!shell.scope.isBash || !NOT_ASCII.test(text)) return undefined;
  const locale = localeOf(shell);
  if (locale === "C" || locale === "POSIX") return undefined;
  return locale === undefined || knowsUtf8 ? MADE_UP : unknownFrom(locale, "that locale is not simulated");
}
