import { FULL_LINE, widthOf } from "../../codecs/uu-lines.js";
import { NEWLINE, quote, toByteString } from "../../core/bytes.js";
import { type Finding, finding } from "../../core/findings.js";
import type { Budget } from "../../core/limits.js";
import { type FoundPart, findPartsIn } from "../find.js";
import { groupParts, titlesConflict } from "../group.js";
import { leftOut } from "../left-out.js";
import { compareNaturally } from "../natural-order.js";
import { type EncodedPiece, messageOf, proseOf } from "../text.js";
import { hasChecksum } from "./form.js";
import { scriptFor } from "./open.js";

interface Piece extends EncodedPiece {
  readonly part: FoundPart;
  /** From its subject or its label, or else from its file's name. */
  readonly number: number | undefined;
}

/** The pieces of one file, as far as they follow each other, and what there is to say of them. */
interface Sequence {
  readonly pieces: [Piece, ...Piece[]];
  readonly notes: Finding[];
}

const LINE_FEED = Buffer.of(NEWLINE);
/** `name.uu2`, `name-03.txt`, or the letters that `split` counts with: `xab`, `name.uac`. */
const COUNTERS = [/(\d{1,4})(?:[-_]?of[-_]?\d+)?\D{0,12}$/, /([a-z]{1,2})(?:\.[a-z]{2,3})?$/i, /([a-z]{2})$/i];

/**
 * Joins the pieces of encoded files. The first piece of each becomes the script that decodes it. The others stay
 * as prose, with their labels, so that the set is still known to be whole, or to lack a part.
 */
export async function joinPieces(found: readonly FoundPart[], budget: Budget): Promise<FoundPart[]> {
  const sequences = [...numberedSequences(found), ...unnumberedSequences(found)];
  const replacements = new Map<FoundPart, FoundPart>();
  const isArchive = ({ evidence }: FoundPart): boolean => evidence.kind === "script" || !!evidence.encoded?.begins;
  const messages = new Set(found.filter(isArchive).map(({ text }) => messageOf(text)));
  for (const sequence of sequences) {
    if (isTelling(sequence)) replacements.set(sequence.pieces[0].part, await partFor(sequence, budget));
    else
      for (const { part } of sequence.pieces)
        replacements.set(part, asProse(part, messages.has(messageOf(part.text)), budget));
  }
  return found.map((part) => replacements.get(part) ?? (part.text.encoded ? emptied(part, []) : part));
}

function numberedSequences(found: readonly FoundPart[]): Sequence[] {
  return groupParts(found.map(({ evidence }) => evidence)).flatMap(({ members }) => {
    const parts = members.map((position) => found[position] as FoundPart).filter(({ evidence }) => evidence.posted);
    const pieces = parts.flatMap((part) => pieceOf(part, part.evidence.posted?.number));
    // One message may end a file and begin the next.
    pieces.sort((a, b) => (a.number ?? 0) - (b.number ?? 0) || Number(begins(a)) - Number(begins(b)));
    return chain(pieces).map(checkTitles);
  });
}

