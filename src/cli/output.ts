import { NEWLINE } from "../core/bytes.js";
import { Content } from "../core/content.js";
import { SafesharError } from "../core/errors.js";
import { isUtf8 } from "../core/platform.js";
import { isTerminal, writeAll } from "../disk/descriptors.js";
import { causeOf, errorCode } from "../disk/system.js";
import { type Colours, PLAIN } from "../report/colours.js";
import { escapeLines, escapeText } from "../report/escape.js";

export const STDOUT = 1;
export const STDERR = 2;

const PIECE = 2 ** 16;
/** The encoding of a larger file is judged by this much of it. */
const SAMPLE = 2 ** 24;
const CLEAR_LINE = "\r\x1b[K";

let statusShows = false;

/** Draws a line on standard error, which must be a terminal. Any other output there, and the end of the run, erases it. */
export function showStatus(line: string): void {
  process.off("exit", eraseStatus).once("exit", eraseStatus);
  statusShows = false;
  printError(CLEAR_LINE + line);
  statusShows = true;
}

function eraseStatus(): void {
  if (!statusShows) return;
  statusShows = false;
  printError(CLEAR_LINE);
}

/** Writes at once, without `process.stdout`, which is slow to set up. A failure is a `write-failed` error. */
export function print(output: string | Buffer, descriptor: number = STDOUT): void {
  if (statusShows && isTerminal(descriptor)) eraseStatus();
  try {
    writeAll(descriptor, typeof output === "string" ? Buffer.from(output) : output);
  } catch (error) {
    const cause = errorCode(error) === "EPIPE" ? "the reader closed the pipe" : causeOf(error);
    throw new SafesharError("write-failed", `cannot write the output: ${cause}`);
  }
}

export function printContent(content: Content): void {
  for (const piece of content.pieces()) print(piece);
}

/** Shows a file's bytes on a terminal, a piece at a time, since a string cannot hold the largest files. */
export function printEscaped(data: Buffer | Content, descriptor: number = STDOUT): void {
  const { StringDecoder } = process.getBuiltinModule("node:string_decoder");
  const content = Content.of(data);
  const sample = content.read(0, content.length > SAMPLE ? content.lastIndexOf(NEWLINE, SAMPLE) : SAMPLE);
  const decoder = new StringDecoder(isUtf8(sample) ? "utf8" : "latin1");
  for (const piece of content.pieces(PIECE)) print(escapeLines(decoder.write(piece)), descriptor);
}

/** Writes to standard error, and never fails: there would be nowhere left to say so. */
export function printError(text: string): void {
  try {
    print(text, STDERR);
  } catch {}
}

/** One escaped sentence on standard error. */
export function complain(message: string, program = "safeshar"): void {
  printError(`${program}: ${escapeText(message)}\n`);
}

export async function coloursFor(descriptor: number = STDOUT): Promise<Colours> {
  if (process.env.NO_COLOR || process.env.TERM === "dumb" || !isTerminal(descriptor)) return PLAIN;
  return (await import("picocolors")).default.createColors(true);
}
