import { fromBase64 } from "../codecs/base64.js";
import type { Content } from "../core/content.js";
import type { Call, Utility } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { Output } from "./support/text/output.js";
import { LINE_COST } from "./support/text/strings.js";

export const OPTIONS = declareOptions({ simulated: ["-d -D --decode", "-i --ignore-garbage", "-w= --wrap="] });
/** A multiple of three, so that only the last block needs padding. */
const BLOCK = 3 * 2 ** 16;

export const run: Utility = (call) => {
  const options = OPTIONS.read(call);
  if (options.operands.length > 1) return call.fail("extra operand");
  const width = options.count("w") ?? 76;
  const content = call.content(options.inputs[0]);
  if (!options.has("d")) return encode(call, content, width, Output.standard(call));
  return decode(call, content, "/dev/stdout", options.has("i"));
};

export function decode(call: Call, text: Content, path: string, skipsGarbage: boolean): number {
  const { data, foreign, cut } = fromBase64(text, call.budget);
  const garbled = foreign && !skipsGarbage;
  if (garbled) call.damaged("The Base64 text holds characters that are not Base64.");
  else if (cut) call.damaged("The Base64 text ends in the middle of a group.", "incomplete");
  call.writeFile(path, data);
  return garbled || cut ? call.fail("invalid input") : 0;
}

/** A width of 0 gives no line feed at all. */
export function encode(call: Call, content: Content, width: number, output: Output): number {
  let column = 0;
  for (let start = 0; start < content.length; start += BLOCK) {
    const text = content.read(start, start + BLOCK).toString("base64");
    for (let at = 0; at < text.length; ) {
      call.budget.step(LINE_COST);
      const part = text.slice(at, width > 0 ? at + width - column : undefined);
      at += part.length;
      column = width > 0 ? (column + part.length) % width : 0;
      output.write(width > 0 && column === 0 ? `${part}\n` : part);
    }
  }
  if (column > 0) output.write("\n");
  output.flush();
  return 0;
}
