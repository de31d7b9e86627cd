import type { ByteString } from "../../core/bytes.js";
import { dollarQuote } from "../../utilities/support/text/shell-quote.js";
import type { Elements, Key } from "./elements.js";
import type { Variable } from "./variables.js";

// How bash writes values and variables so that it can read them back.

const UNPRINTABLE = /[^ -~]/;
const SPECIAL = /[ '"\\|&;()<>!{}*[?\]^$`]|^[~#]|[=:]~/;

export function singleQuote(text: ByteString): ByteString {
  if (UNPRINTABLE.test(text)) return dollarQuote(text);
  return text === "'" ? "\\'" : `'${text.replaceAll("'", "'\\''")}'`;
}

export function doubleQuote(text: ByteString): ByteString {
  return UNPRINTABLE.test(text) ? dollarQuote(text) : `"${text.replace(/["$`\\]/g, "\\$&")}"`;
}

export function quoteIfNeeded(text: ByteString, quote = singleQuote): ByteString {
  return UNPRINTABLE.test(text) || SPECIAL.test(text) ? quote(text) : text;
}

export function attributeLetters(variable: Variable | undefined): string {
  return [..."aAinrtxlu"].filter((letter) => variable?.attributes?.includes(letter)).join("");
}

export function quoteKey(key: Key): ByteString {
  return key === "@" ? '"@"' : quoteIfNeeded(String(key), doubleQuote);
}

export function listElements(elements: Elements): ByteString {
  const items = elements.keys().map((key) => `[${quoteKey(key)}]=${doubleQuote(elements.get(key)?.text ?? "")}`);
  return `(${items.join(" ")}${elements.isAssociative && items.length > 0 ? " " : ""})`;
}

/** The line of `declare -p`. */
export function declarationOf(name: string, variable: Variable): ByteString {
  const { text, elements, isUnassigned } = variable;
  const value =
    elements && !isUnassigned ? `=${listElements(elements)}` : text === undefined ? "" : `=${doubleQuote(text)}`;
  return `declare -${attributeLetters(variable) || "-"} ${name}${value}`;
}
