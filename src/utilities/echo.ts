import { HOST_DEPENDENT } from "../sandbox/marks.js";
import type { Call, Utility } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { usesUtf8 } from "./support/host/environment.js";
import { BASH_ECHO_ESCAPES, expandEchoEscapes } from "./support/text/escapes.js";

export const OPTIONS = declareOptions({ simulated: ["-n", "-e", "-E"] });

const UUENCODED_FILE = /^begin [0-7]+ [^\n\\]+\\n[^\n]*\\nend$/;

export const run: Utility = (call) => {
  const { args } = call;
  call.showsArguments();
  let first = 0;
  while (/^-[neE]+$/.test(args[first] ?? "")) first++;
  const options = first > 0 ? OPTIONS.parse(args.slice(0, first)) : undefined;
  const line = args.slice(first).join(" ");
  const ending = options?.has("n") ? "" : "\n";
  call.print(line.includes("\\") ? withBackslashes(call, line, ending, options?.last("e", "E")) : line + ending);
  return 0;
};

function withBackslashes(call: Call, line: string, ending: string, choice: string | undefined): string {
  const { bash, external, xpgEcho } = call.caller;
  call.budget.step(line.length / 32);
  if (!bash) return inOldScript(call, line, ending, choice === "e" || UUENCODED_FILE.test(line));
  if (choice ? choice === "E" : external || !xpgEcho) return line + ending;
  const builtin = { ...BASH_ECHO_ESCAPES, usesUtf8: () => usesUtf8(call) };
  const { text, stopped } = expandEchoEscapes(line, external ? undefined : builtin);
  return stopped ? text : text + ending;
}

/**
 * BSD and bash print backslashes as they are, while System V and dash expand them. Text that an archive echoes into a
 * file is meant as it stands, so they are expanded only on a sign that the author expected it: `-e`, a closing `\c`,
 * or a whole uuencoded file on one line.
 */
function inOldScript(call: Call, line: string, ending: string, asked: boolean): string {
  const { text, stopped } = expandEchoEscapes(line);
  if (!asked && text !== line) call.addMarks(HOST_DEPENDENT);
  // Output to the terminal is in no member, so it is read in the way that could send control sequences.
  const shown = call.streams.stdout === call.sandbox.watch.terminalOutput;
  if (asked || shown || (stopped && line.endsWith("\\c"))) return stopped ? text : text + ending;
  return line + ending;
}
