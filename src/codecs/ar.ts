import { type ByteString, quote, toByteString } from "../core/bytes.js";
import type { Content } from "../core/content.js";
import type { Budget } from "../core/limits.js";
import { type Entry, type Listing, textAt, usableTime } from "./entries.js";
import { CORRUPT, CUT } from "./fault.js";
import { Input } from "./input.js";

const MAGIC = "!<arch>\n";
const HEADER = 60;
/** The name, the time, the owner and the group, the mode, and the size. */
const FIELDS = /^(.{16})([ \d-]{12})[ \d-]{12}([ 0-7]{8})(\d[ \d]{9})`\n$/s;
/** GNU's short name and its reference to a long one, and BSD's two forms. GNU ar reads no 16th character. */
const USUAL_NAME = /^(?:[^/\0]+\/ *|\/\d+ *|[^/\0 ]+ +|#1\/\d+ *)$/;
/** The linker's index, as GNU and BSD call it. */
const INDEX = /^(\/|\/SYM64\/|__\.SYMDEF.*)$/;

/** Reads GNU's and BSD's forms. A Debian package is one of these. It has no end mark, and ends where its headers do. */
export function readAr(content: Content, budget: Budget): Listing {
  const input = new Input(content);
  const entries: Entry[] = [];
  let longNames = content.slice(0, 0);
  let ambiguity: string | undefined;
  input.next(MAGIC.length);
  for (;;) {
    budget.step(2);
    const header = toByteString(input.peek(HEADER));
    const [, field = "", time = "", mode = "", size] = FIELDS.exec(header) ?? [];
    const length = Number.parseInt(size ?? "", 10);
    if (size === undefined) break;
    const isFirst = input.position === MAGIC.length;
    input.skip(HEADER);
    const stored = input.slice(length);
    // The last entry may lack its padding, and other data may follow it.
    const next = length % 2 === 1 ? toByteString(input.peek(HEADER + 1)) : "";
    if (next[0] === "\n" || next.length === 1 || FIELDS.test(next.slice(1))) input.skip(1);
    else if (FIELDS.test(next.slice(0, HEADER))) ambiguity ??= "an entry with no padding";
    const { name, data } = nameOf(field.replace(/ +$/, ""), stored, longNames, budget.max.nameLength + 1);
    const damage = stored.length < length ? "incomplete" : undefined;
    const isTable = name === "//" || INDEX.test(name);
    const isInPlace = name === "//" ? entries.length + longNames.length === 0 : isFirst && isIndex(name, data);
    const isUsual = isTable ? isInPlace : isUsualEntry(header, name, length);
    if (!damage && !isUsual) ambiguity ??= `the entry ${quote(name)}, whose header is unusual`;
    if (name === "//") longNames = data;
    else if (!isTable) {
      const stated = { mode: Number.parseInt(mode, 8) & 0o7777 || 0o644, mtime: usableTime(Number(time)) };
      budget.check("files", entries.push({ name, type: "file", ...stated, content: data, target: "", damage }));
    }
    if (damage) return { format: "ar", entries, start: 0, end: content.length, fault: CUT, ambiguity };
  }
  const lacksData = entries[0]?.name === "debian-binary" && !entries.some(({ name }) => name.startsWith("data.tar"));
  if (!lacksData) return { format: "ar", entries, start: 0, end: input.position, ambiguity };
  return { format: "ar", entries, start: 0, end: content.length, fault: input.left < HEADER ? CUT : CORRUPT };
}

function isUsualEntry(header: ByteString, name: ByteString, size: number): boolean {
  const numbers = /^.{16}(.{12})(.{6})(.{6})(.{8})(.{10})/s.exec(header)?.slice(1) ?? [];
  const bsdLength = Number(/^#1\/(\d+)/.exec(header.slice(0, 16))?.[1] ?? 0);
  const isNamed = USUAL_NAME.test(header.slice(0, 16)) && /^[^/\\]+$/.test(name) && name !== "ARFILENAMES";
  return isNamed && bsdLength <= size && numbers.every((text) => /^ *(?:-?\d+ *)?$/.test(text));
}

/** GNU ar refuses an archive whose index is too short for the symbols that it counts. */
function isIndex(name: ByteString, data: Content): boolean {
  const width = name === "/SYM64/" ? 8 : 4;
  const head = data.read(0, width);
  if (head.length < width) return false;
  if (name[0] !== "/") return head.readUInt32LE(0) % 8 === 0 && head.readUInt32LE(0) + 8 <= data.length;
  return (head.reduce((count, byte) => count * 256 + byte, 0) + 1) * width <= data.length;
}

/** GNU keeps a long name in a table, and BSD before the data. */
function nameOf(field: ByteString, data: Content, table: Content, most: number): { name: ByteString; data: Content } {
  if (/^#1\/\d+$/.test(field)) {
    const length = Number(field.slice(3));
    return { name: textAt(data.read(0, Math.min(length, most))), data: data.slice(length) };
  }
  if (!/^\/\d+$/.test(field)) return { name: field[0] === "/" ? field : field.replace(/\/$/, ""), data };
  const start = Number(field.slice(1));
  return { name: textAt(table.read(start, start + most)).split(/\/?\n/, 1)[0] as string, data };
}
