import type { ByteString } from "../core/bytes.js";
import { type Call, Unsupported } from "./call.js";
import { forEachOperand, refuseFolders } from "./support/command-line/operands.js";
import { declareOptions } from "./support/command-line/options.js";
import { CONTROL_ESCAPES } from "./support/text/escapes.js";
import { LineReader } from "./support/text/lines.js";
import { Output } from "./support/text/output.js";

export const OPTIONS = declareOptions({ simulated: ["-d= --delimiters=", "-s --serial"] });

export function run(call: Call): number {
  const options = OPTIONS.read(call);
  const delimiters = parseDelimiters(call, options.value("d") ?? "\t");
  const before = (column: number): ByteString => (column > 0 && delimiters[(column - 1) % delimiters.length]) || "";
  refuseFolders(call, options.inputs);
  const output = Output.standard(call);
  let standard: LineReader | undefined;
  const open = (path: ByteString): LineReader => {
    const reader = (path === "-" && standard) || new LineReader(call.open(path), call.budget);
    if (path === "-") standard = reader;
    return reader;
  };
  let status = 0;
  if (options.has("s")) {
    status = forEachOperand(call, options.inputs, (path) => {
      for (let reader = open(path), column = 0; !reader.ended; column++) output.write(before(column) + reader.next());
      output.write("\n");
    });
  } else {
    const readers = options.inputs.map(open);
    while (readers.some((reader) => !reader.ended)) {
      call.budget.step(readers.length / 32);
      for (const [column, reader] of readers.entries()) output.write(before(column) + (reader.next() ?? ""));
      output.write("\n");
    }
  }
  output.flush();
  return status;
}

function parseDelimiters(call: Call, list: ByteString): ByteString[] {
  call.budget.step(list.length / 16);
  return [...list.matchAll(/\\(.?)|./gs)].map(([whole, escaped]) => {
    if (escaped === "") throw new Unsupported("a list of delimiters that ends in a backslash");
    if (escaped === undefined || escaped === "a") return escaped ?? whole;
    return escaped === "0" ? "" : (CONTROL_ESCAPES.get(escaped) ?? escaped);
  });
}
