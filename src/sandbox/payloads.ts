import type { Part } from "../core/archive.js";
import type { ByteString } from "../core/bytes.js";
import { Content } from "../core/content.js";
import type { Origin } from "../core/part.js";
import type { Node } from "./nodes.js";

/** What a decompressor or an unpacker was given. */
export interface Reading {
  readonly input: Content;
  /** The input up to where its format ended. */
  readonly used: Content;
  /** What a decompressor made of it. An archive has none. */
  readonly output: Content | undefined;
  /** Only some of the archive's entries were taken. */
  readonly isPartial: boolean;
}

/** An entry of an archive, as it was when it had just been made. */
export interface Unpacked {
  readonly content: Content;
  /** Resolved, as is the `folder` that the archive was unpacked into. */
  readonly path: ByteString;
  readonly folder: ByteString;
  readonly archive: Content | undefined;
}

const WORTH_KEEPING = 256;

/** What the real path did with compressed data and inner archives. It tells an installer from a plain archive. */
export class PayloadLog {
  /** The parts that read `$0`. */
  readonly selfReaders = new Set<Part>();
  /** For each part, where the last top-level command on the real path ends. A payload can only lie beyond. */
  readonly reached = new Map<Part, number>();
  readonly readings: Reading[] = [];
  /** For each part, the resolved folders into which it unpacked an archive. */
  readonly folders = new Map<Part, Set<ByteString>>();
  readonly nodes = new Map<Node, Unpacked>();
  /** What was moved into the working folder as an installer's members, by the path at which the script had it. */
  readonly moved = new Map<ByteString, Node>();
  /** The parts whose real path ended at a start-up command. */
  readonly started = new Set<Part>();
  /** The start-up command of each part, whether it was reached or only declared. */
  readonly startups: { readonly command: ByteString; readonly origin: Origin; readonly conditional: boolean }[] = [];

  private results = new Map<string, { readonly input: Content; readonly result: unknown }>();

  /** A decompressor made `output` of the first `length` bytes of its input. */
  read(input: Content, length: number, output: Content): void {
    this.readings.push({ input, used: input.slice(0, length), output, isPartial: false });
  }

  /** The first `length` bytes of the input are an archive that is about to be unpacked, whole or in part. */
  opened(input: Content, length: number, takesAll: boolean): void {
    this.readings.push({ input, used: input.slice(0, length), output: undefined, isPartial: !takesAll });
  }

  unpacking(part: Part, folder: ByteString): void {
    this.folders.set(part, (this.folders.get(part) ?? new Set<ByteString>()).add(folder));
  }

  /** Lets another run of the same script decode nothing twice. */
  shareResults(earlier: PayloadLog): void {
    this.results = earlier.results;
  }

  /**
   * Does a `job` only once for the same input. An installer's header has branches to list, check and unpack its payload,
   * and the audit follows them all. A job's name must say all that its result depends on besides the input.
   */
  async once<Result>(data: Buffer | Content, job: string, compute: () => Promise<Result>): Promise<Result> {
    if (data.length < WORTH_KEEPING) return compute();
    const input = Content.of(data);
    const key = `${job} ${input.length}`;
    const known = this.results.get(key);
    if (known?.input.equals(input)) return known.result as Result;
    const result = await compute();
    this.results.set(key, { input, result });
    return result;
  }
}
