import type { ByteString } from "../../core/bytes.js";
import type { Content } from "../../core/content.js";
import type { Source } from "../../sandbox/streams.js";
import type { Call } from "../call.js";
import { forEachOperand, refuseFolders } from "../support/command-line/operands.js";
import { LineReader, stopReading } from "../support/text/lines.js";

/** Several files read as one stream of lines. Each is opened only when it is reached. */
export class Input {
  lineNumber = 0;
  /** Whether the current line had its line feed. */
  terminated = true;
  failed = false;
  private reader: LineReader | undefined;
  private source: Source | undefined;
  private opened = 0;

  constructor(
    private readonly call: Call,
    private readonly paths: readonly ByteString[],
  ) {}

  get ended(): boolean {
    while ((!this.reader || this.reader.ended) && this.opened < this.paths.length) {
      const status = forEachOperand(this.call, [this.paths[this.opened++] as ByteString], (path) => {
        refuseFolders(this.call, [path]);
        this.source = this.call.open(path);
        this.reader = new LineReader(this.source, this.call.budget);
      });
      this.failed ||= status !== 0;
    }
    return !this.reader || this.reader.ended;
  }

  next(): ByteString | undefined {
    if (this.ended || !this.reader) return undefined;
    const line = this.reader.next();
    this.terminated = this.reader.terminated;
    this.lineNumber++;
    return line;
  }

  /** Call when the script quits. */
  stop(): void {
    if (this.source) stopReading(this.call, this.source);
  }

  /** All that is left, if that lies in one file. */
  rest(): Content | undefined {
    return this.ended || this.opened < this.paths.length ? undefined : this.reader?.rest();
  }
}
