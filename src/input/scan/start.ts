import type { Dialect } from "../../core/archive.js";
import type { Cursor } from "./cursor.js";
import { DclStart } from "./dcl.js";
import { isShebang, kindOf, type LineKind, opensMessage, runsFilter, writesFile } from "./line-kinds.js";
import { readsItself, ShellLexer } from "./shell-lexer.js";

export interface Start {
  readonly dialect: Dialect;
  readonly offset: number;
  /** The script goes at least this far, so an `exit` before here does not end it. */
  readonly reaches: number;
  /** The first headers of a message that were passed on the way. */
  readonly headers: number | undefined;
  /** True if headers, a cut line or a banner set the script apart from what came before. */
  readonly announced: boolean;
  /** True if it was seen to write a file. */
  readonly writes: boolean;
}

/** A NUL this early means a binary file. Later, it may be a poster's accident. */
const BINARY_WINDOW = 1024;

/** Consecutive lines that may turn out to be a script. */
interface Passage {
  readonly offset: number;
  banner: boolean;
  commands: boolean;
  unclear: boolean;
  /** Prose came after its commands, so a later banner is the better start. */
  interrupted: boolean;
  exited: boolean;
  /** Prose that gives instructions may write a file too, so this alone proves nothing. */
  writes: boolean;
}

/** True if the first thing in a text, comments aside, is a command: `sh FILE` then runs it as its author meant. */
export function beginsAsScript(cursor: Cursor): boolean {
  while (cursor.advance()) {
    if (cursor.offset === 0 && cursor.line.startsWith("#!")) return isShebang(cursor.line);
    const kind = kindOf(cursor.line);
    if (kind !== "blank" && kind !== "comment" && kind !== "banner") return kind === "command" && !isIndented(cursor);
  }
  return false;
}

/**
 * Reads on through prose to the next script. A script shows itself by its first here-document,
 * and begins with the unbroken run of shell lines that leads up to that.
 */
export function findStart(cursor: Cursor): Start | undefined {
  const first = cursor.next === 0;
  const lexer = new ShellLexer();
  const dcl = new DclStart();
  let passage: Passage | undefined;
  let headers: number | undefined;
  let announced = false;
  const shell = ({ offset, writes }: Passage, reaches: number): Start => ({
    dialect: "sh",
    offset,
    reaches,
    headers,
    announced,
    writes,
  });
  const procedure = (offset: number): Start => ({
    dialect: "dcl",
    offset,
    reaches: offset,
    headers,
    announced: dcl.announced,
    writes: true,
  });
  while (cursor.advance()) {
    const { line, offset } = cursor;
    if (!passage && line.includes("\0") && (!first || offset < BINARY_WINDOW)) return undefined;
    const inWord = lexer.quote !== 0 || lexer.continued;
    if (!(inWord && passage?.banner) && cursor.stopsHere()) break;
    const kind = inWord ? "command" : kindOf(line);
    const dclOffset = inWord ? undefined : dcl.read(line, offset, kind);
    if (dclOffset !== undefined) return procedure(dclOffset);
    if (passage?.writes && passage.exited && /prose|cut|banner/.test(kind)) return shell(passage, passage.offset);
    if (kind === "prose" && headers === undefined && opensMessage(line, cursor.peek())) headers = offset;
    announced ||= kind === "banner" || kind === "cut" || headers !== undefined;
    passage = extend(passage, kind, cursor);
    if (!passage || (kind !== "command" && kind !== "unclear") || (passage.interrupted && isIndented(cursor))) continue;
    if (readCommand(passage, kind, lexer, cursor)) return shell(passage, offset);
  }
  if (passage && isScript(passage)) return shell(passage, cursor.stop ?? cursor.next);
  return dcl.doubtful === undefined ? undefined : procedure(dcl.doubtful);
}

/** Notes what a line of a passage does. True if it proves the passage a script: it has a here-document, or reads `$0`. */
function readCommand(passage: Passage, kind: LineKind, lexer: ShellLexer, cursor: Cursor): boolean {
  const { line } = cursor;
  const inWord = lexer.quote !== 0 || lexer.continued;
  const documents = lexer.read(cursor.bytes, cursor.offset, cursor.next);
  const takesText = documents.length > 0 && (passage.banner || inWord || runsFilter(line));
  // An apostrophe in a line that only looked like a command must not swallow the archive.
  if (lexer.quote && (kind === "unclear" || (!passage.banner && isShebang(cursor.peek())))) lexer.reset();
  passage.writes ||= takesText || writesFile(line) || (inWord && /^[^>]*['"][ \t]*>/.test(line));
  passage.exited ||= /^exit\b/.test(line) && !passage.interrupted;
  return takesText || (passage.banner && !passage.interrupted && readsItself(lexer, line));
}

/** Whether a passage with no here-document is a script all the same. */
function isScript(passage: Passage): boolean {
  if (!passage.banner) return passage.writes && passage.exited;
  return (passage.commands || passage.unclear) && (passage.exited || passage.writes || !passage.interrupted);
}

function extend(passage: Passage | undefined, kind: LineKind, cursor: Cursor): Passage | undefined {
  if (kind === "blank") return passage;
  if (kind === "prose" || kind === "cut") {
    if (!passage?.banner || !passage.commands) return undefined;
    passage.interrupted ||= !isIndented(cursor);
    return passage;
  }
  const stale =
    passage &&
    (passage.interrupted || (!passage.banner && passage.unclear) || (passage.exited && isShebang(cursor.line)));
  const opens = kind === "banner" ? !passage || stale : !passage && kind !== "unclear" && !isIndented(cursor);
  const current = opens ? newPassage(cursor.offset) : passage;
  if (!current) return undefined;
  current.banner ||= kind === "banner";
  current.commands ||= kind === "command";
  current.unclear ||= kind === "unclear";
  return current;
}

function newPassage(offset: number): Passage {
  return { offset, banner: false, commands: false, unclear: false, interrupted: false, exited: false, writes: false };
}

function isIndented({ line }: Cursor): boolean {
  return line[0] === " " || line[0] === "\t";
}
