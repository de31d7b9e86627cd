import type { Origin } from "../../core/archive.js";
import { NEWLINE } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { checksumOf, eachRecord, type Piece, type Records, sizeOf } from "../records.js";
import type { Dialect } from "./dialect.js";

export interface Fault {
  /** A noun phrase, such as "a broken escape". */
  readonly what: string;
  readonly origin: Origin | undefined;
}

export interface Decoded {
  readonly dialect: Dialect;
  readonly records: Records;
  /** The first fault. Decoding goes on past it, since the user may have no other copy. */
  readonly fault: Fault | undefined;
  readonly faults: number;
  /** A rule that was used and that no real archive has confirmed. */
  readonly unconfirmed: string | undefined;
}

const BLANK = 0x20;
const RUN = 0x26;
const PREFIX_V = 0x56;
const PREFIX_X = 0x58;
const REFERENCE = 0x5c;
const ESCAPE = 0x60;

export function hasPrefix(byte: number | undefined): boolean {
  return byte === PREFIX_X || byte === PREFIX_V;
}

export function decode(lines: Records, dialect: Dialect, budget: Budget): Decoded {
  const size = sizeOf(lines);
  budget.scan(4 * size);
  budget.produce(size);
  const decoder = new Decoder(dialect, size, budget);
  eachRecord(lines, (piece, start, end) => decoder.line(piece, start, end));
  return decoder.finish();
}

/** Decodes by the first candidate that gives the checksum, or failing that by the first with the fewest faults. */
export function decodeByTrial(
  lines: Records,
  candidates: readonly Dialect[],
  checksum: number | undefined,
  budget: Budget,
): Decoded {
  let best: Decoded | undefined;
  for (const dialect of new Set(candidates)) {
    const decoded = decode(lines, dialect, budget);
    if (!decoded.fault && (checksum === undefined || checksumOf(decoded.records) === checksum)) return decoded;
    if (!best || decoded.faults < best.faults) best = decoded;
  }
  return best as Decoded;
}

/** One pass over the lines. A token may be cut by a line break, so its state outlives the line. */
class Decoder {
  private output: Buffer;
  private length = 0;
  private ends = new Uint32Array(16);
  private count = 0;
  private inRecord = false;
  private holdsLineFeed = false;
  /** The byte that began the token being read, or 0. */
  private token = 0;
  private digits = 0;
  private value = 0;
  private piece: Piece | undefined;
  private lineStart = 0;
  private fault: Fault | undefined;
  private faults = 0;
  private unconfirmed: string | undefined;
  private readonly special = new Uint8Array(128);

  /** Without runs and references the output is never longer than the input, `room`. */
  constructor(
    private readonly dialect: Dialect,
    private room: number,
    private readonly budget: Budget,
  ) {
    this.output = Buffer.allocUnsafe(room);
    this.special[ESCAPE] = Number(dialect.escapes !== "none");
    this.special[RUN] = Number(dialect.runs === true);
    this.special[REFERENCE] = Number(dialect.references !== undefined);
    this.special[BLANK] = Number(dialect.blanks === "escaped");
    if (dialect.escapes === "none") this.unconfirmed = "the rules of VMS_SHAR 4";
  }

  line(piece: Piece, start: number, lineEnd: number): void {
    const { bytes } = piece;
    const { blanks, joins } = this.dialect;
    let end = lineEnd;
    if (blanks !== "kept") while (end > start && bytes[end - 1] === BLANK) end--;
    if (end === start) return;
    const prefix = bytes[start];
    if (joins === "previous" && prefix !== PREFIX_V) this.endRecord();
    this.piece = piece;
    this.lineStart = start;
    this.holdsLineFeed ||= piece.ends !== undefined;
    this.inRecord = true;
    if (!hasPrefix(prefix)) this.report("a line that begins with neither X nor V");
    this.expand(bytes, hasPrefix(prefix) ? start + 1 : start, end);
    if (joins === "next" && prefix !== PREFIX_V) this.endRecord();
  }

  finish(): Decoded {
    if (this.inRecord && this.dialect.joins === "next") this.report("a last line that promises more");
    this.endRecord();
    const bytes = this.output.subarray(0, this.length);
    const piece = { bytes, ends: this.holdsLineFeed ? this.ends.subarray(0, this.count) : undefined };
    const { dialect, fault, faults, unconfirmed } = this;
    return { dialect, records: [piece], fault, faults, unconfirmed };
  }

