import { type Call, Unsupported } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { mapLines } from "./support/text/lines.js";
import { checkLength } from "./support/text/strings.js";

export const OPTIONS = declareOptions({
  simulated: [
    "-b= --body-numbering=",
    "-n= --number-format=",
    "-w= --number-width=",
    "-s= --number-separator=",
    "-v= --starting-line-number=",
    "-i= --line-increment=",
  ],
});

export function run(call: Call): number {
  const options = OPTIONS.read(call);
  const [style = "t", layout = "rn", separator = "\t"] = ["b", "n", "s"].map((key) => options.value(key));
  const [width = 6, start = 1, step = 1] = ["w", "v", "i"].map((key) => options.count(key));
  if (!/^[atn]$/.test(style) || !/^(?:ln|rn|rz)$/.test(layout) || width === 0) throw new Unsupported("that numbering");
  checkLength(call.budget, width);
  let number = start - step;
  return mapLines(call, options.inputs, (line) => {
    if (/^(?:\\:){1,3}$/.test(line)) throw new Unsupported("text in sections");
    if (style === "n" || (style === "t" && line === "")) return `${" ".repeat(width + separator.length)}${line}\n`;
    number += step;
    const label =
      layout === "ln" ? `${number}`.padEnd(width) : `${number}`.padStart(width, layout === "rz" ? "0" : " ");
    return `${label}${separator}${line}\n`;
  });
}
