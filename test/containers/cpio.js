import { fitted, NAMES, nudged, padded } from "./random.js";

const NEW = "inode mode uid gid links mtime size device minor rmajor rminor nameLength sum".split(" ");
const OLD = { device: 6, inode: 6, mode: 6, uid: 6, gid: 6, links: 6, rmajor: 6, mtime: 11, nameLength: 6, size: 11 };
const FORMS = ["newc", "crc", "odc", "bin", "swapped"];

/** A field that is given as text is stored as it is. */
function cpioRecord({ form = "newc", name, end = "\0", data = "", ...given }) {
  const sum = form === "crc" ? Buffer.from(data, "latin1").reduce((total, byte) => total + byte, 0) : 0;
  const stored = name + end;
  const fields = { mode: 0o100644, links: 1, mtime: 1e9, size: data.length, nameLength: stored.length, sum, ...given };
  const digits = (key, width, radix) => {
    const value = fields[key] ?? 0;
    return fitted(typeof value === "string" ? value : value.toString(radix).padStart(width, "0"), width);
  };
  if (form === "newc" || form === "crc") {
    const header = (form === "crc" ? "070702" : "070701") + NEW.map((key) => digits(key, 8, 16)).join("");
    return padded(header + stored, 4) + padded(data, 4);
  }
  const old = Object.entries(OLD);
  if (form === "odc") return `070707${old.map(([key, width]) => digits(key, width, 8)).join("")}${stored}${data}`;
  const words = old.flatMap(([key, width]) => (width > 6 ? [fields[key] >> 16, fields[key]] : [fields[key]]));
  const header = Buffer.from(Uint16Array.of(0o70707, ...words).buffer);
  return padded((form === "bin" ? header : header.swap16()).toString("latin1") + stored, 2) + padded(data, 2);
}

export function soundCpio({ pick }) {
  const form = pick(FORMS);
  const repeatsData = form !== "newc" && form !== "crc";
  return [
    { name: "a", data: "first\n" },
    { name: "d", mode: 0o40755, links: 2 },
    { name: "d/c", data: cpioRecord({ form, name: "a", data: "inner\n" }) },
    { name: "l", mode: 0o120777, data: pick(["a", "d"]) },
    { name: "h", inode: 9, links: 2, data: repeatsData ? "shared\n" : "" },
    { name: "i", inode: 9, links: 2, data: "shared\n" },
    { name: "b", data: "last\n", mode: 0o100755 },
    { name: "TRAILER!!!", mode: 0 },
  ].map((record, index) => ({ form, inode: index + 1, ...record }));
}

const VALUES = {
  name: NAMES,
  data: NAMES,
  end: ["", "x", "\0\0", "\0x\0", "\0\0\0\0\0"],
  mode: [0, 0o644, 0o40755, 0o100755, 0o120777, 0o110644, 0o1100644],
  inode: [0, 1, 2, 4, 9],
  links: [0, 1, 2, 3],
  device: [1],
  minor: [1],
  mtime: [0, 2e9],
  size: [0, 1, 4, 8, 124],
  nameLength: [0, 1, 2, 3, 6],
  form: FORMS,
};

export function mutateCpio(records, random) {
  const { pick, below } = random;
  const record = pick(records);
  const kind = below(10);
  const key = pick(["name", "mode", "inode", "links", ...Object.keys(VALUES)]);
  if (kind === 0) records.splice(below(records.length), 0, { ...record, data: pick(["", "again\n"]) });
  else if (kind === 1) record[pick(NEW)] = nudged("00000001", random);
  else if (kind === 2) record.name = nudged(record.name, random);
  else record[key] = pick(VALUES[key]);
}

export const writeCpio = (records) => padded(records.map(cpioRecord).join(""), 512);
