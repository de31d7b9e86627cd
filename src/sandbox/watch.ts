import type { Origin, Part } from "../core/archive.js";
import { type ByteString, toByteString } from "../core/bytes.js";
import { Content } from "../core/content.js";
import { SCRIPT, WORK } from "./host.js";
import type { Journal } from "./journal.js";
import { CHOICE_DEPENDENT } from "./marks.js";
import type { PayloadLog } from "./payloads.js";
import { remark } from "./remarks.js";
import { type Sink, Source } from "./streams.js";
import type { Location } from "./tree.js";

/** What a here-document on a path not taken would have written. */
export interface Skipped {
  readonly path: ByteString;
  readonly bytes: Buffer;
  readonly origin: Origin;
}

/** One write to the terminal, or with nothing `shown`, one read from it. */
export interface Utterance {
  readonly part: Part | undefined;
  readonly shown?: Buffer;
}

const LONGEST_UTTERANCE = 2 ** 22;
const ESCAPE = 0x1b;

/** Sees where each system call leads, and records those that reach beyond the working folder. */
export class Watch {
  /** Every path that the script made at some time. */
  readonly everMade = new Set<ByteString>();
  readonly skipped: Skipped[] = [];
  readonly scratchRead = new Set<ByteString>();
  /** The scripts that ran to their last byte and met no `exit`. */
  readonly unfinished = new Set<Part>();
  terminalReads = 0;
  /** What the real path said and asked on the terminal. Filled only if it is set. */
  dialogue: Utterance[] | undefined;
  readonly terminalOutput: Sink = {
    write: (data, marks) => {
      if (this.dialogue && !marks?.unknown) this.converse(Content.of(data).read(0, LONGEST_UTTERANCE));
      for (const piece of Content.of(data).pieces()) this.printed(piece);
    },
  };
  constructor(
    private readonly journal: Journal,
    private readonly payloads: PayloadLog,
  ) {}

  terminalInput(): Source {
    return new Source(Buffer.alloc(0), CHOICE_DEPENDENT, () => {
      if (!this.journal.conditional) this.terminalReads++;
      this.converse();
      this.journal.note("asks-user", "It asks on the terminal; no answer was given.");
    });
  }

  made(at: Location): void {
    this.everMade.add(at.path);
  }

  change(at: Location, verb: string): void {
    if (at.zone === "outside") this.journal.record({ kind: "change", path: at.path, verb });
  }

  read(at: Location): void {
    const { conditional, origin } = this.journal;
    if (conditional) return;
    if (at.zone === "scratch") this.scratchRead.add(at.path);
    if (at.path === SCRIPT && origin) this.payloads.selfReaders.add(origin.part);
  }

  modeChange(at: Location, mode: number): void {
    // Scripts throw a member away by naming it /dev/null, and then set its mode with the rest.
    const isHarmless = at.path === SCRIPT || (at.path === "/dev/null" && (mode & 0o666) === 0o666);
    if (!isHarmless) this.change(at, "changes the mode of");
    if (at.path === WORK || mode & 0o6000) {
      this.journal.record({ kind: "mode", path: at.path, mode, isFolder: at.node?.type === "directory" });
    }
  }

  removal({ zone, path }: Location): void {
    if (zone === "outside" || path === WORK) this.journal.record({ kind: "removal", path });
  }

  link(at: Location, target: Location): void {
    if (target.zone === "inside") return;
    if (at.zone === "scratch" && target.zone === "scratch") return;
    this.journal.record({ kind: "link", path: at.path, target: target.path });
  }

  hostRead(at: Location): void {
    this.journal.record({ kind: "read", path: at.path });
  }

  /** A real host may have a temporary file that the fake one lacks. */
  absent(at: Location): void {
    if (at.zone === "scratch") this.hostRead(at);
  }

  private converse(shown?: Buffer): void {
    const { conditional, prose, origin } = this.journal;
    if (!conditional && !prose) this.dialogue?.push({ part: origin?.part, shown });
  }

  private printed(bytes: Buffer): void {
    // Colours are harmless. Other sequences can hide text, set the clipboard or type into the terminal.
    if (bytes.includes(ESCAPE) && /\x1b(?!\[[\d;]{0,32}m)/.test(toByteString(bytes))) {
      this.journal.record(remark("control-sequence", "printed"));
    }
  }
}

/** Whether text that is printed, perhaps with its escapes expanded, may hold a sequence that is no colour. */
export function mayControl(text: ByteString): boolean {
  return /(?:\x1b|\\(?:0?33|[eE]|x1[bB]|u001[bB]))(?!\[[\d;]{0,32}m)/.test(text);
}
