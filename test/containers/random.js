/** Seeded choices. */
export function randomOf(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b9);
  const below = (count) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) % count;
  };
  return { below, pick: (items) => items[below(items.length)], oneIn: (count) => below(count) === 0 };
}

const BYTES = [..."\0\0  \t\n/\\.;:01789+-ax\x7f\x80\xd5\xff"];

/** Text with one byte changed, put in or taken out, mostly near the part that is in use. */
export function nudged(text, { below, pick, oneIn }) {
  const at = below((oneIn(4) ? text : text.replace(/\0+$/, "")).length + 1);
  const byte = oneIn(5) ? String.fromCharCode(below(256)) : pick(BYTES);
  const [put, taken] = pick([
    [byte, 1],
    [byte, 1],
    [byte, 0],
    ["", 1],
  ]);
  return text.slice(0, at) + put + text.slice(at + taken);
}

/** Names that meet those of the sound archives, or that a tool may rewrite. */
export const NAMES = [
  ...["a", "b", "d", "d/c", "l", "h", "z", "d/", "a/", "l/", "l/x", "a/x", "d/c/", "e/f/g", "./a", "d//c", "d/./c"],
  ...["", ".", "./", "..", "a/.", "d/.", "d/..", "d/../a", "e/../a", "/a", "d\\c", "d\\", "c:a", "A", "a ", " a"],
  ...["a;1", "a;", "d;1/c", ";1", "a\0x", "a\x01", "a\xff", "\xd5", "caf\xc3\xa9", "caf\x82", "TRAILER!!!"],
];

export function fitted(text, width, filler = "\0") {
  return text.padEnd(width, filler).slice(0, width);
}

export function padded(text, multiple, filler = "\0") {
  return text + filler.repeat((multiple - (text.length % multiple)) % multiple);
}
