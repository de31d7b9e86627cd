import { ENVIRONMENT } from "../sandbox/host.js";
import { type Call, Unsupported } from "./call.js";
import { answer } from "./support/host-answer.js";

/** Any other variable might change what the program does, or which program it is. */
const HARMLESS = /^(LANG|LANGUAGE|LC_[A-Z]+|TZ|CMD_ENV|POSIXLY_CORRECT|_POSIX2_VERSION)=/;

export function run(call: Call): number | Promise<number> {
  const first = call.args.findIndex((arg) => !HARMLESS.test(arg));
  const program = call.args[first];
  if (program === undefined) {
    const lines = Object.keys(ENVIRONMENT).map((name) => `${name}=${call.caller.variable(name) ?? ""}`);
    return answer(call, [...lines, ...call.args].join("\n"));
  }
  if (program.startsWith("-") || program.includes("=")) throw new Unsupported(program);
  return call.caller.spawn(call.words.slice(first), call.streams);
}
