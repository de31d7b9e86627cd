import type { ByteString } from "../core/bytes.js";

/**
 * Stands, in a value, for text that is known only at run time. Being an ordinary character, it keeps its place through
 * every expansion, pipe and path, so `"$HOME/.tool/$version"` stays known as far as it can be. Reports show it as `*`.
 */
export const WILDCARD = "\x1a";

/** A wildcard that is never empty and holds no slash, such as a number or what `uname` prints. */
export const SOME_NAME = `${WILDCARD}\x1d`;
/** What the star of a pattern matches: each name in a folder. */
export const EVERY_NAME = `${WILDCARD}\x1c`;
/** What the user answers to a prompt. */
export const ANSWER = `${WILDCARD}\x1e`;
/** A variable that is a part of a path, and that is empty here though it was hardly meant to be. */
export const LEFT_EMPTY = `${WILDCARD}\x1f`;

export function isWild(text: ByteString): boolean {
  return text.includes(WILDCARD);
}

/** The text with plain wildcards, of which nothing more is known. */
export function loosened(text: ByteString): ByteString {
  return isWild(text) ? text.replace(/(?:\x1a[\x1c-\x1f]*)+/g, WILDCARD) : text;
}

/** Whether nothing at all is known of the text. */
export function isBlank(text: ByteString): boolean {
  return /^(?:\x1a[\x1e\x1f]?)+$/.test(text);
}

/** Whether a path could lead anywhere, since its first folder is not known. */
export function startsAnywhere(path: ByteString): boolean {
  return path[0] === WILDCARD && /^(?:\x1a[\x1e\x1f]?)+(?:\/|$)/.test(path);
}

export function withStars(text: ByteString): ByteString {
  if (!isWild(text)) return text;
  return loosened(text[0] === "/" && startsAnywhere(text.slice(1)) ? text.slice(1) : text).replaceAll(WILDCARD, "*");
}

/** Two shapes cannot be one text if their known beginnings or ends differ. */
export function mayAgree(one: ByteString, other: ByteString): boolean {
  const [a, b] = [loosened(one), loosened(other)];
  const fits = (shape: ByteString, text: ByteString): boolean => {
    const known = shape.split(WILDCARD);
    return (
      text.startsWith(known[0] as string) &&
      text.endsWith(known.at(-1) as string) &&
      known.every((part) => text.includes(part))
    );
  };
  if (!isWild(a) || !isWild(b)) return isWild(a) ? fits(a, b) : isWild(b) ? fits(b, a) : a === b;
  const [left, right] = [a.split(WILDCARD), b.split(WILDCARD)];
  const [starts, ends] = [0, -1].map((place) =>
    [left.at(place) ?? "", right.at(place) ?? ""].sort((x, y) => x.length - y.length),
  );
  return Boolean(starts?.[1]?.startsWith(starts[0] as string) && ends?.[1]?.endsWith(ends[0] as string));
}
