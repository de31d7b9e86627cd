import { signatureOf } from "../codecs/signature.js";
import { NEWLINE } from "../core/bytes.js";
import type { Content } from "../core/content.js";
import { type Part, wholeOf } from "../core/part.js";
import { WORK } from "../sandbox/host.js";
import type { FileNode } from "../sandbox/nodes.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import { isBlank, namesItself } from "./formats.js";
import { type Block, type Decoded, findBinaryStart, findBlocks } from "./locate.js";
import { filesOf, madeBelow } from "./payload-tree.js";

/** A stretch of the installer that holds payload. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
  decode(): Decoded;
}

interface Range {
  readonly start: number;
  readonly end: number;
}

/** Finding a copy that has lost its origin takes a search of the whole payload. */
const MOST_SEARCHES = 8;
/** Anything shorter may match by chance. */
const SHORTEST_COPY = 16;
/** The length of a block is known to within a line. */
const LINE = 128;

const blocksOf = new WeakMap<Part, readonly Block[]>();

/** Where each byte of one part's payload went in one run: into a member, or nowhere. */
export class Ledger {
  /** Where the data after the script begins; the end, if there is none. */
  readonly binaryStart: number;
  readonly blocks: readonly Block[];
  /** The members that are known. */
  readonly files: FileNode[];
  /** What did not reach the members, in order. */
  readonly gaps: Stretch[];
  /** What was decompressed along with something that reached them, but did not itself. */
  readonly innerGaps: Content[] = [];
  /** Whether any of it reached them. */
  readonly tookSome: boolean;
  /** How many bytes of archives were unpacked whole. */
  readonly unpacked: number;
  private searches = 0;

  constructor(
    readonly part: Part,
    readonly sandbox: Sandbox,
  ) {
    const { payloads, budget } = sandbox;
    const whole = wholeOf(part);
    // A script with no `exit` has run on into its data.
    const lastLine = part.bytes.lastIndexOf(NEWLINE, (payloads.reached.get(part) ?? 0) - 1) + 1;
    const hasRunOn = !payloads.reached.has(part) || part.bytes.subarray(part.start, lastLine).includes(0);
    this.binaryStart = findBinaryStart(whole, hasRunOn ? part.start : Math.max(lastLine, part.start), budget);
    this.blocks =
      blocksOf.get(part) ?? findBlocks(whole.slice(0, this.binaryStart), part.start, namesItself(part), budget);
    blocksOf.set(part, this.blocks);
    this.files = filesOf(madeBelow(sandbox, WORK, part)).filter((file) => !file.marks?.unknown);
    const archives = payloads.readings.filter(({ output, isPartial }) => !output && !isPartial);
    this.unpacked = archives.reduce((sum, { used }) => sum + used.length, 0);
    // An entry that was printed is a slice of its archive, and must not leave the rest of that in pieces.
    const isPicked = (data: Content): boolean =>
      payloads.readings.some(
        ({ used, isPartial }) => isPartial && data.length < used.length && data.offsetIn(used) !== undefined,
      );
    const ownFiles = this.files
      .filter((file) => !payloads.nodes.has(file))
      .map((file) => file.data.content())
      .filter((data) => !isPicked(data));
    const kept = [...archives.map(({ used }) => used), ...ownFiles];
    // A plain archive that ran to its end has taken what it wanted of an archive that it holds.
    const isPlain = !payloads.selfReaders.has(part) && sandbox.assumptions.gates.length === 0;
    const opened = isPlain ? payloads.readings.filter(({ output }) => !output) : archives;
    const inputs = [...opened.map(({ input }) => input), ...ownFiles];
    if (isPlain) kept.push(...opened.map(({ used }) => used));
    for (const { input, used, output } of payloads.readings.toReversed()) {
      const gaps = output ? this.gapsIn(output, 0, kept) : [];
      // Empty output has no origin to trace, so any empty file is taken to be it.
      const isKept =
        output?.length === 0 ? ownFiles.some(({ length }) => length === 0) : sizeOf(gaps) < (output?.length ?? 0);
      if (!output || !isKept) continue;
      kept.push(used);
      inputs.push(input);
      this.noteInner(gaps.map(({ start, end }) => output.slice(start, end)));
    }
    const unread = this.blocks.filter((block) => !this.wasTaken(block, inputs));
    for (const block of this.blocks) if (!unread.includes(block)) this.noteUnreadEnd(block);
    const binaryGaps = this.gapsIn(whole, this.binaryStart, kept);
    const isAllLeft = binaryGaps[0]?.start === this.binaryStart && binaryGaps[0].end === whole.length;
    this.tookSome = unread.length < this.blocks.length || (this.binaryStart < whole.length && !isAllLeft);
    const left = binaryGaps.map((range) => ({
      ...range,
      decode: () => ({ data: whole.slice(range.start, range.end) }),
    }));
    this.gaps = [...unread, ...left.filter((gap) => !isBlank(gap.decode().data))];
  }

