import type { ByteString } from "../../core/bytes.js";
import { toBytes } from "../../core/bytes.js";
import type { MarkedText } from "../../sandbox/marks.js";
import { remark } from "../../sandbox/remarks.js";
import { Pipe } from "../../sandbox/streams.js";
import { WILDCARD } from "../../sandbox/wildcard.js";
import { isSimpleNamed } from "../../sh/syntax/tree.js";
import type { Analysis } from "../analysis.js";
import { isUnknown, print, unknownText } from "../files/contents.js";
import { urlOf, useDownload } from "../files/downloads.js";
import { Output } from "../state/output.js";

// Commands whose doings cannot be known.

/** Prints what a program that is not simulated does. */
export function printUnknown(analysis: Analysis, output: MarkedText): void {
  const { shell, state, status, conditionsOutside } = analysis;
  const { stdout, stderr } = shell.streams;
  // In `$(program || echo none)`, the fallback takes the place of the output.
  const hasFallback = stdout instanceof Output && shell.conditionDepth > conditionsOutside;
  if (hasFallback && state.decideBy(status, Boolean)) return;
  print(analysis, output);
  // A menu such as whiptail gives its answer there.
  if (stderr instanceof Pipe && !(stdout instanceof Pipe)) stderr.write(toBytes(WILDCARD), output.marks);
}

export function runOpaque(analysis: Analysis, source?: ByteString): void {
  if (analysis.shell.conditionDepth > 0) analysis.answers();
  else analysis.succeeds();
  printUnknown(analysis, unknownText(source));
}

/** Records that the running command has a program, or a text to run, of the script's own choosing. */
export function noteOwnRun({ shell, command, firstRuns }: Analysis, text: ByteString): void {
  const { journal } = shell;
  journal.record({ kind: "own-use", effect: "run" });
  if (command?.kind !== "simple" || (text === "eval" && isSimpleNamed(command, text))) return;
  const names = isSimpleNamed(command, "eval") ? command.words : command.words.slice(0, 1);
  if (!names.some(({ parts }) => parts.some(({ kind }) => kind === "command"))) return;
  if (!firstRuns.has(command)) firstRuns.set(command, text);
  if (firstRuns.get(command) !== text) journal.record(remark("unresolved", "command"));
}

/** The text of an effect that is a command line. */
export function lineOfWords(words: readonly MarkedText[]): ByteString {
  return words.map(({ text }) => text).join(" ");
}

/** Runs text that is not known, if that is what it is. `from` is the file that holds it. */
export function runsUnknownText(
  analysis: Analysis,
  text: MarkedText,
  what: ByteString,
  from?: ByteString,
  args: readonly MarkedText[] = [],
): boolean {
  if (!isUnknown(text)) return false;
  const url = urlOf(text.marks);
  if (url === undefined) analysis.notFollowed(what, "known only at run time");
  else analysis.deed("run-download", url, { how: useDownload(analysis, url), from, text: lineOfWords(args) });
  runOpaque(analysis, url);
  return true;
}
