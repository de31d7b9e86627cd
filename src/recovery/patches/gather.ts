import { decompress, detectCompression } from "../../codecs/compression.js";
import type { Hunk } from "../../codecs/diff/hunks.js";
import { type Diffs, type FileDiff, readDiffs } from "../../codecs/diff/read.js";
import { type ByteString, decodeText, toByteString } from "../../core/bytes.js";
import { SafesharError } from "../../core/errors.js";
import { CODES, type Finding } from "../../core/findings.js";
import type { Budget } from "../../core/limits.js";
import { changeMember, contentOf } from "../../core/member-content.js";
import type { Inspection, Member } from "../../core/members.js";
import { baseName } from "../../core/names.js";
import { placeOf } from "../../core/place.js";
import type { FoundPart } from "../../input/find.js";
import { loaded } from "../../input/large.js";
import { compareNaturally } from "../../input/natural-order.js";
import { missingPatchParts } from "../../input/patches.js";
import { showsDiff } from "../../input/shows-diff.js";
import { countLines, stringOf } from "../../input/text.js";

export type Inspect = (parts: readonly FoundPart[]) => Promise<Inspection>;

/** One text of diffs, which a person would give to one run of `patch`. */
export interface Listing {
  readonly diffs: readonly FileDiff[];
  /** The member of a shar that it was, if it was one. */
  readonly member?: ByteString | undefined;
  readonly placeOf: (line: number) => { readonly input: string; readonly line: number | undefined };
}

export interface Omission {
  readonly name: ByteString;
  readonly isBinary: boolean;
}

/** One posting, or one set of parts, that applies whole or not at all. */
export interface Patch {
  readonly parts: readonly FoundPart[];
  readonly listings: readonly Listing[];
  /** What a shar holds besides diffs. */
  readonly files: readonly Member[];
  /** The files that `diff` found to differ, or to be on one side only, and of which it printed no lines. */
  readonly omissions: readonly Omission[];
  /** What there is to say of its wrappers and its shar. */
  readonly findings: readonly Finding[];
  readonly shar?: Pick<Inspection, "effects" | "notFollowed"> | undefined;
  /** False if some of it is missing or unknown. */
  readonly isWhole: boolean;
}

const DIFF_NAME = /patch|pch|dif|\.pat$/i;
/** `split` names its pieces like this. */
const PIECE = /^(.+?)\.?[a-c][a-z]$/;
const COMPRESSED_NAME = /\.(?:gz|z|bz2|xz|zst)$/i;
const OMISSION = /^(?:Only in (?<folder>[^:]{1,1024}): (?<only>.{1,255})|Binary files \S+ and (?<binary>\S+) differ)$/;
const NO_DIFFS: Diffs = { diffs: [], others: [] };
const LARGEST_LISTING = 2 ** 27;

/** Reads the diffs out of a posting, or out of the shar that it holds. */
export async function gatherPatch(parts: readonly FoundPart[], inspect: Inspect, budget: Budget): Promise<Patch> {
  const texts = parts.map((part) => ({
    part,
    ...readDiffs(stringOf(loaded(part.text, budget), budget), budget),
  }));
  const isShar = texts.some(({ part, diffs }) => part.evidence.kind !== "prose" && !beginsInHunk(part, diffs));
  const shar = isShar ? await inspect(parts).catch(unlessEmpty) : undefined;
  const members: Member[] = [];
  for (const member of shar?.members ?? []) {
    if (member.type !== "directory") members.push((await uncompressedListing(member, budget)) ?? member);
  }
  const inside = joinPieces(members).map((pieces) => ({ pieces, ...diffsOf(pieces, budget) }));
  const packed = inside.filter(isListing).sort((a, b) => compareNaturally(a.pieces[0].name, b.pieces[0].name));
  // The text of a shar shows the diffs of its members too. Any others lie in its letter, or between its members.
  const known = new Set(inside.flatMap(({ diffs }) => diffs.flatMap(({ hunks }) => hunks.map(keyOf))));
  const loose = texts.map(({ part: { text }, diffs }): Listing => {
    const own = diffs.filter(
      (diff) => !diff.hunks.some((hunk) => known.has(keyOf(hunk))) && (members.length === 0 || !diff.fault),
    );
    return { diffs: own, placeOf: (line) => ({ input: text.input, line: text.userLine(line) }) };
  });
  const taken = new Set(packed.flatMap(({ pieces }) => pieces));
  const findings = shar?.findings ?? [...parts.flatMap((part) => part.findings), ...missingPatchParts(parts)];
  const remarks = new Set([...texts, ...packed].flatMap(({ others }) => others));
  return {
    parts,
    listings: [...loose, ...packed.map(({ pieces, diffs }) => listingOf(pieces[0], diffs))].filter(
      ({ diffs }) => diffs.length > 0,
    ),
    files: members.filter((member) => !taken.has(member)),
    omissions: [...remarks].flatMap(omissionIn),
    findings: findings.filter(({ severity }) => severity !== "info"),
    shar,
    isWhole:
      members.every(({ check, withheld }) => check !== "incomplete" && !withheld) &&
      findings.every(({ code }) => CODES[code].status !== "incomplete" && code !== "damaged-wrapper"),
  };
}

