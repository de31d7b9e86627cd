import type { ByteString } from "../core/bytes.js";

/** A long name goes on over several lines, each well below the 998 bytes that mail allows. */
const WRAP_AT = 400;

/** A quote, a line feed, printable ASCII, or other bytes; runs are short enough to wrap between. */
const RUNS = /'|\n|[ -&(-~]{1,200}|[^\n -~]{1,50}/g;

/** One shell word, written in printable ASCII, that expands to exactly `path` and cannot be taken for an option. */
export function pathWord(path: ByteString): string {
  let word = "";
  let lineStart = 0;
  for (const [run] of (path.startsWith("-") ? `./${path}` : path).matchAll(RUNS)) {
    if (word.length - lineStart > WRAP_AT) {
      word += "\\\n";
      lineStart = word.length;
    }
    word += quoted(run);
  }
  return word;
}

function quoted(run: ByteString): string {
  if (run === "'") return "\\'";
  // A command substitution would drop it. The prologue sets `nl`.
  if (run === "\n") return '"$nl"';
  if (/^[ -~]/.test(run)) return `'${run}'`;
  const escapes = Array.from(run, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`);
  return `"$(printf '${escapes.join("")}')"`;
}
