import { ByteList, type ByteString, lineEnd } from "../core/bytes.js";
import { type Marks, mergeMarks } from "./marks.js";

/** Somewhere that output goes. The bytes are kept, not copied, so the writer must not change them afterwards. */
export interface Sink {
  /** Set if the output goes to a file. */
  readonly path?: ByteString;
  write(bytes: Buffer, marks?: Marks): void;
}

export const DISCARD: Sink = { write: () => undefined };

/** Input with a position, which every command that inherits it shares, as with a real file descriptor. */
export class Source {
  position = 0;

  constructor(
    private readonly bytes: Buffer,
    readonly marks?: Marks,
    /** Called on each read: reading the terminal is worth noting. */
    private readonly onRead?: () => void,
  ) {}

  /** Up to `count` bytes, without a copy. */
  read(count = Number.POSITIVE_INFINITY): Buffer {
    this.onRead?.();
    const start = this.position;
    this.position = Math.min(this.bytes.length, start + count);
    return start === 0 && this.position === this.bytes.length ? this.bytes : this.bytes.subarray(start, this.position);
  }

  /** The next line with its line feed; empty at the end. */
  readLine(): Buffer {
    return this.read(lineEnd(this.bytes, this.position) + 1 - this.position);
  }
}

/** Collects output for the next command of a pipeline, or for a substitution. */
export class Pipe implements Sink {
  readonly data = new ByteList();
  marks: Marks | undefined;

  write(bytes: Buffer, marks?: Marks): void {
    this.data.append(bytes);
    this.marks = mergeMarks(this.marks, marks);
  }

  toSource(): Source {
    return new Source(this.data.bytes(), this.marks);
  }
}