/** Whether a shar is mostly diffs, which makes it a patch whatever it calls itself. */
export function isMostlyDiffs({ listings, files }: Patch): boolean {
  const hunks = listings.flatMap(({ diffs, member }) => (member ? diffs.flatMap((diff) => diff.hunks) : []));
  const size = hunks.reduce((sum, { lines }) => lines.reduce((bytes, { text }) => bytes + text.length, sum), 0);
  return size > files.reduce((sum, file) => sum + (/^read/i.test(file.name) ? 0 : file.size), 0);
}

/** A diff that changes a shell script can look like an archive. */
function beginsInHunk({ text, start }: FoundPart, diffs: readonly FileDiff[]): boolean {
  const first = countLines(text.bytes.subarray(0, start)) + 1;
  return diffs.some(({ line, lastLine }) => line <= first && first <= lastLine);
}

function unlessEmpty(error: unknown): undefined {
  if (error instanceof SafesharError && error.code === "no-archive") return undefined;
  throw error;
}

/** What a member holds, if that is a compressed text of diffs. */
async function uncompressedListing(member: Member, budget: Budget): Promise<Member | undefined> {
  const kind = member.type === "file" && !member.withheld && detectCompression(contentOf(member));
  if (!kind) return undefined;
  const { output, damage, unreadable } = await decompress(kind, contentOf(member), budget);
  // A tar of diffs has NULs from its first header on.
  if (damage || unreadable || output.read(0, 512).includes(0)) return undefined;
  const path = member.path.replace(COMPRESSED_NAME, "");
  const text = changeMember(member, { path, name: decodeText(path) }, output);
  return isListing({ pieces: [text], ...diffsOf([text], budget) }) ? text : undefined;
}

function omissionIn(line: ByteString): Omission[] {
  const { folder, only, binary } = OMISSION.exec(line)?.groups ?? {};
  if (binary) return [{ name: binary, isBinary: true }];
  return only ? [{ name: `${folder}/${only}`, isBinary: false }] : [];
}

/** A long diff is posted as `patches.aa`, `patches.ab` and so on, cut at any line. */
function joinPieces(members: readonly Member[]): [Member, ...Member[]][] {
  const paths = new Set(members.map(({ path }) => path));
  const runs = new Map<ByteString, [Member, ...Member[]]>();
  for (const member of members.toSorted((a, b) => (a.path < b.path ? -1 : 1))) {
    const first = `${member.path.slice(0, -2)}aa`;
    const key = PIECE.test(member.path) && DIFF_NAME.test(first) && paths.has(first) ? first : member.path;
    if (!runs.get(key)?.push(member)) runs.set(key, [member]);
  }
  return [...runs.values()];
}

function diffsOf(pieces: readonly Member[], budget: Budget): Diffs {
  if (pieces.reduce((sum, { size }) => sum + size, 0) > LARGEST_LISTING) return NO_DIFFS;
  const bytes = Buffer.concat(pieces.map((piece) => contentOf(piece).bytes()));
  budget.scan(bytes.length);
  const mayHold = DIFF_NAME.test(baseName(pieces[0]?.path ?? "")) || showsDiff(bytes);
  return mayHold ? readDiffs(toByteString(bytes), budget) : NO_DIFFS;
}

/** A manual may show a diff, but is not made of diffs. */
function isListing({ pieces, diffs }: { pieces: [Member, ...Member[]]; diffs: readonly FileDiff[] }): boolean {
  if (diffs.length === 0) return false;
  const lines = diffs.reduce((sum, { line, lastLine }) => sum + lastLine - line + 1, 0);
  return DIFF_NAME.test(baseName(pieces[0].path)) || lines * 3 > countLines(contentOf(pieces[0]).bytes());
}

/** A shar's quoting may hide some of a diff's text, but not where its hunks go. */
function keyOf({ start, lines }: Hunk): string {
  return `${start} ${lines.map(({ mark }) => mark).join("")} ${lines.at(-1)?.text.replace(/\W/g, "")}`;
}

function listingOf({ path, origin, input = "" }: Member, diffs: readonly FileDiff[]): Listing {
  return { diffs, member: path, placeOf: () => ({ input, line: origin && placeOf(origin).line }) };
}
