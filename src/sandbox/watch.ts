import type { Origin, Part } from "../core/archive.js";
import { type ByteString, quote, toByteString } from "../core/bytes.js";
import { Content } from "../core/content.js";
import { SCRIPT, shownPath, WORK } from "./host.js";
import type { Journal } from "./journal.js";
import { CHOICE_DEPENDENT, HOST_DEPENDENT, type Marks } from "./marks.js";
import type { PayloadLog } from "./payloads.js";
import { type Sink, Source } from "./streams.js";
import type { Location } from "./tree.js";

/** The script used a file that it had not made. That is harmless only if the file is its own after all. */
export interface Absence {
  readonly path: ByteString;
  readonly use: "read" | "remove" | "remove-folder";
  readonly origin: Origin | undefined;
  readonly conditional: boolean;
}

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

const MOST_VERSIONS = 3;
const LONGEST_UTTERANCE = 2 ** 22;
const ESCAPE = 0x1b;

/** Sees where each system call leads, and records those that reach beyond the working folder. */
export class Watch {
  readonly absences = new Map<string, Absence>();
  /** Every path that the script made at some time, on any path through it. */
  readonly everMade = new Set<ByteString>();
  /** Files of the host that were appended to: they may hold more than the script put there. */
  readonly extended = new Set<ByteString>();
  /** In the audit: what a file held before a way that need not be taken replaced it. */
  readonly earlier = new Map<ByteString, readonly Content[]>();
  /** In the audit: called when a download is sent into a file. */
  onFilled: ((path: ByteString, source: ByteString) => void) | undefined;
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
  /** The paths that a branch not taken would have written, each with the command. */
  readonly writtenElsewhere = new Map<ByteString, Origin | undefined>();
  /** The script's own paths that it wrote or removed, on any way, in order. */
  readonly changes: ByteString[] = [];
  /** Those that a real host may have left otherwise, since the host chose the way. */
  readonly doubted = new Set<ByteString>();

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

  replacing(path: ByteString, content: Content): void {
    const { conditional, needsOptions } = this.journal.route?.() ?? {};
    const known = this.earlier.get(path) ?? [];
    if (!conditional && !needsOptions) this.earlier.delete(path);
    else if (known.length < MOST_VERSIONS && !known.some((one) => one.equals(content)))
      this.earlier.set(path, [...known, content]);
  }

  change(at: Location, verb: string): void {
    this.noteChange(at);
    if (this.journal.conditional && at.zone !== "outside") this.changedElsewhere(at);
    if (at.zone === "outside") this.journal.record({ kind: "change", path: at.path, verb });
    else if (this.journal.route) this.journal.record({ kind: "own-use", effect: "write" });
  }

  /** Gives the marks of a file that another branch would have written, since a real host may find other content. */
  read(at: Location): Marks | undefined {
    const { conditional, origin } = this.journal;
    if (conditional) return undefined;
    if (at.zone === "scratch") this.scratchRead.add(at.path);
    if (at.path === SCRIPT && origin) this.payloads.selfReaders.add(origin.part);
    return this.writtenElsewhere.has(at.path) || this.doubted.has(at.path) ? HOST_DEPENDENT : undefined;
  }

  modeChange(at: Location, mode: number): void {
    // Scripts throw a member away by naming it /dev/null, and then set its mode with the rest.
    const isHarmless = at.path === SCRIPT || (at.path === "/dev/null" && (mode & 0o666) === 0o666);
    if (!isHarmless) this.change(at, "changes the mode of");
    if (at.path === WORK || mode & 0o6000) {
      this.journal.record({ kind: "mode", path: at.path, mode, isFolder: at.node?.type === "directory" });
    }
  }

  removal(at: Location, recursive = false, isMove = false): void {
    this.noteChange(at);
    if (at.zone === "outside" || at.path === WORK) {
      const isOwn = at.node?.origin !== undefined && at.node.type !== "directory" && !this.extended.has(at.path);
      this.journal.record({ kind: "removal", path: at.path, loses: isOwn ? "own" : isMove ? "name" : undefined });
    } else if (this.journal.route) this.journal.record({ kind: "own-use", effect: "remove" });
    else if (!at.node) this.absent(at, recursive ? "remove-folder" : "remove");
  }

  link(at: Location, target: Location): void {
    if (target.zone === "inside") return;
    if (at.zone === "scratch" && target.zone === "scratch") return;
    this.journal.record({ kind: "link", path: at.path, target: target.path });
  }

  hostRead(at: Location): void {
    this.journal.record({ kind: "read", path: at.path });
  }

  absent({ path }: Location, use: Absence["use"]): void {
    const { origin, conditional, prose } = this.journal;
    if (use === "read" && !conditional && this.doubted.has(path)) this.recordDoubt(path);
    const key = `${use} ${path}`;
    if (!prose && !this.absences.has(key)) this.absences.set(key, { path, use, origin, conditional });
  }

  /** `..` after a name that is a link on some hosts only leads to another place there. */
  climb(path: ByteString): void {
    const through = path.slice(0, path.indexOf("/.."));
    if (this.doubted.has(through)) this.recordDoubt(through);
  }

  private recordDoubt(path: ByteString): void {
    this.journal.record({ kind: "unresolved", message: `What ${quote(shownPath(path))} is depends on the host.` });
  }

  doubtChanges(first: number): void {
    for (const path of this.changes.splice(first)) this.doubted.add(path);
  }

  noteChange({ path, zone }: Location): void {
    if (zone !== "outside" && !this.journal.prose && !this.journal.route) this.changes.push(path);
  }

  private changedElsewhere(at: Location): void {
    const { origin, prose } = this.journal;
    if (!prose && !this.writtenElsewhere.has(at.path)) this.writtenElsewhere.set(at.path, origin);
  }

  private converse(shown?: Buffer): void {
    const { conditional, prose, origin } = this.journal;
    if (!conditional && !prose) this.dialogue?.push({ part: origin?.part, shown });
  }

  private printed(bytes: Buffer): void {
    // Colours are harmless. Other sequences can hide text, set the clipboard or type into the terminal.
    if (bytes.includes(ESCAPE) && /\x1b(?!\[[\d;]{0,32}m)/.test(toByteString(bytes))) {
      this.journal.record({ kind: "control-sequence", message: "It sends control sequences to the terminal." });
    }
  }
}
