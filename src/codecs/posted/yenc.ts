import { type ByteString, lineEnd, toByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { crc32 } from "../../core/platform.js";
import { CUT_SHORT, type DecodedFile, type Fault, failed, hex } from "./decoded.js";

const ESCAPE = 0x3d;
const RETURN = 0x0d;
const DOT = 0x2e;
const LONGEST_HEADER = 1024;

/** The `key=value` words of a line such as `=ybegin`. The name comes last, and is the rest of the line. */
export function yencFields(line: ByteString): Partial<Record<string, ByteString>> {
  const named = line.indexOf(" name=");
  const words = [...(named < 0 ? line : line.slice(0, named)).matchAll(/ (\w+)=(\S+)/g)];
  const name = named < 0 ? undefined : line.slice(named + 6).trim();
  return { ...Object.fromEntries(words.map(([, key, value]) => [key, value])), name };
}

/** Decodes one file of yEnc 1.2 or 1.3: a single block, or its parts in order. */
export function fromYenc(text: Buffer, budget: Budget): DecodedFile[] {
  const first = decode(text, false, budget);
  // NNTP doubles a dot at the start of a line, and not every newsreader takes it off again.
  const second = first && !isSound(first) && text.includes("\n..") ? decode(text, true, budget) : undefined;
  return second && isSound(second) ? [second] : first ? [first] : [];
}

function isSound({ fault, check }: DecodedFile): boolean {
  return !fault && check?.declared === check?.actual;
}

function decode(text: Buffer, dotsAreDoubled: boolean, budget: Budget): DecodedFile | undefined {
  budget.scan(text.length * 4);
  budget.produce(text.length);
  const file = new YencFile(text.length);
  for (let at = 0, end = 0; at < text.length; at = end + 1) {
    end = lineEnd(text, at);
    if (text[at] === ESCAPE && text[at + 1] === 0x79) {
      budget.step();
      if (!file.readKeywords(toByteString(text, at, Math.min(end, at + LONGEST_HEADER)))) break;
    } else file.readData(text, dotsAreDoubled && text[at] === DOT && text[at + 1] === DOT ? at + 1 : at, end);
  }
  return file.finish();
}

class YencFile {
  private readonly data: Buffer;
  private length = 0;
  private header: ReturnType<typeof yencFields> | undefined;
  /** Where the open part began in the data. */
  private partStart: number | undefined;
  private declared: string | undefined;
  private partsAreChecked = true;
  private fault: Fault | undefined;

  constructor(room: number) {
    this.data = Buffer.allocUnsafe(room);
  }

  /** False if what follows does not belong after what was read. */
  readKeywords(line: ByteString): boolean {
    const fields = yencFields(line);
    if (line.startsWith("=ybegin ")) {
      this.header ??= fields;
      if (this.partStart !== undefined || fields.size !== this.header.size) return false;
      this.partStart = this.length;
    } else if (line.startsWith("=yend")) this.closePart(fields);
    // After a damaged part, the sizes no longer add up.
    else if (line.startsWith("=ypart ")) return this.fault !== undefined || Number(fields.begin) === this.length + 1;
    return true;
  }

  readData(text: Buffer, start: number, end: number): void {
    if (this.partStart === undefined) return;
    const { data } = this;
    let { length } = this;
    for (let at = start; at < end; at++) {
      const char = text[at] as number;
      if (char === RETURN) continue;
      data[length++] = char === ESCAPE ? (text[++at] as number) - 106 : char - 42;
    }
    this.length = length;
  }

  private closePart({ size, crc32: whole, pcrc32, part = "1" }: ReturnType<typeof yencFields>): void {
    const data = this.data.subarray(this.partStart, this.length);
    if (Number(size) !== data.length)
      this.fault ??= failed(`does not have the length that part ${Number(part)} declares`);
    if (pcrc32 === undefined) this.partsAreChecked = false;
    else if (sumOf(pcrc32) !== hex(crc32(data), 8)) this.fault ??= failed(`fails the CRC of part ${Number(part)}`);
    // Some encoders give a running sum in each part, so only the last one counts.
    this.declared = whole && sumOf(whole);
    this.partStart = undefined;
  }

  finish(): DecodedFile | undefined {
    const { header, length } = this;
    if (!header?.name) return undefined;
    const data = this.data.subarray(0, length);
    const size = Number(header.size);
    if (this.partStart !== undefined || (length < size && !this.fault))
      return { name: header.name, data, fault: CUT_SHORT };
    const fault = this.fault ?? (length === size ? undefined : failed("does not have the length that it declares"));
    const actual = hex(crc32(data), 8);
    // The sums of all the parts vouch for the whole.
    const declared = this.declared ?? (this.partsAreChecked && !fault ? actual : undefined);
    return { name: header.name, data, fault, check: declared ? { kind: "crc32", declared, actual } : undefined };
  }
}

/** Some encoders leave out leading zeros, or print a sum as a negative number of 64 bits. */
function sumOf(written: ByteString): string {
  return hex(Number.parseInt(written.slice(-8), 16), 8);
}
