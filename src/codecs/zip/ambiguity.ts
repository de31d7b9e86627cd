// Where unzip and the programs that trust a zip's directory make different files of it.
import { quote } from "../../core/bytes.js";
import { FLAGS, type Header, METHODS, unzipName } from "./header.js";

/** The newest version of the format that unzip 6.0 knows, times ten. */
const NEWEST = 46;
const VMS = 2;
const UNZIP_METHODS: readonly number[] = [METHODS.stored, METHODS.deflated, METHODS.bzip2];
/** What follows an entry's data if its sizes were not known beforehand: at least a CRC and two sizes. */
const DESCRIPTOR = { least: 12, wide: 24 };

/** An entry with its own header, and where that and its data lie. */
export interface Located {
  readonly header: Header;
  readonly local: Header;
  readonly start: number;
  readonly end: number;
}

/** Gives words that follow "The archive has". `limit` is where the directory begins. */
export function ambiguityOfEntries(entries: readonly Located[], limit: number): string | undefined {
  const names = new Set<string>();
  for (const { header, local } of entries) {
    const problem = ambiguityOf(header, local, names);
    if (problem) return `the entry ${quote(header.storedName)}, ${problem}`;
    names.add(header.name);
  }
  const inOrder = entries.toSorted((a, b) => a.start - b.start);
  const overlapWith = (descriptor: number): boolean =>
    inOrder.some(
      ({ local, end }, index) =>
        end + (local.flags & FLAGS.sizesFollow ? descriptor : 0) > (inOrder[index + 1]?.start ?? limit),
    );
  if (overlapWith(DESCRIPTOR.least)) return "entries that overlap";
  // Once it has seen a Unicode path, Debian's unzip takes descriptors for zip64's, finds an overlap and stops.
  if (
    entries.some(({ header, local }) => header.hasUnicodePath || local.hasUnicodePath) &&
    overlapWith(DESCRIPTOR.wide)
  )
    return "both Unicode paths and sizes after its data, at which some builds of unzip stop";
  const twin = entries.find(({ header }) => spellingsOf(header).some((one) => one !== header.name && names.has(one)));
  return twin && `the entry ${quote(twin.header.name)}, whose name some programs spell as that of another`;
}

function ambiguityOf(header: Header, local: Header, earlier: ReadonlySet<string>): string | undefined {
  const { name, method, needs, packedSize } = header;
  if (header.ambiguity ?? local.ambiguity) return header.ambiguity ?? local.ambiguity;
  const compared = [
    "method",
    ...(local.flags & FLAGS.sizesFollow ? [] : (["crc", "size", "packedSize"] as const)),
  ] as const;
  if (compared.some((key) => local[key] !== header[key]) || (local.flags ^ header.flags) & FLAGS.encrypted)
    return "whose two headers differ";
  if (unzipName(name) !== name) return `which unzip renames to ${quote(unzipName(name))}`;
  if (header.flags & FLAGS.encrypted && name.endsWith("/")) return "which is a folder and yet encrypted";
  // An archive in a method that unzip lacks is meant for another program, but must not hide what unzip would leave.
  const isSkipped = UNZIP_METHODS.includes(method)
    ? needs % 256 > NEWEST || needs >> 8 === VMS
    : packedSize === 0 || earlier.has(name);
  return isSkipped ? "which unzip skips" : undefined;
}

/** What other programs, or unzip in a locale without UTF-8, call an entry. */
function spellingsOf({ name, storedName }: Header): string[] {
  if (!/[\x80-\xff]/.test(name + storedName)) return [];
  const escaped = [...Buffer.from(name, "latin1").toString()].map((letter) => {
    const code = letter.codePointAt(0) ?? 0;
    const digits = code.toString(16);
    return code < 0x80 ? letter : code > 0xffff ? `#L${digits.padStart(6, "0")}` : `#U${digits.padStart(4, "0")}`;
  });
  return [storedName, escaped.join("")];
}
