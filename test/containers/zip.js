import { crc32, deflateRawSync } from "node:zlib";
import { NAMES, nudged } from "./random.js";

const SHARED = { needs: 1, needsSystem: 1, flags: 2, method: 2, time: 4, crc: 4, packedSize: 4, size: 4 };
const LENGTHS = { nameLength: 2, extraLength: 2 };
const LOCAL = { ...SHARED, ...LENGTHS };
const CENTRAL = {
  ...{ version: 1, system: 1, ...LOCAL },
  ...{ commentLength: 2, disk: 2, internal: 2, dos: 2, mode: 2, offset: 4 },
};
const END = { disk: 2, firstDisk: 2, here: 2, count: 2, size: 4, offset: 4, commentLength: 2 };
const END64 = { length: 8, version: 2, needs: 2, disk: 4, firstDisk: 4, here: 8, count: 8, size: 8, offset: 8 };
const LOCATOR = { disk: 4, offset: 8, disks: 4 };
const WIDE = 0xffffffff;

const bytesOf = (text) => Buffer.from(text, "latin1");
const little = (value, width) => {
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64LE(BigInt(value));
  return bytes.toString("latin1", 0, width);
};
/** A change is a value, or a function of the right one. */
const packed = (layout, right, changes = {}) =>
  Object.entries(layout)
    .map(([key, width]) => {
      const [value = 0, change = value] = [right[key], changes[key]];
      return little(typeof change === "function" ? change(value) : change, width);
    })
    .join("");
const field = (id, body) => little(id, 2) + little(body.length, 2) + body;

export const unicodePath = (stored, name, version = 1) =>
  field(0x7075, little(version, 1) + little(crc32(bytesOf(stored)), 4) + name);

/** An entry's own fields go into both its headers, and those of `local` and `central` into one. */
export function writeZip({ entries, before = "", after = "", isWide = false, end, end64, locator }) {
  let [body, directory] = ["", ""];
  for (const { data = "", local = {}, central = {}, ...entry } of entries) {
    const stored = entry.method === 8 ? deflateRawSync(bytesOf(data)).toString("latin1") : data;
    const sizes = { crc: crc32(bytesOf(data)), packedSize: stored.length, size: data.length };
    const follows = typeof entry.flags === "number" && entry.flags & 8;
    const header = (layout, own, stated) => {
      const { name, extra: given = "" } = { ...entry, ...own };
      const extra = (isWide ? field(1, little(sizes.size, 8) + little(sizes.packedSize, 8)) : "") + given;
      const right = {
        ...{ version: 30, system: 3, needs: 20, time: 0x50210000, mode: 0o100644, offset: body.length, ...stated },
        ...(isWide && { size: WIDE, packedSize: WIDE }),
        ...{ nameLength: name.length, extraLength: extra.length },
      };
      return packed(layout, right, { ...entry, ...own }) + name + extra;
    };
    directory += `PK\x01\x02${header(CENTRAL, central, sizes)}`;
    body += `PK\x03\x04${header(LOCAL, local, follows ? {} : sizes)}${stored}`;
    const width = isWide ? 8 : 4;
    if (follows) body += `PK\x07\x08${packed({ crc: 4, packedSize: width, size: width }, sizes)}`;
  }
  const right = { here: entries.length, count: entries.length, size: directory.length, offset: body.length };
  const wide =
    `PK\x06\x06${packed(END64, { ...right, length: 44, version: 45, needs: 45 }, end64)}` +
    `PK\x06\x07${packed(LOCATOR, { offset: body.length + directory.length, disks: 1 }, locator)}`;
  return `${before}${body}${directory}${isWide ? wide : ""}PK\x05\x06${packed(END, right, end)}${after}`;
}

export function soundZip({ pick, oneIn }) {
  const entries = [
    { name: "a", data: "first\n" },
    { name: "d/", mode: 0o40755, dos: 16 },
    { name: "d/c", data: "text ".repeat(9), method: 8, flags: pick([0, 8]) },
    { name: "l", data: pick(["a", "d"]), mode: 0o120777 },
    { name: "e" },
    { name: "b", data: "last\n", mode: 0o100755 },
  ];
  const fromDos = entries.filter(({ name }) => name !== "l").map((entry) => ({ ...entry, system: 0, mode: 0 }));
  return { entries: oneIn(4) ? fromDos : entries, isWide: oneIn(5), before: oneIn(5) ? "stub\n" : "" };
}

const VALUES = {
  system: [0, 1, 2, 3, 5, 6, 7, 10, 11, 12, 13, 14, 16, 17, 18, 19, 30, 31],
  needs: [10, 45, 46, 47, 63],
  needsSystem: [2, 3],
  flags: [1, 2, 8, 0x20, 0x40, 0x800, 0x2000],
  method: [0, 1, 8, 9, 12, 14, 99],
  mode: [0, 0o755, 0o40755, 0o100755, 0o120777, 0o120644, 0o10644],
  dos: [1, 8, 16, 32],
};

function changeNumber(fields, layout, { pick, below, oneIn }) {
  const key = pick([...Object.keys(layout), ...Object.keys(VALUES).filter((one) => one in layout)]);
  const [step, bit] = [pick([-4, -1, 1, 2, 4, 37]), 2 ** below(Math.min(8 * layout[key], 31))];
  const any = [0, 1, WIDE, (right) => right + step, (right) => right ^ bit];
  fields[key] = pick(VALUES[key] && !oneIn(4) ? VALUES[key] : any);
}

function extraFor({ name }, random) {
  const { pick, below, oneIn } = random;
  const one = () =>
    pick([
      unicodePath(name, pick(NAMES), pick([1, 1, 1, 0, 2])),
      unicodePath("other", pick(NAMES)),
      field(1, little(below(8), 8).repeat(below(4))),
      field(0x756e, little(0, 4) + little(pick(VALUES.mode), 2) + little(0, 8)),
      field(0x5455, `\x01${little(1e9, 4)}`),
      field(pick([0, 12]), "").repeat(pick([1, 40])),
    ]);
  const extra = one() + (oneIn(2) ? one() : "");
  return oneIn(5) ? nudged(extra, random) : extra;
}

export function mutateZip(zip, random) {
  const { pick, below, oneIn } = random;
  const entry = pick(zip.entries);
  const part = (owner, key) => Object.assign(owner, { [key]: { ...owner[key] } })[key];
  const side = pick([entry, entry, entry, part(entry, "local"), part(entry, "central")]);
  const kind = below(12);
  if (kind <= 2) side.name = oneIn(3) ? nudged(entry.name, random) : pick(NAMES);
  else if (kind <= 4) side.extra = extraFor(entry, random);
  else if (kind <= 8) changeNumber(side, CENTRAL, random);
  else if (kind === 9) entry.data = pick(NAMES);
  else if (kind === 10) {
    const [key, layout] = pick(
      Object.entries(zip.isWide ? { end: END, end64: END64, locator: LOCATOR } : { end: END }),
    );
    changeNumber(part(zip, key), layout, random);
  } else {
    const other = writeZip({ entries: [{ name: "a", data: "other\n" }], end: oneIn(2) ? { count: 2 } : {} });
    zip[pick(["before", "after"])] = oneIn(2) ? other : nudged(other, random);
  }
}
