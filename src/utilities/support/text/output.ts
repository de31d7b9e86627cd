import { type ByteString, toBytes } from "../../../core/bytes.js";
import type { Content } from "../../../core/content.js";
import type { Call } from "../../call.js";

const CHUNK = 64 * 1024;
const BROKEN_PIPE = 141;

/** Gathers many small pieces of text into a few writes. */
export class Output {
  /** For sed: the last line written had no line feed, so one is due if anything follows. */
  owesNewline = false;
  private pending = "";

  constructor(private readonly deliver: (data: Buffer | Content) => void) {}

  static standard(call: Call): Output {
    return new Output((bytes) => call.print(bytes));
  }

  /** A file that the program opens by name, as `w` in sed and `>` in awk do. */
  static named(call: Call, path: ByteString, append = false): Output {
    if (path === "/dev/stdout") return Output.standard(call);
    call.needsFolderOf(path);
    const sink = path === "/dev/stderr" ? call.streams.stderr : call.files.openWrite(path, append);
    return new Output((bytes) => sink.write(bytes, call.marks));
  }

  write(text: ByteString): void {
    this.pending += text;
    if (this.pending.length >= CHUNK) this.flush();
  }

  writeBytes(bytes: Buffer | Content): void {
    if (this.pending) this.flush();
    this.deliver(bytes);
  }

  /** Writes even if nothing is pending, so that the marks of the input reach an empty result. */
  flush(): void {
    const bytes = toBytes(this.pending);
    this.pending = "";
    this.deliver(bytes);
  }
}

/** The next command takes what it wants of endless output, or meets a limit. Gives the status of a broken pipe. */
export function feedPipe(call: Call, endless: Content): number {
  call.streams.stdout.write(endless, call.marks);
  return BROKEN_PIPE;
}

/** Prints each line with a line feed after it. */
export function printLines(call: Call, lines: Iterable<ByteString>): void {
  const output = Output.standard(call);
  for (const line of lines) output.write(`${line}\n`);
  output.flush();
}