  /** Whether another way through the script could unpack no more than this run did. */
  get isSettled(): boolean {
    if (this.gaps.length > 0 || this.files.length === 0) return false;
    // An archive that was only cut out may have been on its way to an unpacker.
    return this.unpacked > 0 || !this.files.some((file) => signatureOf(file.data.content()));
  }

  /** Whether this run took all that another took, and more. A run that takes another payload instead is no better. */
  improvesOn(other: Ledger): boolean {
    const isWithin = ({ start, end }: Range): boolean => other.gaps.some((gap) => gap.start <= start && end <= gap.end);
    if (this.files.length === 0 || !this.gaps.every(isWithin)) return false;
    if (sizeOf(this.gaps) < sizeOf(other.gaps) || this.unpacked > other.unpacked) return true;
    return this.gaps.length === 0 && other.files.length === 0;
  }

  /** The text of the block that `data` was decoded from, however the script went about that. */
  textOf(data: Content): Content | undefined {
    const block = this.blocks.find((one) => decodesTo(one, data));
    return block && wholeOf(this.part).slice(block.start, block.end);
  }

  private wasTaken(block: Block, taken: readonly Content[]): boolean {
    if (taken.some((data) => decodesTo(block, data))) return true;
    // A member may be the encoded text itself.
    const text = wholeOf(this.part).read(block.start, Math.min(block.end, block.start + 1024));
    const holders = taken.filter(({ length }) => length >= block.end - block.start - LINE).slice(0, MOST_SEARCHES);
    return holders.some((data) => data.read(0, 2 ** 20).includes(text));
  }

  /** What followed an archive or a stream inside its encoding, where no gap of the file shows it. */
  private noteUnreadEnd(block: Block): void {
    const readings = this.sandbox.payloads.readings.filter(({ input }) => decodesTo(block, input));
    const [only, second] = readings;
    if (only && !second) this.noteInner([only.input.slice(only.used.length)]);
  }

  private noteInner(gaps: readonly Content[]): void {
    for (const gap of gaps)
      if (!isBlank(gap) && !this.innerGaps.some((one) => one.equals(gap))) this.innerGaps.push(gap);
  }

  /** The ranges of `data`, from `from` on, that are in none of the `pieces`. */
  private gapsIn(data: Content, from: number, pieces: readonly Content[]): Range[] {
    if (from >= data.length) return [];
    this.sandbox.budget.step(pieces.length / 16);
    const taken: Range[] = [];
    const untraced: Content[] = [];
    for (const piece of pieces) {
      const ranges = (piece.offsetIn(data) === undefined ? piece.runs() : [piece]).map((run) => rangeOf(run, data));
      for (const range of ranges) if (range) taken.push(range);
      if (ranges.includes(undefined) && piece.length >= SHORTEST_COPY) untraced.push(piece);
    }
    let gaps = outside(taken, from, data.length);
    for (const piece of untraced.sort((a, b) => b.length - a.length)) {
      const gap = gaps.find(({ start, end }) => end - start >= piece.length - 1 && !isBlank(data.slice(start, end)));
      const copy = gap && this.findCopy(piece, data, gap.start);
      if (copy) gaps = outside([...taken, copy], from, data.length);
      if (copy) taken.push(copy);
    }
    return gaps;
  }

  /** A filter such as `awk` loses the origin of what it passes on, and may add a line end. */
  private findCopy(piece: Content, data: Content, from: number): Range | undefined {
    const probe = piece.read(0, Math.min(piece.length - 1, 4096));
    const isNear = data.read(from, from + probe.length).equals(probe);
    if (!isNear && ++this.searches > MOST_SEARCHES) return undefined;
    this.sandbox.budget.scan(isNear ? piece.length : data.length);
    const start = isNear ? from : data.indexOf(probe, from);
    const copy = data.slice(start, start + piece.length);
    const isCopy = start >= 0 && copy.length >= piece.length - 1 && copy.equals(piece.slice(0, copy.length));
    return isCopy ? { start, end: start + copy.length } : undefined;
  }
}

function decodesTo({ head, length }: Block, data: Content): boolean {
  const compared = Math.min(head.length, data.length);
  return (
    compared > 0 && Math.abs(data.length - length) <= LINE && data.read(0, compared).equals(head.subarray(0, compared))
  );
}

function rangeOf(piece: Content, data: Content): Range | undefined {
  const start = piece.offsetIn(data);
  return start === undefined ? undefined : { start, end: start + piece.length };
}

function outside(taken: Range[], from: number, to: number): Range[] {
  const gaps: Range[] = [];
  let at = from;
  for (const { start, end } of taken.sort((a, b) => a.start - b.start)) {
    if (start > at) gaps.push({ start: at, end: start });
    at = Math.max(at, end);
  }
  return at < to ? [...gaps, { start: at, end: to }] : gaps;
}

function sizeOf(ranges: readonly Range[]): number {
  return ranges.reduce((sum, { start, end }) => sum + end - start, 0);
}
