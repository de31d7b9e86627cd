import type { Content } from "../core/content.js";
import { ContentBuilder } from "../core/content-builder.js";
import { type Call, Unsupported } from "./call.js";
import { declareOptions, Options } from "./support/command-line/options.js";
import { blocksOf, dumpedContent, parseOffset, printable } from "./support/notation/dump.js";
import { Output } from "./support/text/output.js";

export const OPTIONS = declareOptions({
  simulated: ["-p -ps -plain", "-r -revert", "-u", "-c= -cols=", "-g= -groupsize=", "-l= -len=", "-s= -seek="],
});
const WIDEST_LINE = 256;

export function run(call: Call): number {
  const options = parse(call);
  const [input = "-", target = "-", extra] = options.operands;
  if (extra !== undefined) return call.fail("too many operands");
  if (input !== "-" && !input.startsWith("/") && call.files.stat(input)?.type !== "file") {
    return call.fail(`${input}: No such file or directory`, 2);
  }
  const path = target === "-" ? "/dev/stdout" : target;
  if (!options.has("r")) return dump(call, options, input, path);
  // It would write over the start of a file and leave the rest.
  if (!options.has("p") || options.has("s", "l", "c") || (target !== "-" && call.files.stat(target))) {
    throw new Unsupported("reverting anything but a plain dump into a new file");
  }
  call.writeFile(path, fromHex(call, call.content(input)));
  return 0;
}

/** Its options cannot be joined. */
function parse({ args }: Call): Options {
  const options = new Options();
  let index = 0;
  while (/^-./.test(args[index] ?? "")) {
    const [, name = "", attached] = /^(-[cgls](?=\d)|.*)(.*)$/s.exec(args[index++] as string) ?? [];
    const { key, value } = OPTIONS.lookUp(name);
    options.add(key, value === "none" ? "" : attached || (args[index++] ?? ""));
  }
  for (const operand of args.slice(index)) options.operands.push(operand);
  return options;
}

function dump(call: Call, options: Options, input: string, path: string): number {
  const [columns = options.has("p") ? 30 : 16, group = 2, skip = 0, length] = ["c", "g", "s", "l"].map((key) => {
    if (/[^\da-fx]|^[^0].*\D/.test(options.value(key)?.slice(0, 99) ?? ""))
      throw new Unsupported(`that value of -${key}`);
    return parseOffset(options.value(key));
  });
  if (columns === 0 || (columns > WIDEST_LINE && !options.has("p"))) throw new Unsupported("that width of line");
  const content = dumpedContent(call, [input], skip, length);
  const groups = new RegExp(`.{1,${Math.min(group || columns, columns) * 2}}`, "g");
  const width = columns * 2 + Math.ceil(columns / (group || columns));
  const output = Output.named(call, path);
  for (const [block, offset] of blocksOf(call, content, columns)) {
    call.budget.step(block.length / 64);
    const digits = options.has("u") ? block.toString("hex").toUpperCase() : block.toString("hex");
    const address = (skip + offset).toString(16).padStart(8, "0");
    if (options.has("p")) output.write(`${digits}\n`);
    else output.write(`${address}: ${digits.replace(groups, "$& ").padEnd(width)} ${printable(block)}\n`);
  }
  output.flush();
  return 0;
}

function fromHex({ budget }: Call, text: Content): Content {
  budget.step(text.length / 256);
  const data = new ContentBuilder(budget, text);
  let carried = "";
  for (const piece of text.pieces()) {
    const digits = carried + piece.toString("latin1").replace(/[ \t\r\n]+/g, "");
    if (/[^\da-fA-F]/.test(digits)) throw new Unsupported("reverting text that is not all hex digits");
    carried = digits.slice(digits.length - (digits.length % 2));
    data.append(Buffer.from(digits, "hex"));
  }
  return data.content();
}
