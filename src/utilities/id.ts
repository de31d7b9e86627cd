import type { Call } from "./call.js";
import { answer } from "./support/host-answer.js";
import { parseOptions } from "./support/options.js";

/** Also `whoami` and `logname`. The fake user is not root. */
export function run(call: Call): number {
  const options = parseOptions(call.args, { short: "ugGnr", long: { user: "u", group: "g", name: "n" } });
  if (call.name !== "id" || options.has("n")) return answer(call, "user");
  return answer(call, options.has("u", "g", "G") ? "1000" : "uid=1000(user) gid=1000(user) groups=1000(user)");
}
