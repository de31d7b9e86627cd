import { SafesharError } from "../core/errors.js";
import { isTerminal, writeAll } from "../disk/descriptors.js";
import { causeOf, errorCode } from "../disk/system.js";
import { type Colours, PLAIN } from "../report/colours.js";
import { escapeText } from "../report/escape.js";

export const STDOUT = 1;
export const STDERR = 2;

/** Writes at once, without `process.stdout`, which is slow to set up. A failure is a `write-failed` error. */
export function print(output: string | Buffer, descriptor: number = STDOUT): void {
  try {
    writeAll(descriptor, typeof output === "string" ? Buffer.from(output) : output);
  } catch (error) {
    const cause = errorCode(error) === "EPIPE" ? "the reader closed the pipe" : causeOf(error);
    throw new SafesharError("write-failed", `cannot write the output: ${cause}`);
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
