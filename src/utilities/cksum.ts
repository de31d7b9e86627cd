import type { Utility } from "./call.js";
import { forEachOperand, refuseFolders } from "./support/command-line/operands.js";
import { declareOptions } from "./support/command-line/options.js";
import { measure } from "./support/files/measure.js";

export const OPTIONS = declareOptions({});

export const run: Utility = (call) => {
  const { inputs, operands } = OPTIONS.read(call);
  refuseFolders(call, operands);
  return forEachOperand(call, inputs, (path) => {
    const content = call.content(path);
    const columns = `${measure(call, "cksum", content)} ${measure(call, "size", content)}`;
    call.showsArguments(path);
    call.print(operands.length > 0 ? `${columns} ${path}\n` : `${columns}\n`);
  });
};
