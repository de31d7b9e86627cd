import type { ByteString } from "../core/bytes.js";
import { type Call, Unsupported } from "./call.js";

type Operands = ReadonlyMap<string, ByteString>;

const KEYS = new Set(["if", "of", "bs", "ibs", "obs", "skip", "seek", "count", "conv", "iflag", "status"]);
const FLAGS = {
  conv: new Set(["sync", "notrunc", "noerror", "fsync", "fdatasync"]),
  iflag: new Set(["fullblock", "skip_bytes", "count_bytes"]),
};
const UNITS: ReadonlyMap<string, number> = new Map(
  Object.entries({ "": 1, c: 1, w: 2, b: 512, k: 2 ** 10, K: 2 ** 10, m: 2 ** 20, M: 2 ** 20, G: 2 ** 30 }),
);

/** Every read is whole, as it is from a file, so the output is one slice of the input. */
export async function run(call: Call): Promise<number> {
  const operands = parseOperands(call.args);
  const has = (key: keyof typeof FLAGS, flag: string): boolean => listOf(operands, key).includes(flag);
  const blockSize = numberOf(operands, "bs") ?? numberOf(operands, "ibs") ?? 512;
  if (blockSize === 0) return call.fail("invalid number: '0'");
  const skip = (numberOf(operands, "skip") ?? 0) * (has("iflag", "skip_bytes") ? 1 : blockSize);
  const count = (numberOf(operands, "count") ?? Infinity) * (has("iflag", "count_bytes") ? 1 : blockSize);
  const data = readInput(call, operands.get("if"), skip, count);
  const padding = has("conv", "sync") ? (blockSize - (data.length % blockSize)) % blockSize : 0;
  const output = padding > 0 ? await padded(call, data, padding) : data;
  const seek = (numberOf(operands, "seek") ?? 0) * (numberOf(operands, "bs") ?? numberOf(operands, "obs") ?? 512);
  const path = operands.get("of");
  if (path !== undefined) call.writeFile(path, overlaid(call, path, output, seek, has("conv", "notrunc")));
  else if (seek > 0) throw new Unsupported("seek without of");
  else call.print(output);
  return 0;
}

function parseOperands(args: readonly ByteString[]): Operands {
  const operands = new Map<string, ByteString>();
  for (const arg of args) {
    const equals = arg.indexOf("=");
    if (equals < 0 || !KEYS.has(arg.slice(0, equals))) throw new Unsupported(arg);
    operands.set(arg.slice(0, equals), arg.slice(equals + 1));
  }
  for (const [key, known] of Object.entries(FLAGS)) {
    const unknown = listOf(operands, key).find((flag) => !known.has(flag));
    if (unknown !== undefined) throw new Unsupported(`${key}=${unknown}`);
  }
  return operands;
}

function listOf(operands: Operands, key: string): ByteString[] {
  return operands.get(key)?.split(",", 16) ?? [];
}

function numberOf(operands: Operands, key: string): number | undefined {
  const text = operands.get(key);
  if (text === undefined) return undefined;
  const match = /^ *(\d{1,15})([A-Za-z]?)$/.exec(text);
  const unit = match && UNITS.get(match[2] as string);
  if (!unit) throw new Unsupported(`${key}=${text}`);
  return Number(match[1]) * unit;
}

function readInput(call: Call, path: ByteString | undefined, skip: number, count: number): Buffer {
  if (path === "/dev/zero") return zeros(call, count);
  const source = call.open(path);
  source.read(skip);
  return source.read(count);
}

function zeros(call: Call, length: number): Buffer {
  call.budget.produce(length);
  return Buffer.alloc(length);
}

/** makeself pads its whole payload for each check and again to unpack it; one copy serves them all. */
function padded(call: Call, data: Buffer, padding: number): Promise<Buffer> {
  return call.sandbox.payloads.once(data, `padded by ${padding}`, async () => {
    const output = zeros(call, data.length + padding);
    data.copy(output);
    return output;
  });
}

/** The file's new content: what it held before `seek`, the data, and with `keepRest` what it held beyond. */
function overlaid(call: Call, path: ByteString, data: Buffer, seek: number, keepRest: boolean): Buffer {
  if (seek === 0 && !keepRest) return data;
  const old = call.files.stat(path)?.type === "file" ? call.read(path) : Buffer.alloc(0);
  const content = zeros(call, Math.max(seek + data.length, keepRest ? old.length : 0));
  old.copy(content);
  data.copy(content, seek);
  return content;
}
