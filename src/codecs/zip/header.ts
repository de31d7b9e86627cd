import { type ByteString, encodeText, toByteString } from "../../core/bytes.js";
import { crc32, isUtf8 } from "../../core/platform.js";
import { usableTime } from "../entries.js";
import { CORRUPT } from "../fault.js";
import type { Input } from "../input.js";

export const LOCAL = "PK\x03\x04";
export const CENTRAL = "PK\x01\x02";
export const FLAGS = { encrypted: 1, sizesFollow: 8, utf8: 0x800 };

export const METHODS = { stored: 0, deflated: 8, bzip2: 12, lzma: 14, zstd: 93, xz: 95 };

const EXTRA = { zip64: 1, ntfs: 10, times: 0x5455, unicodePath: 0x7075, asiUnix: 0x756e };
const KNOWN_EXTRAS = Object.values(EXTRA);
const [FAT, AMIGA, UNIX] = [0, 1, 3];
/** unzip makes links for VMS, Unix, Atari, BeOS and AtheOS. */
const LINK_SYSTEMS = [2, 3, 5, 16, 30];
/** It takes only the permissions from QDOS, Acorn, Tandem and THEOS. */
const MODE_SYSTEMS = [12, 13, 17, 18];
/** FAT, Atari, OS/2 and NTFS, on which an entry can be a disk's label. */
const LABEL_SYSTEMS = [0, 5, 6, 11];
/** With this internal attribute, PKWARE keeps a check value where the Unix mode would be. */
const CHECK_VALUE = 4;
const DOS_ATTRIBUTES = { readOnly: 1, label: 8, folder: 16 };
/** unzip takes a DOS name for code page 850, and has only ASCII for its box drawing and a few letters. */
const BECOMES_ASCII = /[\x9f\xb9-\xbc\xbf-\xc5\xc8-\xce\xd5\xd9\xda\xdc\xdf\xf2]/;
/** FAT, OS/2, NTFS as PKWARE and as Info-ZIP number it, and VFAT. */
const DOS_SYSTEMS = [0, 6, 10, 11, 14];
/** A field that holds this has its value in the zip64 extra field. */
const WIDE = 0xffffffff;
/** The upper half of code page 437. */
const CP437 =
  "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
  "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0";

/** What the central directory, or a local header, says of an entry. */
export interface Header {
  readonly storedName: ByteString;
  readonly name: ByteString;
  /** The version of the format that it needs, with a system in the high byte. */
  readonly needs: number;
  readonly flags: number;
  readonly method: number;
  readonly crc: number;
  readonly size: number;
  readonly packedSize: number;
  /** With the bits for the type; 0 if the archive has no Unix modes. */
  readonly mode: number;
  readonly mtime: number | undefined;
  /** Of the local header, as the directory counts. */
  readonly offset: number;
  readonly hasUnicodePath: boolean;
  /** Why programs read this header differently, in words that follow the entry's name. */
  readonly ambiguity: string | undefined;
}

/** Throws a `Fault` if there is none. */
export function readHeader(input: Input, signature: typeof LOCAL | typeof CENTRAL): Header {
  const isCentral = signature === CENTRAL;
  const fixed = input.take(isCentral ? 46 : 30);
  if (toByteString(fixed, 0, 4) !== signature) throw CORRUPT;
  const shared = fixed.subarray(isCentral ? 8 : 6);
  const name = input.take(shared.readUInt16LE(20));
  const { extras, isUsual } = readExtras(input.take(shared.readUInt16LE(22)));
  if (isCentral) input.skip(fixed.readUInt16LE(32));
  let wide = extras.get(EXTRA.zip64) ?? Buffer.alloc(0);
  let lacksWide = false;
  const widened = (value: number): number => {
    lacksWide ||= value === WIDE && wide.length < 8;
    if (value !== WIDE || wide.length < 8) return value;
    const whole = Number(wide.readBigUInt64LE(0));
    wide = wide.subarray(8);
    return whole;
  };
  const flags = shared.readUInt16LE(0);
  const system = isCentral ? fixed.readUInt8(5) : UNIX;
  const hasCheckValue = isCentral && fixed.readUInt16LE(36) & CHECK_VALUE;
  const attributes = !isCentral ? 0 : hasCheckValue ? fixed.readUInt8(38) : fixed.readUInt32LE(38);
  const named = nameOf(name, flags, system, extras.get(EXTRA.unicodePath));
  const isLabel = LABEL_SYSTEMS.includes(system) && attributes & DOS_ATTRIBUTES.label;
  const hasOtherMode = isCentral && attributes >>> 16 === 0 && extras.has(EXTRA.asiUnix);
  const header = {
    storedName: toByteString(name),
    name: named.name,
    needs: fixed.readUInt16LE(isCentral ? 6 : 4),
    flags,
    method: shared.readUInt16LE(2),
    crc: shared.readUInt32LE(8),
    size: widened(shared.readUInt32LE(16)),
    packedSize: widened(shared.readUInt32LE(12)),
    offset: isCentral ? widened(fixed.readUInt32LE(42)) : 0,
    mode: modeOf(system, attributes, named.name.endsWith("/")),
    mtime: usableTime(exactTime(extras) ?? dosTime(shared.readUInt16LE(6), shared.readUInt16LE(4))),
    hasUnicodePath: extras.has(EXTRA.unicodePath),
  };
  if (isLabel) return { ...header, ambiguity: "which unzip skips as a disk's label" };
  if (!isUsual || hasOtherMode || lacksWide) return { ...header, ambiguity: "whose extra fields are unusual" };
  return { ...header, ambiguity: isCentral ? named.ambiguity : undefined };
}

