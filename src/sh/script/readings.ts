import { type ByteString, lineEnd, quote, toByteString } from "../../core/bytes.js";
import type { Part } from "../../core/part.js";
import { HOST_DEPENDENT } from "../../sandbox/marks.js";
import type { Shell } from "../shell.js";
import type { TwoReadings } from "../syntax/tree.js";

// Which shell reads a script that does not name bash.

const LONGEST_FIRST_LINE = 256;

/** Whether a script for this program is read as bash. */
export function namesBash(program: ByteString): boolean {
  return /^(?:bash|[a-z]{0,2}ksh|zsh)[-\d.]*$/.test(program);
}

export function becomeBash(shell: Shell): void {
  shell.scope.isBash = true;
  shell.journal.note(
    "read-as-bash",
    "The script does not name bash, but makes sense only there, so it was read as bash.",
  );
  if (shell.readAsBourne)
    shell.journal.note("bash-syntax", "Some earlier lines were read as a Bourne shell reads them.");
}

export async function runTwoReadings(shell: Shell, { syntax, bourne, bash, needsBash }: TwoReadings): Promise<void> {
  if (needsBash && !shell.scope.isBash) becomeBash(shell);
  if (shell.scope.isBash || !bourne) return shell.run(bash);
  shell.journal.note("bash-syntax", `Bash and a Bourne shell read ${quote(syntax)} differently.`);
  shell.readAsBourne = true;
  shell.hostAnswers++;
  await shell.run(bourne);
  shell.statusMarks = HOST_DEPENDENT;
}

/** The program that a `#!` line names, without its folder, and the rest of that line. */
export function interpreterOf(bytes: Buffer, start = 0): { name: ByteString; rest: ByteString } | undefined {
  const line = toByteString(bytes, start, start + LONGEST_FIRST_LINE);
  const [, name, rest = ""] = /^#![ \t]*(?:\S*\/env[ \t]+(?:-\S+[ \t]+)*)?(?:\S*\/)?(\S+)[ \t]*(.*)/.exec(line) ?? [];
  return name === undefined ? undefined : { name, rest };
}

/** Whether a program is a shell of the Bourne family. */
export function isShell(name: ByteString): boolean {
  return (
    /^(?:[a-z]{0,2}|bu?sybox|ba)sh[-\d.]*$/.test(name) &&
    !/^(?:t?csh|fish|ssh|rsh|pwsh|chsh|hash|push|mosh)$/.test(name)
  );
}

/** The letters of the options on a `#!` line, as in `#!/bin/bash -eu`. */
export function lettersOf(interpreter: { rest: ByteString } | undefined): string {
  return /^-([aefuCE]+)\b/.exec(interpreter?.rest ?? "")?.[1] ?? "";
}

/** The command on a script's `#!` line, unless all that it does is to start a shell on the script. */
export function commandOnFirstLine({ bytes, start }: Part): ByteString | undefined {
  const interpreter = interpreterOf(bytes, start);
  if (
    // Old archives let their cut line begin as a `#!` line, which then names no program.
    !interpreter ||
    /^sh-{3,}[a-z-]*$/.test(interpreter.name) ||
    (/sh[-\d.]*$/.test(interpreter.name) &&
      !/(?:^|\s)(?:-\w*c|[^-+\s#])/.test(interpreter.rest.replace(/#.*|[-+]o \w+/g, "")))
  )
    return undefined;
  return toByteString(bytes, start + 2, Math.min(lineEnd(bytes, start), start + LONGEST_FIRST_LINE));
}
