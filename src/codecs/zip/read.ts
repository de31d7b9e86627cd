import { toByteString } from "../../core/bytes.js";
import type { Content } from "../../core/content.js";
import type { Budget } from "../../core/limits.js";
import { crc32 } from "../../core/platform.js";
import { type Compression, type Decompressed, decompress, runDecoder } from "../compression.js";
import { decodeDeflate } from "../deflate.js";
import { type Entry, type Listing, typeOfMode } from "../entries.js";
import { CUT, Fault } from "../fault.js";
import { Input } from "../input.js";
import { ambiguityOfEntries, type Located } from "./ambiguity.js";
import { type Directory, findZip } from "./directory.js";
import { FLAGS, type Header, LOCAL, METHODS, readHeader, unzipName } from "./header.js";

export interface ZipEntry extends Entry {
  readonly header: Header;
}

export interface ZipListing extends Listing<ZipEntry> {
  /** How many bytes lie before the place from which its offsets count. */
  readonly base: number;
}

/** A signature, the CRC and two sizes, after the data. */
const DESCRIPTOR = 16;
const STREAM_METHODS = ["bzip2", "zstd", "xz"] as const satisfies Compression[];

/** Reads the zip that `findZip` finds, or else what is left of one. Gives nothing if there is none. */
export async function readZip(
  content: Content,
  budget: Budget,
  which: "first" | "last" = "last",
): Promise<ZipListing | undefined> {
  const directory = findZip(content, budget, which);
  if (directory) return readByDirectory(content, directory, budget);
  const start = content.indexOf(LOCAL);
  return start < 0 ? undefined : readByLocalHeaders(content, start, budget);
}

async function readByDirectory(content: Content, directory: Directory, budget: Budget): Promise<ZipListing> {
  const { base, start, end } = directory;
  const entries: ZipEntry[] = [];
  const listing = { format: "zip", entries, base, start, end } as const;
  if (directory.isSplit) return { ...listing, unreadable: "a zip archive in several volumes" };
  const input = new Input(content);
  const located: Located[] = [];
  for (const header of directory.headers) {
    const local = localHeaderAt(input, base + header.offset, budget);
    if (local) located.push({ header, local, start: base + header.offset, end: input.position + header.packedSize });
    const { entry } = await entryOf(header, input.slice(local ? header.packedSize : 0), true, budget);
    // No CRC covers a name, but it is stored twice.
    const agrees = local && [header.storedName, header.name].includes(local.storedName.replaceAll("\\", "/"));
    entries.push(agrees || local?.storedName === header.storedName ? entry : { ...entry, damage: "failed" });
  }
  // The entry is damaged too, but unzip may then leave out others, whichever of them are asked for.
  const lost = located.length < entries.length ? "an entry whose own header is missing" : undefined;
  return { ...listing, ambiguity: directory.ambiguity ?? lost ?? ambiguityOfEntries(located, directory.at) };
}

/** For a zip that has lost its directory, and with it the modes. */
async function readByLocalHeaders(content: Content, start: number, budget: Budget): Promise<ZipListing> {
  const entries: ZipEntry[] = [];
  const input = new Input(content);
  for (let at = start; at >= 0; ) {
    const header = localHeaderAt(input, at, budget);
    if (!header) break;
    const isSized = !(header.flags & FLAGS.sizesFollow);
    const data = input.rest().slice(0, isSized ? header.packedSize : undefined);
    const { entry, length } = await entryOf(header, data, isSized, budget);
    const isCut = header.method === METHODS.stored && (!isSized || data.length < header.packedSize);
    budget.check("files", entries.push(isCut ? { ...entry, damage: "incomplete" } : entry));
    at = content.indexOf(LOCAL, input.position + length);
  }
  return { format: "zip", entries, base: start, start, end: content.length, fault: CUT };
}

/**
 * The first entry by its own header, which is all that gzip reads of a zip. Gives nothing if there is no whole header.
 * `end` is that of the whole zip, unless other entries follow.
 */
