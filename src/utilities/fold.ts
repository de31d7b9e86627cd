import type { ByteString } from "../core/bytes.js";
import { type Call, Unsupported } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { mapLines } from "./support/text/lines.js";

export const OPTIONS = declareOptions({ simulated: ["-w= --width=", "-b --bytes", "-s --spaces"] });

export function run(call: Call): number {
  const options = OPTIONS.read(
    call,
    /^-\d+$/.test(call.args[0] ?? "") ? call.args.with(0, `-w${call.args[0]?.slice(1)}`) : call.args,
  );
  const width = options.count("w") ?? 80;
  if (width === 0) throw new Unsupported("a width of 0");
  const [countsBytes, keepsWords] = [options.has("b"), options.has("s")];
  /** The end of the row that starts at `start`. */
  const rowEnd = (line: ByteString, start: number): number => {
    let [column, afterBlank] = [0, 0];
    for (let at = start; at < line.length; at++) {
      const char = line[at] as string;
      column = countsBytes ? column + 1 : columnAfter(column, char);
      if (column > width && at > start) return (keepsWords && afterBlank) || at;
      if (char === " " || char === "\t") afterBlank = at + 1;
    }
    return line.length;
  };
  return mapLines(call, options.inputs, (line, terminated) => {
    call.budget.step(line.length / 128);
    const rows: ByteString[] = [];
    for (let start = 0; start < line.length; start += rows.at(-1)?.length ?? 0) {
      call.budget.step(0.05);
      rows.push(line.slice(start, rowEnd(line, start)));
    }
    return rows.join("\n") + (terminated ? "\n" : "");
  });
}

function columnAfter(column: number, char: string): number {
  if (char === "\t") return column + 8 - (column % 8);
  return char === "\r" ? 0 : char === "\b" ? Math.max(column - 1, 0) : column + 1;
}
