import { type ByteString, toByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { Cursor } from "./cursor.js";
import { kindOf, LONGEST_LOOK, runsFilter } from "./line-kinds.js";
import { ShellLexer } from "./shell-lexer.js";

/** One line of a script, with the lines that continue it and the here-documents that it opens. */
export interface Statement {
  /** The beginning of its first line, and the end of its last. */
  readonly line: ByteString;
  readonly lastLine: ByteString;
  /** The bytes of the command, and of its here-documents. */
  readonly length: number;
  readonly documentLength: number;
  readonly end: number;
}

/** Cuts a stretch of text into statements, by its quoting alone. */
export function* statementsOf(bytes: Buffer, start: number, end: number, budget: Budget): Generator<Statement> {
  const cursor = new Cursor(bytes, budget);
  const lexer = new ShellLexer();
  for (cursor.next = start; cursor.next < end && cursor.advance(); ) {
    const { offset } = cursor;
    let { line } = cursor;
    let documents = lexer.read(bytes, offset, cursor.next);
    // The apostrophes of prose open no string, and a shift in a line of a diff opens no here-document.
    if ((lexer.quote || documents.length > 0) && /^(?:prose|cut)$/.test(kindOf(line))) {
      lexer.reset();
      if (!runsFilter(line)) documents = [];
    }
    while ((lexer.quote || lexer.continued) && cursor.advance()) {
      if (!lexer.quote && line.length < LONGEST_LOOK) line = line.slice(0, -1) + cursor.line;
      documents = lexer.read(bytes, cursor.offset, cursor.next);
    }
    const commandEnd = cursor.next;
    const lastLine = toByteString(bytes, Math.max(cursor.offset, commandEnd - LONGEST_LOOK), commandEnd);
    for (const document of documents) cursor.skip(document);
    yield { line, lastLine, length: commandEnd - offset, documentLength: cursor.next - commandEnd, end: cursor.next };
  }
}