  private expand(bytes: Buffer, start: number, end: number): void {
    const { special } = this;
    for (let at = start; at < end; ) {
      if (this.token) {
        if (this.addDigit(bytes[at] as number)) at++;
        continue;
      }
      const { output } = this;
      let { length } = this;
      for (; at < end; at++) {
        const byte = bytes[at] as number;
        if (byte < 128 && special[byte]) break;
        output[length++] = byte;
      }
      this.length = length;
      if (at < end) this.beginToken(bytes[at++] as number);
    }
  }

  private beginToken(byte: number): void {
    if (byte === BLANK) {
      this.report("a raw blank where all blanks are escaped");
      this.output[this.length++] = byte;
      return;
    }
    this.token = byte;
    this.digits = 0;
    this.value = 0;
  }

  /** Gives false, and drops the token, if the byte cannot belong to it. */
  private addDigit(byte: number): boolean {
    const decimal = this.dialect.escapes === "decimal";
    if (byte === ESCAPE && this.digits === 0 && this.dialect.doubledBacktick) {
      this.value = ESCAPE;
      this.endToken();
      return true;
    }
    const digit = byte >= 0x30 && byte <= 0x39 ? byte - 0x30 : !decimal && byte > 0x40 && byte < 0x47 ? byte - 55 : -1;
    if (digit < 0) {
      this.dropToken();
      return false;
    }
    this.value = this.value * (decimal ? 10 : 16) + digit;
    if (++this.digits === (this.token !== ESCAPE ? 4 : decimal ? 3 : 2)) this.endToken();
    return true;
  }

  private endToken(): void {
    const { token, value } = this;
    if (token === ESCAPE && value > 0xff) {
      this.dropToken();
      return;
    }
    this.token = 0;
    this.holdsLineFeed ||= (value & 0xff) === NEWLINE;
    if (token === ESCAPE) this.output[this.length++] = value;
    else if (token === RUN) this.repeat(value >> 8, value & 0xff);
    else this.copyBack(value >> 8, value & 0xff);
  }

  private dropToken(): void {
    this.report(`a broken ${this.token === ESCAPE ? "escape" : this.token === RUN ? "run length" : "back-reference"}`);
    this.output[this.length++] = this.token;
    this.token = 0;
  }

  private repeat(count: number, byte: number): void {
    this.reserve(count);
    this.output.fill(byte, this.length, this.length + count);
    this.length += count;
  }

  /** The end of a record counts as one position, and is copied like any other. */
  private copyBack(distance: number, count: number): void {
    this.unconfirmed = "the documented rule for back-references";
    const recordStart = this.count > 0 ? (this.ends[this.count - 1] as number) + 1 : 0;
    const from = this.length - distance;
    if (from < (this.dialect.references === "record" ? recordStart : 0)) {
      this.report("a back-reference that points before the start");
    } else if (count > distance) {
      this.report("a back-reference that reaches past the end");
    } else {
      this.reserve(count);
      let next = this.count;
      while (next > 0 && (this.ends[next - 1] as number) >= from) next--;
      for (let at = from; at < from + count; at++) {
        if (next < this.count && this.ends[next] === at) {
          next++;
          this.budget.produce(this.ends.BYTES_PER_ELEMENT);
          this.addEnd();
        } else this.output[this.length++] = this.output[at] as number;
      }
    }
  }

  private reserve(count: number): void {
    this.budget.produce(count);
    this.room += count;
    if (this.room <= this.output.length) return;
    const larger = Buffer.allocUnsafe(this.room + Math.min(this.room, this.budget.outputLeft));
    this.output.copy(larger, 0, 0, this.length);
    this.output = larger;
  }

  private endRecord(): void {
    if (this.token) this.dropToken();
    if (this.inRecord) this.addEnd();
    this.inRecord = false;
  }

  private addEnd(): void {
    if (this.count === this.ends.length) {
      const larger = new Uint32Array(this.count * 2);
      larger.set(this.ends);
      this.ends = larger;
    }
    this.ends[this.count++] = this.length;
    this.output[this.length++] = NEWLINE;
  }

  private report(what: string): void {
    this.faults++;
    const start = this.piece?.origin;
    this.fault ??= { what, origin: start && { part: start.part, offset: start.offset + this.lineStart } };
  }
}
