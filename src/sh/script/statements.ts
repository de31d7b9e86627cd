import type { ByteString } from "../../core/bytes.js";
import { lineEnd, toByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import type { Part } from "../../core/part.js";
import type { Unit } from "../syntax/lines.js";
import { Reader, RUNS_INTO_DATA } from "../syntax/reader.js";
import type { Command } from "../syntax/tree.js";
import { alwaysExits } from "../syntax/tree.js";
import { diffEnd } from "./updates.js";

// The top level of a script: where its commands end, and where the prose of a posting lies.

const SIGNATURE_MARK = /^-- ?$/;
/** Prose mostly ends in a syntax error within a few lines, so little of it is parsed at a time. */
const PROSE_WINDOW = 512;
const LONGEST_LOOK = 4096;

export interface Statement extends Unit {
  /** `data` is binary, and `signature` all that follows the mark of one. A `diff` is meant for people, too. */
  readonly place: "script" | "prose" | "signature" | "diff" | "data";
  /** Whether it begins as a command that is known. */
  readonly isKnown: boolean;
}

/** Gives the statements of a script in turn. Prose is told by its place: only after the last member of a posting. */
export class Statements {
  private reader: Reader;
  private readonly functions = new Set<ByteString>();
  /** The start of the next unit known to hold a member; -1 once it is known that none follows. */
  private nextMember = 0;
  /** Whether the script has an `exit` of its own after its last member, which then marks its end. */
  private exits = false;
  private place: Statement["place"] = "script";
  private diffEnd = 0;
  private hasMember = false;

  constructor(
    private readonly part: Part,
    private readonly budget: Budget,
    private readonly asBash: boolean,
    private readonly isProgram: (name: ByteString) => boolean,
  ) {
    this.reader = new Reader(part.bytes, part.start, budget, undefined, asBash);
  }

  /** The units that are parsed anyway once the first one is. */
  get first(): readonly Unit[] {
    this.reader.peek(0);
    return this.reader.parsed;
  }

  next(): Statement | undefined {
    if (this.diffEnd > 0) {
      this.reader = new Reader(this.part.bytes, this.diffEnd, this.budget, undefined, this.asBash);
      this.diffEnd = this.nextMember = 0;
    }
    const unit = this.reader.next();
    if (!unit) return undefined;
    const { command, start, holdsMember, needsBash } = unit;
    if (command.kind === "function") this.functions.add(command.name);
    this.hasMember ||= holdsMember;
    const isKnown = this.isKnown(command);
    return { command, start, holdsMember, needsBash, isKnown, place: isKnown ? this.place : this.placeOf(unit) };
  }

  /** The lines of the diff that `next` has just given the first of, as far as a shell would read them. */
  diff({ start }: Unit): Iterable<Unit> {
    return readProse(this.part.bytes.subarray(0, this.diffEnd), start, this.budget);
  }

  lineOf({ offset }: Command): ByteString {
    const { bytes } = this.part;
    return toByteString(bytes, offset, Math.min(lineEnd(bytes, offset), offset + LONGEST_LOOK));
  }

  isKnown(command: Command): boolean {
    const first = firstCommand(command);
    const isScript = this.place === "script";
    if (first.kind === "two-readings") return isScript && this.isKnown(first.bash);
    if (first.kind !== "simple") return first.kind !== "invalid";
    const [word] = first.words;
    if (!word) return first.assignments.length > 0 || isScript;
    if (word.plain === undefined) return word.parts[0]?.kind !== "text" && isScript;
    return this.isProgram(word.plain) || this.functions.has(word.plain) || /^\.{0,2}\/\w/.test(word.plain);
  }

  memberFollows({ start }: Unit): boolean {
    for (let distance = 0; this.nextMember >= 0 && this.nextMember <= start; distance++) {
      const unit = this.reader.peek(distance);
      const isBinary =
        unit?.command.kind === "invalid" && this.part.bytes.subarray(unit.start, unit.start + 512).includes(0);
      this.exits = unit !== undefined && alwaysExits(unit.command);
      if (unit?.holdsMember) this.nextMember = unit.start;
      else if (!unit || this.exits || isBinary) this.nextMember = -1;
    }
    return this.nextMember > start;
  }

  private placeOf(unit: Unit): Statement["place"] {
    const { command } = unit;
    const line = this.lineOf(command);
    if (command.kind === "invalid" && (line.includes("\0") || command.message === RUNS_INTO_DATA)) return "data";
    if (this.place === "signature") return this.place;
    const end = diffEnd(this.part.bytes, command.offset);
    if (end > command.offset) {
      this.diffEnd = end;
      return "diff";
    }
    if (unit.holdsMember || this.memberFollows(unit)) return "script";
    const isPosting = this.part.isPosting || this.part.start > 0;
    // The mark of a signature shows that an archive was a posting, even where its headers were cut off.
    if (SIGNATURE_MARK.test(line) && (isPosting || this.hasMember)) this.place = "signature";
    else if (isPosting && this.hasMember && !this.exits) this.place = "prose";
    return this.place;
  }
}

function firstCommand(command: Command): Command {
  if (command.kind === "background" || command.kind === "subshell") return firstCommand(command.body);
  const inner = command.kind === "pipeline" ? command.stages : "commands" in command ? command.commands : [];
  return inner[0] ? firstCommand(inner[0]) : command;
}

/** What a shell reads from `start` on, until a syntax error stops it. */
function* readProse(bytes: Buffer, start: number, budget: Budget): Generator<Unit> {
  const reader = new Reader(bytes, start, budget, PROSE_WINDOW);
  for (let unit = reader.next(); unit && unit.command.kind !== "invalid"; unit = reader.next()) yield unit;
}

/** Whether a shell that reads prose gets no further. A quote that is left open hides nothing. */
export function stopsShell(command: Command): boolean {
  return command.kind === "invalid" && !/^unterminated/.test(command.message);
}

/** What a shell that is given more than the script would run before it. */
export interface Preamble {
  readonly commands: readonly Command[];
  /** Whether it then goes on to the script. A quote that opens in the prose can turn a member's text into commands. */
  readonly reachesScript: boolean;
}

/** A user may give a shell the whole posting, or the body of the message. */
export function preamblesOf({ bytes, start }: Part, budget: Budget): Preamble[] {
  const hasHeaders = /^(?:From |[\w-]+: )/.test(toByteString(bytes, 0, Math.min(start, 80)));
  const body = hasHeaders ? bytes.indexOf("\n\n") + 2 : 0;
  return [0, ...(body > 1 ? [body] : [])]
    .filter((from) => from < start)
    .map((from) => {
      const commands: Command[] = [];
      let script: Reader | undefined;
      for (const { command } of readProse(bytes, from, budget)) {
        if (command.offset >= start) {
          script ??= new Reader(bytes, start, budget, PROSE_WINDOW);
          if (script.peek(0)?.command.offset === command.offset) return { commands, reachesScript: true };
        }
        commands.push(command);
      }
      return { commands, reachesScript: false };
    });
}
