import { isUtf8 } from "node:buffer";
import { SafesharError } from "../core/errors.js";
import { isTerminal, writeAll } from "../disk/descriptors.js";
import { causeOf, errorCode } from "../disk/system.js";
import { type Colours, PLAIN } from "../report/colours.js";
import { escapeLines, escapeText } from "../report/escape.js";

export const STDOUT = 1;
export const STDERR = 2;

const PIECE = 2 ** 16;

/** Writes at once, without `process.stdout`, which is slow to set up. A failure is a `write-failed` error. */
export function print(output: string | Buffer, descriptor: number = STDOUT): void {
  try {
    writeAll(descriptor, typeof output === "string" ? Buffer.from(output) : output);
  } catch (error) {
    const cause = errorCode(error) === "EPIPE" ? "the reader closed the pipe" : causeOf(error);
    throw new SafesharError("write-failed", `cannot write the output: ${cause}`);
  }
}

/** Shows a file's bytes on a terminal, a piece at a time, since a string cannot hold the largest files. */
export function printEscaped(bytes: Buffer, descriptor: number = STDOUT): void {
  const { StringDecoder } = process.getBuiltinModule("node:string_decoder");
  const decoder = new StringDecoder(isUtf8(bytes) ? "utf8" : "latin1");
  for (let at = 0; at < bytes.length; at += PIECE) {
    print(escapeLines(decoder.write(bytes.subarray(at, at + PIECE))), descriptor);
  }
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
