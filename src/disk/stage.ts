import * as fs from "node:fs";
import { type ByteString, toBytes } from "../core/bytes.js";
import { parentOf } from "../core/names.js";
import { CREATE_NEW, writeAll } from "./descriptors.js";
import { SYNC_FLAGS, syncAll } from "./sync.js";
import { isRefusedName, systemPath } from "./system.js";

/** One thing to put in the destination. */
export interface Item {
  readonly path: ByteString;
  readonly type: "file" | "directory" | "symlink";
  readonly mode: number;
  readonly mtime?: number | undefined;
  /** A file's bytes. They are read once. */
  readonly pieces?: Iterable<Buffer> | undefined;
  readonly target?: ByteString | undefined;
  /** Whether a file or a link that is already at the path may go. */
  readonly replaces?: boolean | undefined;
  /** Where that file then moves. */
  readonly backup?: ByteString | undefined;
  /** Whether that place must be free. */
  readonly isBackupNew?: boolean | undefined;
}

export interface StageOptions {
  readonly signal?: AbortSignal | undefined;
  /** Hears the number of bytes so far, now and then and at the end. */
  readonly onWritten?: ((bytes: number) => void) | undefined;
  /** Hears of each item that is left out because the file system refuses a name. Without it, that is a failure. */
  readonly onRefused?: ((item: Item, error: unknown, name: ByteString) => void) | undefined;
}

/** About 20 ms of writing, with each file counted as at least a block of 16 KB. */
const BYTES_BETWEEN_PAUSES = 2 ** 24;
const COST_OF_A_FILE = 2 ** 14;

/** Builds items in a new folder. Everything is made exclusively, so no link is followed. */
export class Stage {
  /** The path being worked on, for the message if it fails. */
  current: ByteString = "";
  readonly items: Item[] = [];
  private readonly folders = new Set<ByteString>([""]);
  private written = 0;
  private sincePause = 0;

  /** `prefix` ends in a slash. */
  constructor(
    private readonly prefix: ByteString,
    private readonly synced: boolean,
    private readonly options: StageOptions,
  ) {}

  async fill(items: readonly Item[]): Promise<void> {
    for (const item of items) {
      const descriptor = this.createUnlessRefused(item);
      if (descriptor !== undefined) {
        try {
          for (const piece of item.pieces ?? []) {
            writeAll(descriptor, piece);
            this.written += piece.length;
            if (this.isPauseDue(piece.length)) await this.pause();
          }
        } finally {
          fs.closeSync(descriptor);
        }
        this.setTime(item);
      }
      if (this.isPauseDue(COST_OF_A_FILE)) await this.pause();
    }
    for (const item of this.items) if (item.type !== "file") this.setTime(item);
    this.current = "";
    this.options.onWritten?.(this.written);
    if (!this.synced) return;
    const paths = this.items.filter(({ type }) => type !== "symlink").map(({ path }) => this.prefix + path);
    await syncAll(paths, this.options.signal);
  }

  private createUnlessRefused(item: Item): number | undefined {
    try {
      return this.create(item);
    } catch (error) {
      if (!isRefusedName(error) || !this.options.onRefused) throw error;
      this.options.onRefused(item, error, this.current);
      return undefined;
    }
  }

  /** Gives the descriptor of a file. A folder that the archive did not name is made too. */
  private create(item: Item): number | undefined {
    const { path, type, mode, target = "" } = item;
    if (type === "directory" && this.folders.has(path)) return undefined;
    const parent = parentOf(path);
    if (!this.folders.has(parent)) this.create({ path: parent, type: "directory", mode: 0o755 });
    this.current = path;
    const place = systemPath(this.prefix + path);
    let descriptor: number | undefined;
    if (type === "file") descriptor = fs.openSync(place, CREATE_NEW | (this.synced ? SYNC_FLAGS : 0), mode);
    else if (type === "symlink") fs.symlinkSync(toBytes(target), place);
    else {
      fs.mkdirSync(place, mode);
      this.folders.add(path);
    }
    this.items.push(item);
    return descriptor;
  }

  /** By name, since Node's permission model forbids `futimes`. It follows no link. */
  private setTime({ path, mtime }: Item): void {
    if (mtime !== undefined) fs.lutimesSync(systemPath(this.prefix + path), mtime, mtime);
  }

  private isPauseDue(cost: number): boolean {
    this.sincePause += cost;
    return this.sincePause >= BYTES_BETWEEN_PAUSES;
  }

  private async pause(): Promise<void> {
    this.sincePause = 0;
    this.options.onWritten?.(this.written);
    await new Promise((resolve) => setImmediate(resolve));
    this.options.signal?.throwIfAborted();
  }
}