/** `cat.gif (1/2)` and `dog.gif (2/2)` complete each other, and without a checksum nothing else shows the slip. */
function checkTitles(sequence: Sequence): Sequence {
  const [first, ...rest] = sequence.pieces;
  if (first.name === undefined || hasChecksum(first.encoding)) return sequence;
  const titleOf = ({ part }: Piece): string => part.evidence.title ?? "";
  const name = first.name.toLowerCase();
  const namesFile = (piece: Piece): boolean =>
    titleOf(piece)
      .toLowerCase()
      .split(/[\s"',:;()[\]]+/)
      .includes(name);
  const odd = rest.find((piece) => !namesFile(piece) && titlesConflict(titleOf(first), titleOf(piece)));
  if (!odd) return sequence;
  const message = `This piece is called ${quote(titleOf(odd))} and the first ${quote(titleOf(first))}, so it may belong to another file than ${quote(first.name)}; test the file before you trust it.`;
  return { ...sequence, notes: [...sequence.notes, finding("unconfirmed-join", message, placeOf(odd))] };
}

function chain(pieces: readonly Piece[]): Sequence[] {
  const sequences: Sequence[] = [];
  for (const piece of pieces) {
    const sequence = sequences.at(-1);
    const last = sequence?.pieces.at(-1);
    if (!sequence || !last) sequences.push({ pieces: [piece], notes: [] });
    else if (isCopy(last, piece)) sequence.notes.push(copyNote(last, piece));
    else if (follows(last, piece)) sequence.pieces.push(piece);
    else sequences.push({ pieces: [piece], notes: [] });
  }
  return sequences;
}

/** Lines are never joined across a gap, which would give a file with a hole that nothing shows. */
function follows(last: Piece, piece: Piece): boolean {
  const isNext = piece.number === undefined || piece.number - 1 === last.number;
  return isNext && !last.ends && !begins(piece) && last.encoding === piece.encoding;
}

function isCopy(last: Piece, piece: Piece): boolean {
  return piece.number !== undefined && last.number === piece.number && last.name === piece.name;
}

function copyNote(used: Piece, other: Piece): Finding {
  return used.part.text.bytes.equals(other.part.text.bytes)
    ? finding("repeated-part", `Part ${used.number} came again, and was used once.`, placeOf(used))
    : finding("conflicting-part", `Copies of part ${used.number} differ; this one was used.`, placeOf(used));
}

/** Pieces that say nothing of their place are taken in the order of their files' names. */
function unnumberedSequences(found: readonly FoundPart[]): Sequence[] {
  const pieces = found.flatMap((part) => (part.evidence.posted ? [] : pieceOf(part, undefined)));
  pieces.sort((a, b) => compareNaturally(a.part.text.input, b.part.text.input));
  // The pieces of a single file show their first and their last, whatever they are called.
  if (pieces.filter(begins).length === 1 && pieces.filter(({ ends }) => ends).length <= 1) {
    pieces.sort((a, b) => Number(begins(b)) - Number(begins(a)) || Number(a.ends) - Number(b.ends));
  }
  return chain(pieces).flatMap(checkNames);
}

/** Checks a sequence against the counter in its files' names. */
function checkNames(sequence: Sequence): Sequence[] {
  const { pieces } = sequence;
  const [first] = pieces;
  if (pieces.length === 1 || first.name === undefined) return [sequence];
  const numbers = countersOf(pieces.map(({ part }) => part.text.input));
  const isOrdered = numbers?.every((number, index) => number > (numbers[index - 1] ?? -1));
  if (numbers && isOrdered) {
    const sequences = chain(pieces.map((piece, index) => ({ ...piece, number: numbers[index] })));
    for (const { pieces: before, notes } of sequences.slice(0, -1)) {
      const last = before.at(-1) as Piece;
      const message = `By the files' names, a piece of ${quote(first.name)} is missing after this one.`;
      notes.push(finding("missing-part", message, placeOf(last)));
    }
    return sequences;
  }
  const isUnbroken =
    numbers && Math.max(...numbers.slice(0, 4)) - Math.min(...numbers.slice(0, 4)) === numbers.length - 1;
  if (hasChecksum(first.encoding) || (isUnbroken && pieces.length <= 3 && pieces.at(-1)?.ends)) return [sequence];
  const message = `${quote(first.name)} was joined from ${pieces.length} pieces that bear no numbers, so one may be missing or out of place; test the file before you trust it.`;
  return [{ pieces, notes: [finding("unconfirmed-join", message, placeOf(first))] }];
}

/** The numbers in some names that differ in nothing else. */
function countersOf(names: readonly string[]): number[] | undefined {
  for (const form of COUNTERS) {
    const matches = names.map((name) => form.exec(name.slice(-64)));
    const counters = matches.flatMap((match) => match?.[1] ?? []);
    const stems = matches.map((match) => match?.input.slice(0, match.index).slice(-16));
    if (new Set(counters).size < names.length || new Set(stems).size > 1) continue;
    return counters.map((counter) => (/\d/.test(counter) ? Number(counter) : valueOfLetters(counter)));
  }
  return undefined;
}

function valueOfLetters(letters: string): number {
  return [...letters.toLowerCase()].reduce((value, letter) => value * 26 + letter.charCodeAt(0) - 0x61, 0);
}

/**
 * Lines with no opening one may be a key, or a picture in PostScript. Only uuencoded lines can be recognised without
 * one.
 */
function isTelling({ pieces }: Sequence): boolean {
  const [{ part, name, encoding }] = pieces;
  if (name !== undefined) return true;
  const isLabelled = pieces.at(-1)?.ends || part.evidence.posted !== undefined;
  return part.text.bytes.length >= FULL_LINE && (encoding === "uuencode" || isLabelled);
}

/** `isBeside` says that its message holds an archive. */
function asProse(part: FoundPart, isBeside: boolean, budget: Budget): FoundPart {
  const text = { ...part.text, encoded: undefined };
  const asides = isBeside ? [...part.asides, proseOf(text)] : [];
  return { ...emptied(part, leftOut(text, isBeside, budget)), text, asides, isJoined: false };
}

async function partFor({ pieces, notes }: Sequence, budget: Budget): Promise<FoundPart> {
  const [{ part, name, encoding }] = pieces;
  const { text, evidence } = part;
  if (name === undefined) {
    const message = `This is a piece of a file in ${encoding}, but the piece before it is missing, so it was not decoded.`;
    return emptied(part, [...notes, finding("stray-data", message, placeOf(pieces[0]))]);
  }
  const lines = pieces.flatMap(({ part: { text: one } }, index) => {
    return lacksLineFeed(one.bytes, pieces[index + 1]?.part.text.bytes) ? [one.bytes, LINE_FEED] : [one.bytes];
  });
  const [script] = (await findPartsIn(scriptFor(text, pieces[0], lines, budget), budget)) as [FoundPart];
  return {
    ...script,
    evidence: { ...evidence, kind: "script", outline: script.evidence.outline, encoded: undefined },
    findings: [...script.findings, ...notes],
    asides: part.asides,
  };
}

/** A piece may stop in the middle of a line, or after a whole one whose line feed went to a MIME boundary. */
function lacksLineFeed(bytes: Buffer, next: Buffer | undefined): boolean {
  if (!next || bytes.at(-1) === NEWLINE || next[0] === NEWLINE) return false;
  const last = toByteString(bytes, bytes.lastIndexOf(NEWLINE) + 1);
  const first = toByteString(next, 0, Math.min(next.indexOf(NEWLINE) >>> 0, 256));
  return first === "====" || (last.length + first.length > widthOf(last) + 2 && first.length > 2);
}

function emptied(part: FoundPart, notes: readonly Finding[]): FoundPart {
  const text = { ...part.text, bytes: Buffer.alloc(0), encoded: undefined };
  const evidence = { ...part.evidence, kind: "prose", encoded: undefined } as const;
  return { ...part, text, evidence, start: 0, end: 0, isJoined: true, findings: [...part.findings, ...notes] };
}

function pieceOf(part: FoundPart, number: number | undefined): Piece[] {
  return part.text.encoded ? [{ ...part.text.encoded, part, number }] : [];
}

function begins({ name }: Piece): boolean {
  return name !== undefined;
}

function placeOf({ part: { text } }: Piece): { input: string; line: number } {
  return { input: text.input, line: text.userLine(1) };
}
