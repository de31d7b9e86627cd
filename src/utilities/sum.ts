import { measureBytes } from "../core/digests.js";
import type { Utility } from "./call.js";
import { forEachOperand } from "./support/operands.js";
import { parseOptions } from "./support/options.js";

export const run: Utility = (call) => {
  const options = parseOptions(call.args, { short: "rs", long: { sysv: "s" } });
  const choice = options.given.at(-1)?.key;
  return forEachOperand(call, options.inputs, (path) => {
    const bytes = call.read(path);
    const [bsd, systemV = ""] = measureBytes("sum", bytes);
    // Plain `sum` meant one algorithm on BSD and another on System V, and an archive does not say where it was made.
    call.measured(bytes, "sum", choice === "s" ? systemV : bsd, choice ? [] : [systemV]);
    const columns =
      choice === "s"
        ? `${systemV} ${Math.ceil(bytes.length / 512)}`
        : `${bsd.padStart(5, "0")} ${String(Math.ceil(bytes.length / 1024)).padStart(5)}`;
    call.print(options.operands.length > 0 ? `${columns} ${path}\n` : `${columns}\n`);
  });
};
