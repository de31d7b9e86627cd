import { measureBytes } from "../core/digests.js";
import type { Utility } from "./call.js";
import { forEachOperand } from "./support/operands.js";
import { parseOptions } from "./support/options.js";

export const run: Utility = (call) => {
  const { inputs, operands } = parseOptions(call.args, { short: "" });
  return forEachOperand(call, inputs, (path) => {
    const bytes = call.read(path);
    const [crc] = measureBytes("cksum", bytes);
    call.measured(bytes, "cksum", crc);
    call.measured(bytes, "size", String(bytes.length));
    call.print(`${crc} ${bytes.length}${operands.length > 0 ? ` ${path}` : ""}\n`);
  });
};