export async function readFirstEntry(
  content: Content,
  budget: Budget,
): Promise<{ entry: ZipEntry; end: number; hasMore: boolean } | undefined> {
  const input = new Input(content);
  const local = localHeaderAt(input, 0, budget);
  if (!local) return undefined;
  const isSized = !(local.flags & FLAGS.sizesFollow);
  const { entry, length } = await entryOf(
    local,
    input.rest().slice(0, isSized ? local.packedSize : undefined),
    isSized,
    budget,
  );
  input.slice(length);
  const descriptor = input.next(isSized ? 0 : DESCRIPTOR);
  const isWrong =
    !isSized && (descriptor.length < DESCRIPTOR || descriptor.readUInt32LE(4) !== crcOf(entry.content, budget));
  const hasMore = toByteString(input.peek(LOCAL.length)) === LOCAL;
  const end = hasMore ? input.position : (findZip(content, budget, "first")?.end ?? content.length);
  return { entry: isWrong ? { ...entry, damage: entry.damage ?? "failed" } : entry, end, hasMore };
}

/** Leaves the input at the entry's data. */
function localHeaderAt(input: Input, at: number, budget: Budget): Header | undefined {
  if (at < 0 || at >= input.position + input.left) return undefined;
  input.position = at;
  try {
    return readHeader(input, LOCAL);
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  } finally {
    budget.step(6 + (input.position - at) / 64);
  }
}

/** Also gives how much of `data` the entry took. `isSized` says that the header's size and CRC are filled in. */
async function entryOf(
  header: Header,
  data: Content,
  isSized: boolean,
  budget: Budget,
): Promise<{ entry: ZipEntry; length: number }> {
  const { mode, mtime } = header;
  const name = unzipName(header.name);
  const isLink = typeOfMode(mode) === "symlink" && !(isSized && header.size === 0);
  const type = header.name.endsWith("/") ? "directory" : isLink ? "symlink" : "file";
  const { output: content, consumed, damage, unreadable, crc } = await decodeEntry(header, data, budget);
  const isChecked = isSized && !damage && !unreadable;
  const isWrong = isChecked && (content.length !== header.size || (crc ?? crcOf(content, budget)) !== header.crc);
  const entry: ZipEntry = {
    name,
    // A link whose target is not known is withheld, as a file is.
    type: type === "symlink" && unreadable ? "file" : type,
    mode: mode & 0o7777 || (type === "directory" ? 0o755 : 0o644),
    mtime,
    content,
    target: type === "symlink" ? toByteString(content.read(0, budget.max.nameLength + 1)) : "",
    damage: isWrong ? "failed" : damage,
    unreadable,
    header,
  };
  return { entry, length: unreadable ? data.length : consumed };
}

async function decodeEntry(header: Header, data: Content, budget: Budget): Promise<Decompressed & { crc?: number }> {
  const { flags, method, size } = header;
  const notRead = (unreadable: string): Decompressed => ({ output: data.slice(0, 0), consumed: 0, unreadable });
  if (flags & FLAGS.encrypted) return notRead("an encrypted zip entry");
  // Some programs name a method even for an entry that has no data.
  if (method === METHODS.stored || (data.length === 0 && size === 0)) return { output: data, consumed: data.length };
  if (method === METHODS.deflated) {
    let crc = 0;
    const result = await runDecoder(async (input, output) => (crc = await decodeDeflate(input, output)), data, budget);
    return { ...result, crc };
  }
  if (method === METHODS.lzma) {
    const { decodeZipLzma } = await import("../xz/alone.js");
    budget.step(40);
    return runDecoder((input, output) => decodeZipLzma(input, output, size), data, budget);
  }
  const kind = STREAM_METHODS.find((one) => METHODS[one] === method);
  return kind ? decompress(kind, data, budget) : notRead(`a zip entry in compression method ${method}`);
}

function crcOf(content: Content, budget: Budget): number {
  budget.scan(content.length);
  let crc = 0;
  for (const piece of content.pieces()) crc = crc32(piece, crc);
  return crc;
}
