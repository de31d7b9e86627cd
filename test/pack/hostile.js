import fc from "fast-check";

const latin1 = (text) => Buffer.from(text).toString("latin1");
const joined = (pieces, options) => fc.array(pieces, options).map((parts) => parts.join(""));
const bytes = (options) => fc.uint8Array(options).map((array) => Buffer.from(array).toString("latin1"));

/** Awkward for a script, but honest to a reader: `audit` has nothing to say about these. */
const AWKWARD = [
  ..." '\"\\$`*?[]{}()<>|&;#~!%=^,-.",
  ...["a", "b", "x.c", "$(echo x)", "${HOME}", "%s", "\\n", "SHAR_EOF", "From ", "exit 0", "\xe9", "\xff"],
  latin1("\u65e5\u672c"),
  "w".repeat(50),
];
const CONTROLS = ["\n", "\r", "\t", "\x01", "\x1b[2J", "\x7f", "\x81", "\x88", "\nexit 0\n", "\xfe".repeat(50)];

/** The policy reads a backslash as Windows would, so it withholds what would then be absolute or climb. */
const isAllowed = (name) => name !== "." && !/^\\|(?:^|\\)\.\.(?:\\|$)/.test(name);

const nameFrom = (pieces) => joined(fc.constantFrom(...pieces), { minLength: 1, maxLength: 4 }).filter(isAllowed);

export const awkwardNames = nameFrom(AWKWARD);
export const anyNames = nameFrom([...AWKWARD, ...CONTROLS, "-", "-rf", "\n"]);

const PLAIN_LINES = ["", "SHAR_EOF", "X", "From me", ">From me", ".", "exit 0", "$(exit 9) `x` \\", "\tend", "===="];
const ROUGH_LINES = ["blank ", "tab\t", "cr\r", "\0", "\f", "\xe9", "y".repeat(998)];
const textOf = (lines) =>
  joined(
    fc.constantFrom(...lines).map((line) => `${line}\n`),
    { maxLength: 30 },
  );

const contents = fc.oneof(
  textOf([...PLAIN_LINES, "y".repeat(997)]),
  textOf([...PLAIN_LINES, ...ROUGH_LINES]),
  textOf(PLAIN_LINES).map((text) => `${text}no line feed`),
  bytes({ maxLength: 60 }),
  bytes({ minLength: 3000, maxLength: 12_000, size: "max" }),
);

const mtime = fc.integer({ min: 0, max: 2 ** 31 - 1 });
const file = fc.record({ content: contents, mode: fc.constantFrom(0o644, 0o755, 0o600, 0o444, 0o500), mtime });
const folder = fc.record({ content: fc.constant(""), mode: fc.constantFrom(0o755, 0o700, 0o555), mtime });

/** Trees in the form that `writeTree` takes, up to three folders deep. */
export function trees(names, depth = 2) {
  const plain = file.map((attributes) => ({ "": attributes }));
  const nested = () =>
    fc.tuple(folder, trees(names, depth - 1)).map(([own, held]) => ({ "/": own, ...prefixed("/", held) }));
  const child = depth === 0 ? plain : fc.oneof(plain, plain, nested());
  return fc
    .uniqueArray(fc.tuple(names, child), { selector: ([name]) => name, minLength: depth === 2 ? 3 : 0, maxLength: 5 })
    .map((children) => Object.assign({}, ...children.map(([name, entries]) => prefixed(name, entries))));
}

function prefixed(prefix, tree) {
  return Object.fromEntries(Object.entries(tree).map(([path, attributes]) => [prefix + path, attributes]));
}
