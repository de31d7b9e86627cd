import { fitted, NAMES, nudged, padded, randomOf } from "./random.js";

const WIDTHS = {
  ...{ name: 100, mode: 8, uid: 8, gid: 8, size: 12, mtime: 12, sum: 8, flag: 1, target: 100, magic: 8 },
  ...{ user: 32, group: 32, major: 8, minor: 8, prefix: 167 },
};
export const MAGICS = { ustar: "ustar\x0000", gnu: "ustar  \0", v7: "" };

export const octal = (value, width) => `${value.toString(8).padStart(width - 1, "0")}\0`;

/** A header and its data. Any field may be given as it is to be stored; `sum` is a function of the right value. */
export function tarRecord({ data = "", sum = (right) => `${octal(right, 7)} `, ...given }) {
  const fields = { ...usualFields(data), ...given, sum: " ".repeat(8) };
  const header = Object.entries(WIDTHS).reduce((text, [key, width]) => text + fitted(fields[key] ?? "", width), "");
  const right = Buffer.from(header, "latin1").reduce((total, byte) => total + byte, 0);
  return header.slice(0, 148) + fitted(sum(right), 8) + header.slice(156) + padded(data, 512);
}

function usualFields(data) {
  const numbers = { mode: octal(0o644, 8), uid: octal(0, 8), gid: octal(0, 8), mtime: octal(1e9, 12) };
  return { ...numbers, size: octal(data.length, 12), flag: "0", magic: MAGICS.ustar };
}

function paxData(pairs) {
  const line = (text) => `${text.length + `${text.length + `${text.length}`.length}`.length}${text}`;
  return pairs.map((pair) => line(` ${pair}\n`)).join("");
}

export const tarFrom = (records) => records.map(tarRecord).join("") + "\0".repeat(1024);

const pax = (pairs, flag = "x") => ({ name: "pax", flag, pairs });
const long = (flag, text) => ({ name: "././@LongLink", flag, data: `${text}\0`, magic: MAGICS.gnu });
/** Data that a tool which is out of step takes for an entry. */
const INNER = tarRecord({ name: "a", data: "inner\n" });
const STRETCHES = `${"x".repeat(512)}tail`;
const numbers = (...values) => values.map((value) => octal(value, 12)).join("");
const sparse = (...pairs) => pairs.map((pair) => `GNU.sparse.${pair}`);

const EXTENDED = [
  [],
  [],
  [pax(["path=long", "mtime=1.5"]), { name: "short", data: "pax\n" }],
  [pax(["size=1024"]), { name: "sized", data: INNER }],
  [pax(["linkpath=b"]), { name: "m", flag: "2", target: "a" }],
  [pax(["comment=c"], "g")],
  [long("L", "long"), { name: "short", data: "gnu\n" }],
  [long("K", "b"), { name: "m", flag: "2", target: "a" }],
  [{ name: "c", prefix: "e", magic: MAGICS.ustar, data: "prefix\n" }],
  ...[
    sparse("size=2052", "numblocks=2", "offset=512", "numbytes=512", "offset=2048", "numbytes=4"),
    sparse("size=2052", "numblocks=2", "name=holes", "map=512,512,2048,4"),
  ].map((pairs) => [pax(pairs), { name: "s", magic: MAGICS.ustar, data: STRETCHES }]),
  [
    pax(sparse("major=1", "minor=0", "name=holes", "realsize=2052")),
    { name: "s", magic: MAGICS.ustar, data: padded("2\n512\n512\n2048\n4\n", 512) + STRETCHES },
  ],
  [
    {
      ...{ name: "s", flag: "S", magic: MAGICS.gnu, data: STRETCHES },
      prefix: "\0".repeat(41) + fitted(numbers(512, 512, 2048, 4), 97) + numbers(2052),
    },
  ],
];

const SIZES = [0, 1, 6, 512, 513, 1024, 1536].flatMap((size) => {
  const digits = size.toString(8);
  const wide = `\x80${"\0".repeat(9)}${String.fromCharCode(size >> 8, size & 255)}`;
  return [octal(size, 12), octal(size, 12), wide, `\0${digits}`, ` ${digits} `, `\t${digits}`, `${digits} 1`];
});
const VALUES = {
  name: NAMES,
  target: NAMES,
  prefix: NAMES,
  size: [...SIZES, " ".repeat(12), "+B", "-1", "\xff".repeat(12)],
  mode: ["755", "0", "\x00755", "40755", "120777", "\x80\0\0\0\0\0\x01\xed", "        "],
  flag: [..."\x000001122557346ADIKLMNSVXgxZ"],
  magic: [...Object.values(MAGICS), "ustar", "ustar 00", "ustarx", "ustar\0 \0"],
};
const PAIRS = [
  ...["path", "linkpath", "GNU.sparse.name"].flatMap((key) => ["", "a", "d/", "z", "a\0x"].map((v) => `${key}=${v}`)),
  ...["", "0", "1", "512", "1024", "+0", "0x200", "1e3", " 0", "0 ", "-1"].map((value) => `size=${value}`),
  ...sparse("size=3", "realsize=3", "major=1", "major=0", "minor=1", "numblocks=1", "map=0,3", "offset=0"),
  ...["SCHILY.realsize=2", "SUN.holesdata= 0 2 4", "hdrcharset=BINARY", "mtime=x", "uid=x", " path=z", "=", "x"],
];

export function soundTar({ pick, below }) {
  const magic = pick(Object.values(MAGICS));
  const groups = [
    [{ name: "a", data: "first\n" }],
    [{ name: "d/", flag: "5", mode: octal(0o755, 8) }],
    [{ name: "d/c", data: INNER }],
    [{ name: "l", flag: "2", target: pick(["a", "d"]) }],
    [{ name: "h", flag: "1", target: "a" }],
    [{ name: "b", data: "last\n", mode: octal(0o755, 8) }],
  ];
  groups.splice(below(groups.length), 0, pick(EXTENDED));
  return groups.flat().map((record) => ({ magic, ...record }));
}

export function mutateTar(records, random) {
  const { pick, below, oneIn } = random;
  const record = pick(records);
  const extension = records.find(({ pairs }) => pairs);
  const kind = below(10);
  if (kind === 0) {
    const added = [pax([pick(PAIRS)], pick([..."xxxgX"])), long(pick([..."LK"]), pick(NAMES)), { ...record }];
    const some = Array.from({ length: pick([1, 1, 2]) }, () => pick(added));
    records.splice(below(records.length + 1), 0, ...new Set(some));
  } else if (kind <= 2 && extension) {
    const at = below(extension.pairs.length);
    const old = extension.pairs[at] ?? "";
    if (oneIn(4)) extension.data = nudged(paxData(extension.pairs), random);
    else extension.pairs = extension.pairs.toSpliced(at, below(2), ...pick([[pick(PAIRS)], [nudged(old, random)], []]));
  } else if (kind === 3) {
    const changed = below(2 ** 30);
    if (record.data) record.data = nudged(record.data, random);
    else record.sum = (right) => nudged(`${octal(right, 7)} `, randomOf(changed));
  } else if (kind <= 6) {
    const key = pick(Object.keys(WIDTHS).filter((one) => one !== "sum"));
    const old = record[key] ?? usualFields(withData(record).data ?? "")[key] ?? "";
    record[key] = nudged(old, random);
  } else {
    const key = pick(["name", "size", "flag", ...Object.keys(VALUES)]);
    record[key] = pick(VALUES[key]);
  }
}

const withData = ({ pairs, ...record }) => (pairs ? { data: paxData(pairs), ...record } : record);

export const writeTar = (records) => tarFrom(records.map(withData));
