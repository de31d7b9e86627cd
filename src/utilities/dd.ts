import { type ByteString, quote, toBytes } from "../core/bytes.js";
import { Content } from "../core/content.js";
import { repeating } from "../sandbox/endless.js";
import { MADE_UP } from "../sandbox/marks.js";
import { type Call, Unsupported } from "./call.js";
import { declareOptions, Options } from "./support/command-line/options.js";
import { parseSize } from "./support/text/portions.js";

/** Each flag of `conv`, `iflag`, `oflag` and `status` counts as an option of its own. */
export const OPERANDS = declareOptions({
  simulated: [
    ..."if= of= bs= ibs= obs= skip= seek= count= conv=sync conv=notrunc".split(" "),
    ..."iflag=skip_bytes iflag=count_bytes oflag=seek_bytes status=none".split(" "),
  ],
  noEffect: {
    "conv=noerror": "No read fails half way.",
    "conv=fsync conv=fdatasync oflag=sync oflag=dsync": "There is no disk to wait for.",
    "iflag=fullblock": "Every read is whole.",
    "status=noxfer status=progress": "They change only the report on standard error, which is marked as made up.",
  },
});

/** Every read is whole, as it is from a file, so the output is one slice of the input. */
export function run(call: Call): number {
  const operands = parseOperands(call.args);
  const [inputBlock, outputBlock] = ["ibs", "obs"].map(
    (key) => numberOf(operands, "bs") ?? numberOf(operands, key) ?? 512,
  ) as [number, number];
  if (["bs", "ibs", "obs"].some((key) => numberOf(operands, key) === 0)) return call.fail("invalid number: '0'");
  const bytesOf = (key: string, flag: string, block: number, otherwise = 0): number =>
    (numberOf(operands, key) ?? otherwise) * (operands.has(`${flag}=${key}_bytes`) ? 1 : block);
  const [input, path] = [operands.value("if"), operands.value("of")];
  const seek = bytesOf("seek", "oflag", outputBlock);
  if (path === undefined && seek > 0) throw new Unsupported("seeking in standard output");
  const keepsRest = operands.has("conv=notrunc");
  const source = call.open(input === "-" ? "./-" : input);
  if (input && path && !keepsRest && isSameFile(call, input, path)) {
    throw new Unsupported("cutting short the file that it reads");
  }
  source.take(bytesOf("skip", "iflag", inputBlock));
  const data = source.take(bytesOf("count", "iflag", inputBlock, Infinity));
  const padding = operands.has("conv=sync") ? (inputBlock - (data.length % inputBlock)) % inputBlock : 0;
  const output = Content.join([data, zeros(call, padding)]);
  if (path === undefined) call.print(output);
  else
    call.writeFile(
      path,
      keepsRest || seek >= outputBlock
        ? overlaid(call, path, output, seek, keepsRest)
        : Content.join([zeros(call, seek), output]),
    );
  if (!operands.has("status=none")) {
    const records = (length: number, block: number): string => `${Math.floor(length / block)}+${length % block && 1}`;
    const report = `${records(data.length, inputBlock)} records in\n${records(output.length, outputBlock)} records out\n`;
    call.streams.stderr.write(toBytes(report), MADE_UP);
  }
  return 0;
}

function parseOperands(args: readonly ByteString[]): Options {
  const operands = new Options();
  for (const arg of args) {
    const [, name, value = ""] = /^([a-z]+)=(.*)$/s.exec(arg) ?? [];
    if (!name) throw new Unsupported(`the operand ${quote(arg)}`);
    if (!/^(?:conv|[io]flag|status)$/.test(name)) operands.add(OPERANDS.lookUp(name).key, value);
    else for (const flag of value.split(",", 64)) operands.add(OPERANDS.lookUp(`${name}=${flag}`).key, "");
  }
  return operands;
}

function numberOf(operands: Options, key: string): number | undefined {
  const factors = operands.value(key)?.replace(/^ +/, "").split("x", 64);
  return factors?.reduce((product, factor) => {
    // After "B", GNU counts bytes where it would count blocks.
    if (factor.endsWith("B") && !key.endsWith("bs")) throw new Unsupported(`the count ${quote(factor)}`);
    return product * parseSize(factor.replace(/(?<=\d)[cw]$/, "")) * (factor.endsWith("w") ? 2 : 1);
  }, 1);
}

function isSameFile({ files }: Call, input: ByteString, output: ByteString): boolean {
  const node = files.stat(input);
  return node?.type === "file" && node === files.stat(output);
}

function zeros(call: Call, length: number): Content {
  return repeating(Buffer.alloc(1), call.budget).slice(0, length);
}

/** The file's new content: what it held before `seek`, the data, and with `keepRest` what it held beyond. */
function overlaid(call: Call, path: ByteString, data: Content, seek: number, keepRest: boolean): Content {
  const old = call.files.stat(path)?.type === "file" ? call.content(path === "-" ? "./-" : path) : zeros(call, 0);
  if (keepRest && data.length === 0) return old;
  const after = old.slice(keepRest ? seek + data.length : Infinity);
  return Content.join([old.slice(0, seek), zeros(call, seek - old.length), data, after]);
}
