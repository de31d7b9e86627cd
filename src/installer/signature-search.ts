import { isArchiveFormat } from "../codecs/archives.js";
import { decompress, detectCompression } from "../codecs/compression.js";
import { signatureOf } from "../codecs/signature.js";
import { BLOCK } from "../codecs/tar/header.js";
import { findZip } from "../codecs/zip/directory.js";
import type { Content } from "../core/content.js";
import type { Budget } from "../core/limits.js";
import type { Marks } from "../sandbox/marks.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import { type Container, readContainer } from "./containers.js";
import { isBlank, isProgram } from "./formats.js";
import { type Decoded, findCandidates } from "./locate.js";

/** A stretch of payload that is one thing. */
export interface Piece {
  readonly data: Content;
  readonly marks?: Marks | undefined;
  /** Absent if it is only to be saved. */
  readonly container?: Container | undefined;
  /** Why it is not opened, if its format is known: "bzip3 data". */
  readonly unreadable?: string | undefined;
}

const MOST_PIECES = 16;

/** Splits data into its archives and streams, and what lies between them. Only padding is left out. */
export async function splitBySignature({ data, marks }: Decoded, sandbox: Sandbox): Promise<Piece[]> {
  const pieces: Piece[] = [];
  for (let rest = data; !isBlank(rest); ) {
    const piece = pieces.length < MOST_PIECES ? await firstPiece(rest, sandbox) : { data: rest };
    if (!isBlank(piece.data)) pieces.push({ ...piece, marks });
    rest = rest.slice(piece.data.length);
  }
  return pieces;
}

async function firstPiece(data: Content, sandbox: Sandbox): Promise<Piece> {
  const signature = signatureOf(data);
  const container = await readContainer(data, sandbox);
  if (signature === "encrypted" || container?.unreadable) return { data, unreadable: container?.unreadable };
  if (container && container.length > 0) {
    // A package is wanted whole, and the archives inside it are no payloads of their own.
    const isPackage = signature === "ar" || signature === "rpm";
    const damage = container.listings[0]?.fault?.damage;
    if (isPackage && damage)
      return { data, container: { ...container, listings: [], fault: container.listings[0]?.fault } };
    return { data: data.slice(0, container.length), container: isPackage ? undefined : container };
  }
  for (const offset of findCandidates(data, sandbox.budget)) {
    const candidate = await readContainer(data.slice(offset), sandbox);
    if (candidate?.listings.some(({ entries }) => entries.length > 0)) return { data: data.slice(0, offset) };
  }
  return { data };
}

/**
 * Cuts data that is only to be saved where an archive begins in it, and where a zip ends, so that each has its signature.
 * It decodes no more than the start of a stream.
 */
export async function splitAtArchives(piece: Piece, budget: Budget): Promise<Piece[]> {
  const pieces: Piece[] = [];
  for (let rest = piece.data; rest.length > 0; ) {
    const length = pieces.length < MOST_PIECES ? await firstLength(rest, budget) : rest.length;
    // Padding stays with what it follows.
    const data = isBlank(rest.slice(length)) ? rest : rest.slice(0, length);
    if (!isBlank(data)) pieces.push({ ...piece, data });
    rest = rest.slice(data.length);
  }
  return pieces;
}

async function firstLength(data: Content, budget: Budget): Promise<number> {
  const signature = signatureOf(data);
  if (signature) return (signature === "zip" ? findZip(data, budget, "first")?.end : undefined) ?? data.length;
  for (const offset of findCandidates(data, budget)) {
    const rest = data.slice(offset);
    const compression = detectCompression(rest);
    const start = compression ? (await decompress(compression, rest, budget, { most: BLOCK })).output : rest;
    const format = signatureOf(start);
    // A program's own compressed data is part of it.
    const isFound =
      format === "zip" && !compression ? findZip(rest, budget, "first") : isArchiveFormat(format) && !isProgram(data);
    if (isFound) return offset;
  }
  return data.length;
}

export function isArchive({ container }: Piece): boolean {
  return container !== undefined && container.listings.length > 0;
}

/** The first archive, and each tar that follows it directly and would replace none of the files before it. */
export function chooseArchives(pieces: readonly Piece[]): Piece[] {
  const chosen: Piece[] = [];
  const names = new Set<string>();
  const first = pieces.findIndex(isArchive);
  for (const piece of first < 0 ? [] : pieces.slice(first)) {
    const listings = piece.container?.listings ?? [];
    const files = listings.flatMap(({ entries }) => entries.filter(({ type }) => type !== "directory"));
    const own = files.map(({ name }) => name.replace(/^(?:\.?\/)+/, ""));
    if (chosen.length > 0 && (listings[0]?.format !== "tar" || own.some((name) => names.has(name)))) break;
    chosen.push(piece);
    for (const name of own) names.add(name);
  }
  return chosen;
}
