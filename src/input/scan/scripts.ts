import type { Dialect } from "../../core/archive.js";
import type { ByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import type { Body } from "./body.js";
import { Cursor } from "./cursor.js";
import { readDclBody } from "./dcl.js";
import { kindOf, opensMessage } from "./line-kinds.js";
import { readsItself, ShellLexer } from "./shell-lexer.js";
import { beginsAsScript, findStart, type Start } from "./start.js";
import { afterStrayQuote } from "./stray-quote.js";

export interface Script extends Body {
  readonly dialect: Dialect;
  /** Where its headers and prose begin. They run from there to `start`; the signature runs to the next `from`. */
  readonly from: number;
  readonly start: number;
  /** True if the line before `start` belongs to the script too, but leaves a quote open. */
  readonly followsStrayQuote: boolean;
}

const FIRST_LINE: Start = { dialect: "sh", offset: 0, reaches: 0, headers: undefined, announced: true, writes: false };
const REMARK = /part|(?:archive|kit|shar) #?\d|CurArch|Scheck|seq/i;
const CLOSER = /^\s*(?:(?:fi|esac|done|else|elif)\b|;;|[})])/;

/** Finds every script in a text, in order. Together they cover the whole text. */
export function findScripts(bytes: Buffer, budget: Budget): Script[] {
  return scanUntil(bytes, budget, undefined).scripts;
}

export interface Scanned {
  readonly scripts: Script[];
  /** Where the search was stopped. The scripts are then only those that begin before there. */
  readonly stop: number | undefined;
}

/** As `findScripts`, but only as far as a line, outside any member, that `stopsAt` picks. */
export function scanUntil(bytes: Buffer, budget: Budget, stopsAt: Cursor["stopsAt"]): Scanned {
  const cursor = new Cursor(bytes, budget);
  const bare = beginsAsScript(cursor);
  cursor.next = 0;
  cursor.stopsAt = stopsAt;
  const scripts: Script[] = [];
  let start = bare ? FIRST_LINE : findStart(cursor);
  while (start) {
    const previous = scripts.at(-1);
    // The script is read again from its start, and may show that the line was a member's after all.
    cursor.stop = undefined;
    // The opening remarks then count as a preamble, so what a shell would make of the quote is audited all the same.
    const mended = start.dialect === "sh" ? afterStrayQuote(cursor, start.offset) : undefined;
    cursor.next = mended ?? start.offset;
    const body =
      start.dialect === "dcl" ? readDclBody(cursor) : readShellBody(cursor, start.reaches, bare && !previous);
    // Commands that merely follow an `exit` are dead code of the same script, not another archive.
    if (!previous || (start.announced && start.writes)) {
      const from = previous ? Math.min(start.headers ?? previous.end, start.offset) : 0;
      scripts.push({
        dialect: start.dialect,
        from,
        start: mended ?? start.offset,
        followsStrayQuote: mended !== undefined,
        ...body,
      });
    }
    start = findStart(cursor);
  }
  return { scripts, stop: cursor.stop };
}

/** Reads to a final `exit`, or to the headers of the next message. A `bare` script came in no message. */
function readShellBody(cursor: Cursor, reaches: number, bare: boolean): Body {
  const lexer = new ShellLexer();
  const remarks: ByteString[] = [];
  const outline: ByteString[] = [];
  let previous = "";
  let afterMembers: number | undefined;
  for (; cursor.advance(); previous = cursor.line) {
    const { line, offset } = cursor;
    const fresh = lexer.quote === 0 && !lexer.continued;
    if (fresh && cursor.stopsHere()) return { end: offset, afterMembers, remarks, outline };
    if (fresh && !bare && offset > reaches && /^[A-Z#]/.test(line) && opensMessage(line, cursor.peek())) {
      cursor.next = offset;
      return { end: offset, afterMembers, remarks, outline };
    }
    if (fresh && offset >= reaches && line.startsWith("exit") && isFinalExit(previous, cursor)) break;
    const documents = lexer.read(cursor.bytes, offset, cursor.next);
    if (documents.length === 0 && REMARK.test(line)) remarks.push(line);
    if (readsItself(lexer, line)) {
      // What follows a script that reads itself is its payload, whatever that looks like.
      cursor.next = cursor.bytes.length;
      afterMembers = undefined;
      break;
    }
    // The apostrophes of a signature open no string.
    if (fresh && lexer.quote && !bare && /^(?:prose|cut)$/.test(kindOf(line))) lexer.reset();
    for (const document of documents) {
      outline.push(line);
      if (!cursor.skip(document)) return { end: cursor.next, remarks, outline, unclosed: document };
    }
    if (documents.length > 0 || (afterMembers && !fresh)) afterMembers = cursor.next;
  }
  return { end: cursor.next, afterMembers, remarks, outline };
}

function isFinalExit(previous: ByteString, cursor: Cursor): boolean {
  if (!/^exit(?:[ \t]+\d+)?[ \t]*(?:$|[#;])/.test(cursor.line)) return false;
  return !/(?:&&|\|\||\bthen|\belse)\s*$/.test(previous) && !CLOSER.test(cursor.peek());
}
