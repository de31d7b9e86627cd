import { type Call, Unsupported } from "./call.js";
import { answer } from "./support/host/answer.js";

/** The fake terminal takes any setting and remembers none. */
export function run(call: Call): number {
  if (call.args.some((arg) => /^(-[Ff]|--f)/.test(arg))) throw new Unsupported("setting another device");
  return answer(call, call.args[0] === "size" ? "24 80" : "");
}
