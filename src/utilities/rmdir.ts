import type { Utility } from "./call.js";
import { forEachOperand } from "./support/operands.js";
import { parseOptions } from "./support/options.js";
import { folderName } from "./support/paths.js";

export const run: Utility = (call) => {
  const options = parseOptions(call.args, { short: "p", long: { parents: "p" } });
  return forEachOperand(call, options.operands, (operand) => {
    let path = operand;
    do {
      call.files.rmdir(path);
      path = folderName(path);
    } while (options.has("p") && path !== "." && path !== "/");
  });
};
