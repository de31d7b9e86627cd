import type { ByteString } from "../../core/bytes.js";

/**
 * Stands in a command wherever a value that depends on the host was substituted.
 * It lies beyond Latin-1, so no archive can spell it.
 */
export const DOUBT = "\u0100";

export function withoutDoubt(text: ByteString): ByteString {
  return text.replaceAll(DOUBT, "");
}

/** The offset of the first `character` outside double quotes, or -1. */
export function findUnquoted(text: ByteString, character: string): number {
  if (!text.includes(character)) return -1;
  let quoted = false;
  for (let at = 0; at < text.length; at++) {
    if (text[at] === '"') quoted = !quoted;
    else if (!quoted && text[at] === character) return at;
  }
  return -1;
}

export function withoutComment(text: ByteString): ByteString {
  const comment = findUnquoted(text, "!");
  return (comment < 0 ? text : text.slice(0, comment)).trim();
}

export function splitLabel(text: ByteString): { label: ByteString | undefined; text: ByteString } {
  const match = /^([\w$]+):(?![=:])/.exec(text);
  return { label: match?.[1]?.toUpperCase(), text: match ? text.slice(match[0].length).trim() : text };
}

/** Only ASCII letters change: the upper case of some other Latin-1 letters lies outside Latin-1. */
export function upperCase(text: ByteString): ByteString {
  return /[^\0-\x7f]/.test(text) ? text.replace(/[a-z]+/g, (run) => run.toUpperCase()) : text.toUpperCase();
}

export function lowerCase(text: ByteString): ByteString {
  return text.replace(/[A-Z]+/g, (run) => run.toLowerCase());
}

/** Drops the quotes of a parameter, and passes what stood outside them through `outside`. */
export function unquote(text: ByteString, outside = (run: ByteString) => run): ByteString {
  if (!text.includes('"')) return outside(text);
  const runs = text.split('"');
  const isDoubled = (index: number) => index > 0 && index < runs.length - 1 && runs[index] === "";
  return runs.map((run, index) => (index % 2 ? run : isDoubled(index) ? '"' : outside(run))).join("");
}
