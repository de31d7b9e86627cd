import { fitted, NAMES, nudged, padded } from "./random.js";

const WIDTHS = { name: 16, mtime: 12, uid: 6, gid: 6, mode: 8, size: 10, mark: 2 };

const withUsual = ({ data = "", ...given }) => ({
  ...{ mtime: "0", uid: "0", gid: "0", mode: "100644", size: `${data.length}`, mark: "`\n", padding: "\n" },
  ...{ data, ...given },
});

function arRecord(record) {
  const fields = withUsual(record);
  const header = Object.entries(WIDTHS).reduce((text, [key, width]) => text + fitted(fields[key], width, " "), "");
  return header + padded(fields.data, 2, fields.padding);
}

export function soundAr({ pick }) {
  const inner = arRecord({ name: "a/", data: "inner\n" });
  const plain = (end) => [
    { name: `a${end}`, data: "first\n" },
    { name: `c${end}`, data: inner },
    { name: `b${end}`, data: "last\n", mode: "100755" },
  ];
  const gnu = [
    { name: "//", data: "a-name-that-is-long/\nanother-long-name/\n" },
    { name: "/21", data: "odd" },
  ];
  return pick([
    plain(""),
    plain("/"),
    [...gnu, ...plain("/")],
    [{ name: "/", data: "\0\0\0\0" }, ...gnu, ...plain("/")],
    [{ name: "#1/20", data: "a-name-that-is-long\0odd" }, ...plain("")],
  ]);
}

const SPECIAL = ["/", "//", "/0", "/3", "/99", " 0", "/SYM64/", "__.SYMDEF", "__.SYMDEF/", "ARFILENAMES/"];
const VALUES = {
  name: [...NAMES, ...SPECIAL, "#1/0", "#1/1", "#1/3", "#1/99", "a b", "a b/", "a/b/", "0123456789abcdef"],
  size: ["0", "1", "6", " 6", "+6", "6 6", "06", "0x6", "66", "", "-1"],
  mode: ["", "0", "755", " 755", "7 55", "40755", "120777", "9"],
  padding: ["", "\0", "x"],
  data: NAMES,
};

export function mutateAr(records, random) {
  const { pick, below } = random;
  const record = pick(records);
  const kind = below(10);
  const [key, anyKey] = [pick(["name", ...Object.keys(VALUES)]), pick(["name", "data", ...Object.keys(WIDTHS)])];
  if (kind === 0) records.splice(below(records.length + 1), 0, { ...pick(records), name: record.name });
  else if (kind <= 4) record[anyKey] = nudged(withUsual(record)[anyKey], random);
  else record[key] = pick(VALUES[key]);
}

export const writeAr = (records) => `!<arch>\n${records.map(arRecord).join("")}`;
