import type { ByteString } from "../../../core/bytes.js";
import { escapeByte } from "./escapes.js";

/** Quotes text as bash's `printf %q` does in the C locale. */
export function backslashQuote(text: ByteString): ByteString {
  if (text === "") return "''";
  if (/[^ -~]/.test(text)) return dollarQuote(text);
  return text.replace(/[ !"$&'()*,;<>?[\\\]^`{|}]|^#|(?<=^|[:=])~/g, "\\$&");
}

/** The form `$'...'`, which bash uses for text with a byte that does not print. */
export function dollarQuote(text: ByteString): ByteString {
  const escaped = (char: string): string => (char === "\x1b" ? "\\E" : escapeByte(char));
  return `$'${text.replace(/[\\']/g, "\\$&").replace(/[^ -~]/g, escaped)}'`;
}
