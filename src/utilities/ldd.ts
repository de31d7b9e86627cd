import { type Call, Unsupported } from "./call.js";
import { answer } from "./support/host/answer.js";

/** Installers ask it for the version of the C library. Given a program, a real ldd may run it. */
export function run(call: Call): number {
  if (call.args.join(" ") !== "--version") throw new Unsupported("examining a program");
  return answer(call, "ldd (GNU libc) 2.99");
}
