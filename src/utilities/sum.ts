import type { Utility } from "./call.js";
import { forEachOperand } from "./support/command-line/operands.js";
import { declareOptions } from "./support/command-line/options.js";
import { measureContent } from "./support/files/measure.js";

export const OPTIONS = declareOptions({ simulated: ["-r", "-s --sysv"] });

export const run: Utility = (call) => {
  const options = OPTIONS.read(call);
  const choice = options.last("r", "s");
  return forEachOperand(call, options.inputs, (path) => {
    const content = call.content(path);
    const [bsd, systemV = ""] = measureContent(call, "sum", content);
    // Plain `sum` meant one algorithm on BSD and another on System V, and an archive does not say where it was made.
    call.measured(content, "sum", choice === "s" ? systemV : bsd, choice ? [] : [systemV]);
    const columns =
      choice === "s"
        ? `${systemV} ${Math.ceil(content.length / 512)}`
        : `${bsd.padStart(5, "0")} ${String(Math.ceil(content.length / 1024)).padStart(5)}`;
    call.showsArguments(path);
    call.print(options.operands.length > 0 ? `${columns} ${path}\n` : `${columns}\n`);
  });
};
