import { type BigIntStats, closeSync, fstatSync, openSync, statfsSync, unlinkSync } from "node:fs";
import { asBuffer } from "../core/bytes.js";
import { Content, PIECE, type Spill, type Store } from "../core/content.js";
import { SafesharError } from "../core/errors.js";
import { Budget } from "../core/limits.js";
import type { InspectOptions } from "../core/options.js";
import type { HashKind } from "../core/platform.js";
import { fill, writeAll } from "./descriptors.js";
import { causeOf } from "./system.js";
import { packageFolder } from "./version.js";

/** A caller may keep a member indefinitely, so a file that nobody closes is closed by the garbage collector. */
const forgotten = new FinalizationRegistry<number>((descriptor) => closeSync(descriptor));

/** What is left free on the disk, at most, when a bomb is stopped. */
const SPARE_BYTES = 2 ** 30;

/** The real files behind the content of one run: its large inputs, and what it spills. */
export class Storage implements Spill {
  private readonly budget: Budget;
  private readonly files: OpenFile[] = [];
  private spilled: SpillFile | undefined;
  private inputBytes = 0;

  constructor(private readonly options: Pick<InspectOptions, "limits" | "onProgress"> = {}) {
    this.budget = new Budget(0, options.limits);
  }

  /** A small file is read at once. A large one stays open, and is read where it is needed. */
  open(path: string | Buffer, name: string, flags: string | number = "r"): Content {
    const descriptor = openSync(path, flags);
    let file: InputFile | undefined;
    try {
      const stats = fstatSync(descriptor, { bigint: true });
      const size = Number(stats.size);
      if (!stats.isFile() || size <= this.budget.largestHeldInput) return this.drain(descriptor, size);
      this.count(size);
      file = new InputFile(descriptor, name, stats, this.options);
      this.files.push(file);
      return Content.inStore(file, 0, size);
    } finally {
      if (!file) closeSync(descriptor);
    }
  }

  /** Reads what can be read only once, such as a pipe. It may never end, so the limit is tested on the way. */
  drain(descriptor: number, expected = 0): Content {
    // One byte more than is expected shows that the end was reached.
    const wanted = Math.min(expected + 1, this.budget.largestHeldInput + 1);
    const first = fill(descriptor, Buffer.allocUnsafeSlow(wanted));
    this.count(first.length);
    if (first.length < wanted) return Content.of(first);
    const gathering = this.gather();
    gathering.add(first);
    for (let piece = this.nextPiece(descriptor); piece.length > 0; piece = this.nextPiece(descriptor))
      gathering.add(piece);
    return gathering.content();
  }

  /** As `drain`, for what only a stream can read. */
  async receive(pieces: AsyncIterable<Uint8Array>): Promise<Content> {
    const gathering = this.gather();
    for await (const piece of pieces) {
      this.count(piece.length);
      gathering.add(asBuffer(piece));
    }
    return gathering.content();
  }

  keep(bytes: Buffer): Content {
    if (!this.spilled) {
      this.spilled = new SpillFile();
      this.files.push(this.spilled);
    }
    return this.spilled.append(bytes);
  }

  /** Content that lies in these files cannot be read afterwards. */
  close(): void {
    for (const file of this.files.splice(0)) file.close();
    this.spilled = undefined;
  }

  private count(bytes: number): void {
    this.inputBytes += bytes;
    this.budget.check("inputBytes", this.inputBytes);
  }

  private nextPiece(descriptor: number): Buffer {
    const piece = fill(descriptor, Buffer.allocUnsafeSlow(PIECE));
    this.count(piece.length);
    return piece;
  }

  /** Keeps an input in memory if it proves small, and else in a file of its own. */
  private gather(): { add(piece: Buffer): void; content(): Content } {
    const waiting: Buffer[] = [];
    let length = 0;
    let file: SpillFile | undefined;
    return {
      add: (piece) => {
        waiting.push(piece);
        length += piece.length;
        if (length <= this.budget.largestHeldInput) return;
        if (!file) {
          file = new SpillFile(this.options);
          this.files.push(file);
        }
        for (const each of waiting.splice(0)) file.append(each);
        this.options.onProgress?.({ phase: "reading", done: length, total: undefined });
      },
      content: () => (file ? Content.inStore(file, 0, length) : Content.of(Buffer.concat(waiting, length))),
    };
  }
}

abstract class OpenFile implements Store {
  private isOpen = true;

  constructor(
    protected readonly descriptor: number,
    protected size: number,
    private readonly options: Pick<InspectOptions, "onProgress">,
  ) {
    forgotten.register(this, descriptor, this);
  }

