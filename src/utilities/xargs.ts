import { type ByteString, quote, toBytes } from "../core/bytes.js";
import { MADE_UP, type MarkedText } from "../sandbox/marks.js";
import { Source } from "../sandbox/streams.js";
import { type Call, Unsupported } from "./call.js";
import { declareOptions, type Options } from "./support/command-line/options.js";
import { LONGEST_COMMAND, substitute } from "./support/command-line/substitute.js";
import { readEscape } from "./support/text/escapes.js";
import { splitText, textOf } from "./support/text/strings.js";

export const OPTIONS = declareOptions({
  simulated: ["-0 --null", "-d= --delimiter=", "-r --no-run-if-empty", "-n= --max-args=", "-I=", "-t --verbose"],
  stopAtOperand: true,
});
const WORD_PARTS = /([ \t\n]+)|"([^"\n]*)"|'([^'\n]*)'|\\(.)|([^ \t\n"'\\]+)|./gs;
const LINE_PARTS = /(\n[ \t\n]*)|"([^"\n]*)"|'([^'\n]*)'|\\(.)|([^\n"'\\]+)|./gs;

export async function run(call: Call): Promise<number> {
  const options = OPTIONS.read(call);
  const command = options.operands.length > 0 ? call.words.slice(-options.operands.length) : [{ text: "echo" }];
  const placeholder = options.value("I");
  const size = placeholder ? 1 : (options.count("n") ?? Infinity);
  if (size === 0 || placeholder === "" || (placeholder && options.has("n")))
    throw new Unsupported("that mix of options");
  const input = textOf(call.read(), call.budget);
  call.budget.step(input.length / 64);
  const items = split(call, input, options);
  // How much fits into one command depends on the host.
  if (size > 1 && input.length > LONGEST_COMMAND) call.addMarks(MADE_UP);
  const { marks } = call;
  // Input that is unknown may look empty, and the command must still be judged.
  if (items.length === 0 && marks?.unknown) items.push("");
  if (items.length === 0 && (placeholder || options.has("r"))) return 0;
  let status = 0;
  for (let start = 0; start === 0 || start < items.length; start += size) {
    const batch = items.slice(start, start + size);
    const words = placeholder
      ? command.map((word, index) => (index > 0 ? substitute(call, word, placeholder, batch[0] as string) : word))
      : [...command, ...batch.map((text) => ({ text, marks }))];
    if (options.has("t")) trace(call, words);
    const result = await call.caller.spawn(words, { ...call.streams, stdin: new Source(Buffer.alloc(0)) });
    if (result === 255) return call.fail("exited with status 255; aborting", 124);
    if (result !== 0) status = 123;
  }
  return status;
}

function trace(call: Call, words: readonly MarkedText[]): void {
  const isPlain = words.every(({ text }) => /^[\w./+-]+$/.test(text));
  const line = `${words.map(({ text }) => text).join(" ")}\n`;
  // Versions differ in how they quote a word.
  call.streams.stderr.write(toBytes(line), isPlain ? call.marks : { ...call.marks, ...MADE_UP });
}

function split(call: Call, text: ByteString, options: Options): ByteString[] {
  const choice = options.last("0", "d");
  const separator = choice === "d" ? delimiterOf(options.value("d") ?? "") : choice && "\0";
  if (separator !== "\0" && text.includes("\0")) throw new Unsupported("a zero byte in an argument");
  if (separator) return splitText(text, separator, call.budget, true);
  if (/[\v\f\r]/.test(text)) throw new Unsupported("input with a carriage return or a form feed");
  const items: ByteString[] = [];
  let item: ByteString | undefined;
  for (const [, blank, ...forms] of `\n${text}`.matchAll(options.has("I") ? LINE_PARTS : WORD_PARTS)) {
    if (!blank && forms.every((form) => form === undefined)) throw new Unsupported("input with an unmatched quote");
    if (blank && item !== undefined) items.push(item);
    item = blank ? undefined : (item ?? "") + forms.join("");
  }
  return item ? [...items, item] : items;
}

function delimiterOf(text: ByteString): ByteString {
  const sequence = text[0] === "\\" ? readEscape(text, 0) : undefined;
  if ((sequence?.end ?? 1) !== text.length) throw new Unsupported(`the delimiter ${quote(text)}`);
  return sequence?.char ?? text;
}
