import type { Utility } from "./call.js";
import { forEachOperand } from "./support/operands.js";
import { parseOptions } from "./support/options.js";

export const run: Utility = (call) => {
  const options = parseOptions(call.args, { short: "ai", long: { append: "a" } });
  const bytes = call.read();
  return forEachOperand(call, ["/dev/stdout", ...options.operands], (path) => {
    if (path === "/dev/stdout") call.print(bytes);
    else if (path === "/dev/stderr") call.streams.stderr.write(bytes, call.marks);
    else call.files.openWrite(path, options.has("a")).write(bytes, call.marks);
  });
};
