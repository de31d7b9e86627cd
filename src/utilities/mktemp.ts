import { PROCESS_ID } from "../sandbox/host.js";
import { MADE_UP } from "../sandbox/marks.js";
import type { Call } from "./call.js";
import type { Options } from "./support/command-line/getopt.js";
import { declareOptions } from "./support/command-line/options.js";

export const OPTIONS = declareOptions({
  simulated: ["-d --directory", "-u --dry-run", "-t", "-p= --tmpdir=?", "--suffix="],
  noEffect: { "-q --quiet": "It only leaves out complaints." },
});

/** The name is the first that is free, so that a report never varies. Any new name would do. */
export function run(call: Call): number {
  const options = OPTIONS.read(call);
  if (options.operands.length > 1) return call.fail("too many templates");
  const pathFor = pathsFor(options, call.caller.variable("TMPDIR"));
  if (!pathFor) return call.fail("too few X's in template");
  let serial = 0;
  while (call.files.stat(pathFor(serial), false)) {
    call.budget.step();
    serial++;
  }
  const path = pathFor(serial);
  if (!options.has("u")) {
    call.needsFolderOf(path);
    if (options.has("d")) {
      call.files.mkdir(path);
      call.files.chmod(path, 0o700);
    } else call.files.write(path, Buffer.alloc(0), { mode: 0o600 });
  }
  call.addMarks(MADE_UP);
  call.print(`${path}\n`);
  return 0;
}

/** The paths that a call may give, by number. Gives nothing for a bad template. */
export function pathsFor(options: Options, scratch: string | undefined): ((serial: number) => string) | undefined {
  const [given] = options.operands;
  // BSD takes the operand of -t as a prefix.
  const isPrefix = given === undefined || (options.has("t") && !given.includes("XXX"));
  const template = isPrefix ? `${given ?? "tmp"}.XXXXXX` : given;
  if (!template.includes("XXX")) return undefined;
  const inScratch = given === undefined || options.has("t", "p");
  const folder = inScratch ? `${options.value("p") || scratch || "/tmp"}/` : "";
  const end = template.lastIndexOf("XXX") + 3;
  const rest = template.slice(end) + (options.value("suffix") ?? "");
  return (serial) => `${folder}${template.slice(0, end - 3)}${PROCESS_ID}${serial || ""}${rest}`;
}
