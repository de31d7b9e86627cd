/** How many characters, from the start of a line on, make up its hash. */
const WINDOW = 100;
const BASE = 37;
const END_OF_FILE = "\uffff";

/**
 * The `primaryLocationLineHash` of some lines of a file, as GitHub's upload action computes it: a polynomial over
 * the next hundred characters that are no blanks or tabs, modulo 2^64, and the count of lines so far with that value.
 * It reads no further than it must. A line that the file does not have gets no hash.
 */
export function lineHashes(pieces: Iterable<Uint8Array>, lines: ReadonlySet<number>): Map<number, string> {
  const hashes = new Map<number, string>();
  const counts = new Map<string, number>();
  let line = 0;
  for (const window of windowsOf(pieces)) {
    const hash = polynomial(window);
    const count = (counts.get(hash) ?? 0) + 1;
    counts.set(hash, count);
    if (lines.has(++line)) hashes.set(line, `${hash}:${count}`);
    if (hashes.size === lines.size) break;
  }
  return hashes;
}

/** For each line in turn, the characters that are hashed. */
function* windowsOf(pieces: Iterable<Uint8Array>): Generator<string> {
  let text = "";
  let atLineStart = true;
  for (const more of significantText(pieces)) {
    text += more;
    let at = 0;
    while (text.length - at >= WINDOW) {
      if (atLineStart) yield text.slice(at, at + WINDOW);
      const next = text.indexOf("\n", at) + 1;
      atLineStart = next > 0;
      at = next || text.length;
    }
    text = text.slice(at);
  }
}

/** The file as UTF-8, without blanks and tabs, with one kind of line end, and padded to fill the last window. */
function* significantText(pieces: Iterable<Uint8Array>): Generator<string> {
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  let afterReturn = false;
  for (const piece of pieces) {
    const text = decoder.decode(piece, { stream: true });
    yield (afterReturn && text[0] === "\n" ? text.slice(1) : text).replace(/\r\n?/g, "\n").replace(/[ \t]+/g, "");
    if (text !== "") afterReturn = text.endsWith("\r");
  }
  yield decoder.decode() + END_OF_FILE.padEnd(WINDOW, "\0");
}

/** In two halves, since a BigInt for every character would be slow. */
function polynomial(window: string): string {
  let high = 0;
  let low = 0;
  for (let at = 0; at < WINDOW; at++) {
    const sum = low * BASE + window.charCodeAt(at);
    low = sum >>> 0;
    high = (high * BASE + Math.floor(sum / 2 ** 32)) >>> 0;
  }
  return high === 0 ? low.toString(16) : high.toString(16) + low.toString(16).padStart(8, "0");
}
