import type { Input, OpenInput, Part } from "../core/archive.js";
import { type ByteString, NEWLINE, toByteString } from "../core/bytes.js";
import { Content } from "../core/content.js";
import { SafesharError } from "../core/errors.js";
import type { Budget } from "../core/limits.js";
import { LONGEST_STRING } from "../core/platform.js";
import type { Encoding, Place } from "./encoded/form.js";
import { bytesOf } from "./large.js";

/** How a mailbox's `>From ` lines were read: as escaped, or as they stand, given a Content-Length or a bare `From `. */
export type FromLines = "escaped" | "counted" | "bare";

/** A shell would read a line that a wrapper takes away, so one that could hold a command is left for the audit. */
export const SHELL_OPERATOR = /[;&|`$]/;

/** Some bytes on their way out of their wrappers. */
export interface Text {
  readonly input: string;
  readonly bytes: Buffer;
  /** Set if the text is not in memory. `bytes` is then only its beginning. */
  readonly content?: Content | undefined;
  /** The line of the user's file for a line of `bytes`, both counted from 1. */
  readonly userLine: (line: number) => number;
  /** The wrappers undone so far, outermost first, each as a phrase for the report. */
  readonly undone: readonly string[];
  /** True if this was written into a message or a page, where a signature may follow it. An attached file is not. */
  readonly isPosted?: boolean | undefined;
  /** In an input of several messages, the same object for all the texts of one. */
  readonly message?: object | undefined;
  /** The subject of the message that this text was a piece of. */
  readonly subject?: ByteString | undefined;
  /** Set if this is one piece of a `message/partial` message, which means nothing until it is joined. */
  readonly fragment?: { readonly id: string; readonly number: number; readonly total: number | undefined };
  /** Set if this is some of the lines of an encoded file, which also mean nothing until they are joined. */
  readonly encoded?: EncodedPiece | undefined;
  /** Set if this is the script that was made to decode such a file: its one command. */
  readonly decoder?: ByteString | undefined;
  /** True if a PGP signature was taken off this text. */
  readonly isSigned?: boolean | undefined;
  /** Set if this is the body of a MIME attachment: its file name, or else its type. */
  readonly attachment?: ByteString | undefined;
  /** Set if a mailbox may have changed lines of this text. */
  readonly fromLines?: FromLines | undefined;
  /** What was wrong with a wrapper, as a sentence without its full stop. */
  readonly damage?: string | undefined;
}

export interface EncodedPiece {
  /** From the opening line, if this piece has it. */
  readonly name: ByteString | undefined;
  readonly ends: boolean;
  readonly encoding: Encoding;
  readonly place: Place | undefined;
  /** The headers and prose before it. */
  readonly preamble: Text;
}

/** Gives what is inside a text, or nothing if the text has no wrapper of this kind. */
export type Unwrapper = (text: Text, budget: Budget) => Text[] | undefined | Promise<Text[] | undefined>;

export function textOf(input: Input | OpenInput): Text {
  const data = "content" in input ? input.content : input.bytes;
  return { input: input.name, ...bytesOf(Content.of(data)), userLine: (line) => line, undone: [] };
}

/** What is inside a wrapper. `outerLine` maps its lines to the wrapper's; by default they are the same. */
export function inside(
  text: Text,
  wrapper: string,
  data: Buffer | Content,
  outerLine?: (line: number) => number,
): Text {
  const userLine = outerLine ? (line: number) => text.userLine(outerLine(line)) : text.userLine;
  return { ...text, ...bytesOf(Content.of(data)), userLine, undone: [...text.undone, wrapper] };
}

/** Cuts one text into pieces, counting its lines only once, and only when a line number is asked for. */
export function slicer(text: Text): (from: number, to: number) => Text {
  const starts = [0];
  const linesBefore = [0];
  const countThrough = (index: number): number => {
    for (let known = linesBefore.length; known <= index; known++) {
      const between = text.bytes.subarray(starts[known - 1], starts[known]);
      linesBefore.push((linesBefore[known - 1] as number) + countLines(between));
    }
    return linesBefore[index] as number;
  };
  // Pieces must be asked for in the order in which they lie.
  return (from, to) => {
    const index = starts.push(from) - 1;
    const userLine = (line: number): number => text.userLine(countThrough(index) + line);
    return { ...text, bytes: text.bytes.subarray(from, to), userLine };
  };
}

/** The whole text as a string, for the wrappers that are undone with patterns. */
export function stringOf({ input, bytes }: Text, budget: Budget): ByteString {
  if (bytes.length > LONGEST_STRING) {
    throw new SafesharError("unreadable", `${input} is too large to be unwrapped; undo its wrapper first`);
  }
  budget.produce(bytes.length);
  budget.scan(bytes.length);
  return toByteString(bytes);
}

/** The same for all the texts of one message, and for no other. */
export function messageOf({ message, input }: Text): unknown {
  return message ?? input;
}

export function countLines(bytes: Buffer): number {
  let count = 0;
  for (let at = bytes.indexOf(NEWLINE); at >= 0; at = bytes.indexOf(NEWLINE, at + 1)) count++;
  return count;
}

/** A part that is all preamble: it is audited, and unpacks nothing. */
export function proseOf({ input, bytes, userLine }: Pick<Text, "input" | "bytes" | "userLine">): Part {
  return { input, dialect: "sh", bytes, start: bytes.length, isPosting: true, userLine };
}
