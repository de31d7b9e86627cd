import { type Call, Unsupported } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { answer } from "./support/host/answer.js";

export const OPTIONS = declareOptions({
  simulated: ["-u --user", "-g --group", "-G --groups", "-n --name"],
  noEffect: { "-r --real": "The real and the effective user are one." },
});

/** Also `whoami`, `logname` and `groups`. The fake user is not root, and there is no other but root. */
export function run(call: Call): number {
  const options = OPTIONS.read(call);
  const [name = "user", extra] = options.operands;
  if (extra !== undefined || (call.name !== "id" && call.args.length > 0)) throw new Unsupported("that question");
  if (name !== "user" && name !== "root") return answer(call, "", 1);
  const number = name === "root" ? 0 : 1000;
  if (call.name !== "id" || options.has("n")) return answer(call, name);
  const all = ["uid", "gid", "groups"].map((key) => `${key}=${number}(${name})`).join(" ");
  return answer(call, options.has("u", "g", "G") ? String(number) : all);
}