  read(start: number, end: number): Buffer {
    // The number may by now belong to another file.
    if (!this.isOpen) throw new Error("content was read after its file was closed");
    const bytes = Buffer.allocUnsafeSlow(end - start);
    // In pieces, so that there is progress to show.
    for (let at = start; at < end; at += PIECE) {
      const piece = bytes.subarray(at - start, at - start + PIECE);
      this.readInto(piece, at);
      this.options.onProgress?.({ phase: "reading", done: at + piece.length, total: this.size });
    }
    return bytes;
  }

  async digestAside(kind: HashKind, start: number, end: number, signal: AbortSignal): Promise<string | undefined> {
    const { Worker } = process.getBuiltinModule("node:worker_threads");
    const digest = await new Promise<string | undefined>((resolve) => {
      const workerData = { kind, descriptor: this.descriptor, start, end };
      // Joining the thread's output to ours would make a pipe there non-blocking, and so slow.
      const options = { workerData, execArgv: [], stdout: true, stderr: true };
      const thread = new Worker(`${packageFolder()}/dist/lib/disk/digest-thread.js`, options);
      thread
        .on("message", resolve)
        .on("error", () => resolve(undefined))
        .on("exit", () => resolve(undefined));
      signal.addEventListener("abort", () => void thread.terminate());
      // Node's permission model may forbid threads.
    }).catch(() => undefined);
    // The other thread does not check that the file is unchanged, so one read here does.
    if (digest !== undefined) this.read(end - 1, end);
    return digest;
  }

  close(): void {
    this.isOpen = false;
    forgotten.unregister(this);
    closeSync(this.descriptor);
  }

  protected abstract readInto(piece: Buffer, position: number): void;
}

/** It is read more than once, so each read makes sure that it is still what the earlier ones saw. */
class InputFile extends OpenFile {
  constructor(
    descriptor: number,
    private readonly name: string,
    private readonly opened: BigIntStats,
    options: Pick<InspectOptions, "onProgress">,
  ) {
    super(descriptor, Number(opened.size), options);
  }

  protected readInto(piece: Buffer, position: number): void {
    let isIntact: boolean;
    try {
      isIntact = fill(this.descriptor, piece, position).length === piece.length && this.isUnchanged();
    } catch (error) {
      throw new SafesharError("unreadable", `cannot read '${this.name}': ${causeOf(error)}`);
    }
    if (!isIntact) throw new SafesharError("unreadable", `'${this.name}' changed while it was being read`);
  }

  /** A writer can put the time of modification back, but not the time of change. Only removing the file excuses that. */
  private isUnchanged(): boolean {
    const { opened } = this;
    const now = fstatSync(this.descriptor, { bigint: true });
    return (
      now.size === opened.size && now.mtimeNs === opened.mtimeNs && (now.ctimeNs === opened.ctimeNs || now.nlink === 0n)
    );
  }
}

/** It loses its name as soon as it is open, so nobody else can reach it, and it goes with the process however that ends. */
class SpillFile extends OpenFile {
  private readonly folder: string;
  private readonly most: number;

  constructor(options: Pick<InspectOptions, "onProgress"> = {}) {
    const { descriptor, folder, free } = openNameless();
    super(descriptor, 0, options);
    this.folder = folder;
    this.most = free - Math.min(SPARE_BYTES, free / 10);
  }

  append(bytes: Buffer): Content {
    const start = this.size;
    if (start + bytes.length > this.most) throw cannotSpill(this.folder, "the disk would be full");
    try {
      writeAll(this.descriptor, bytes);
    } catch (error) {
      throw cannotSpill(this.folder, causeOf(error));
    }
    this.size += bytes.length;
    return Content.inStore(this, start, bytes.length);
  }

  protected readInto(piece: Buffer, position: number): void {
    try {
      if (fill(this.descriptor, piece, position).length < piece.length) throw new Error("it ends early");
    } catch (error) {
      throw cannotSpill(this.folder, causeOf(error));
    }
  }
}

function openNameless(): { descriptor: number; folder: string; free: number } {
  const usual = process.getBuiltinModule("node:os").tmpdir();
  // Many systems keep /tmp in memory.
  const folders = usual === "/tmp" && !process.env.TMPDIR ? ["/var/tmp", usual] : [usual];
  let failure: unknown;
  for (const folder of folders) {
    try {
      const { bavail, bsize } = statfsSync(folder);
      // It has no folder of its own, since Windows may not remove one until the files that it held are closed.
      const path = `${folder}/safeshar-${process.getBuiltinModule("node:crypto").randomUUID()}`;
      const descriptor = openSync(path, "ax+", 0o600);
      unlinkSync(path);
      return { descriptor, folder, free: bavail * bsize };
    } catch (error) {
      failure = error;
    }
  }
  throw cannotSpill(usual, causeOf(failure));
}

function cannotSpill(folder: string, cause: string): SafesharError {
  const advice = "TMPDIR can name another folder; nothing was written";
  return new SafesharError("write-failed", `cannot keep a temporary file in '${folder}': ${cause}; ${advice}`);
}
