import { type ByteString, toByteString } from "../core/bytes.js";
import { Source } from "../sandbox/streams.js";
import { type Call, Unsupported } from "./call.js";
import { parseOptions } from "./support/options.js";
import { substitute } from "./support/substitute.js";

const LONG = { null: "0", "no-run-if-empty": "r", "max-args=": "n" };

export async function run(call: Call): Promise<number> {
  const options = parseOptions(call.args, { short: "0rtn:I:", long: LONG, stopAtOperand: true });
  const command = options.operands.length > 0 ? call.words.slice(-options.operands.length) : [{ text: "echo" }];
  const input = call.read();
  call.budget.step(input.length / 64);
  const placeholder = options.value("I");
  const items = split(toByteString(input), options.has("0") ? "\0" : placeholder ? "\n" : undefined);
  const size = placeholder ? 1 : Number(options.value("n") ?? Infinity);
  if (!(size >= 1)) throw new Unsupported("-n without a count");
  const { marks } = call;
  // Input that is unknown may look empty, and the command must still be judged.
  if (items.length === 0 && marks?.unknown) items.push("");
  if (items.length === 0 && (placeholder || options.has("r"))) return 0;
  let status = 0;
  for (let start = 0; start === 0 || start < items.length; start += size) {
    const batch = items.slice(start, start + size);
    const words = placeholder
      ? command.map((word) => substitute(call, word, placeholder, batch[0] as string))
      : [...command, ...batch.map((text) => ({ text, marks }))];
    if (await call.caller.spawn(words, { ...call.streams, stdin: new Source(Buffer.alloc(0)) })) status = 123;
  }
  return status;
}

function split(text: ByteString, separator: string | undefined): ByteString[] {
  if (separator) return text.split(separator).filter(Boolean);
  const items: ByteString[] = [];
  let item: ByteString | undefined;
  for (const [, blank, ...forms] of `${text} `.matchAll(/([ \t\n]+)|"([^"]*)"?|'([^']*)'?|\\(.)|([^ \t\n"'\\]+)/gs)) {
    if (!blank) item = (item ?? "") + forms.join("");
    else if (item !== undefined) items.push(item);
    if (blank) item = undefined;
  }
  return items;
}