/** As unzip has it. Some programs store Unix modes and say FAT, which shows in that they fit the DOS attributes. */
function modeOf(system: number, attributes: number, isFolder: boolean): number {
  const mode = attributes >>> 16;
  if (LINK_SYSTEMS.includes(system)) return mode;
  if (MODE_SYSTEMS.includes(system)) return mode & 0o7777;
  if (system === AMIGA) return (((mode >> 1) & 7) * 0o111) & 0o755;
  const isSearchable = isFolder || attributes & DOS_ATTRIBUTES.folder;
  const owner = 0o400 | (attributes & DOS_ATTRIBUTES.readOnly ? 0 : 0o200) | (isSearchable ? 0o100 : 0);
  if (system === FAT && (mode & 0o700) === owner) return mode;
  return isSearchable ? 0o755 : 0;
}

/** The name of the file that unzip makes: without control characters, or the version that VMS puts after a name. */
export function unzipName(name: ByteString): ByteString {
  return name.replace(/[\0-\x1f\x7f\xff]/g, "").replace(/;\d*$/, "");
}

/** It is not usual for a field that decides a name or a size to come twice, or to be cut short. */
function readExtras(bytes: Buffer): { extras: Map<number, Buffer>; isUsual: boolean } {
  const extras = new Map<number, Buffer>();
  let isUsual = true;
  for (let at = 0; at + 4 <= bytes.length; ) {
    const id = bytes.readUInt16LE(at);
    const end = at + 4 + bytes.readUInt16LE(at + 2);
    if ((id === EXTRA.zip64 || id === EXTRA.unicodePath) && (extras.has(id) || end > bytes.length)) isUsual = false;
    if (KNOWN_EXTRAS.includes(id) && !extras.has(id)) extras.set(id, bytes.subarray(at + 4, end));
    at = end;
  }
  return { extras, isUsual };
}

function nameOf(
  stored: Buffer,
  flags: number,
  system: number,
  unicode: Buffer | undefined,
): Pick<Header, "name" | "ambiguity"> {
  const plain = toByteString(stored);
  let [name, isAgreed] = [plain, true];
  // The CRC shows that no program which ignores the field has renamed the entry since.
  const hasUnicode =
    unicode && unicode.length > 5 && unicode.readUInt8(0) <= 1 && unicode.readUInt32LE(1) === crc32(stored);
  if (hasUnicode && !(flags & FLAGS.utf8)) {
    name = toByteString(unicode, 5);
    // The field is for letters outside ASCII, and not all programs read it.
    isAgreed = name === plain || /[\x80-\xff]/.test(name);
  } else if (DOS_SYSTEMS.includes(system) && !(flags & FLAGS.utf8)) {
    if (!isUtf8(stored))
      name = encodeText(name.replace(/[\x80-\xff]/g, (char) => CP437.charAt(char.charCodeAt(0) - 0x80)));
    isAgreed = !BECOMES_ASCII.test(plain) || /[\x80-\xff]/.test(plain.split(BECOMES_ASCII).join(""));
  }
  isAgreed &&= !(plain + name).includes("\0");
  name = name.split("\0", 1)[0] as string;
  return {
    name: system === FAT && !name.includes("/") ? name.replaceAll("\\", "/") : name,
    ambiguity: isAgreed ? undefined : "whose name is read in two ways",
  };
}

function exactTime(extras: ReadonlyMap<number, Buffer>): number | undefined {
  const [unix, ntfs] = [extras.get(EXTRA.times), extras.get(EXTRA.ntfs)];
  if (unix && unix.length >= 5 && unix.readUInt8(0) & 1) return unix.readUInt32LE(1);
  // Tenths of a microsecond since 1601.
  return ntfs?.length === 32 ? Number(ntfs.readBigUInt64LE(8) / 10_000_000n) - 11_644_473_600 : undefined;
}

/** It has no zone, and the fake host's is UTC. */
function dosTime(date: number, time: number): number {
  const day = Date.UTC(1980 + (date >> 9), ((date >> 5) & 15) - 1, date & 31) / 1000;
  return day + (time >> 11) * 3600 + ((time >> 5) & 63) * 60 + (time & 31) * 2;
}
