import type { Part } from "../core/archive.js";
import type { ByteString } from "../core/bytes.js";
import type { Node } from "./nodes.js";

/** The input of a decompressor or an unpacker, split where its format ended. */
export interface Reading {
  readonly used: Buffer;
  readonly rest: Buffer;
}

/** What the real path did with compressed data and inner archives. It tells an installer from a plain archive. */
export class PayloadLog {
  /** The parts that read `$0`. */
  readonly selfReaders = new Set<Part>();
  /** For each part, where the last top-level command on the real path ends. A payload can only lie beyond. */
  readonly reached = new Map<Part, number>();
  readonly readings: Reading[] = [];
  /** What the decompressors gave. */
  readonly outputs = new Set<ArrayBufferLike>();
  /** The resolved folders into which a tar or zip was unpacked. */
  readonly folders = new Set<ByteString>();
  /** What came out of them. */
  readonly nodes = new Set<Node>();

  read(input: Buffer, length: number): void {
    this.readings.push({ used: input.subarray(0, length), rest: input.subarray(length) });
  }
}
