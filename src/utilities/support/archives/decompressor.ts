import { type Compression, type Decompressed, decompress, detectCompression } from "../../../codecs/compression.js";
import { type ByteString, quote, toByteString } from "../../../core/bytes.js";
import { Content } from "../../../core/content.js";
import { FileError } from "../../../sandbox/nodes.js";
import { type Call, Unsupported, type Utility } from "../../call.js";
import type { Options, OptionTable } from "../command-line/options.js";
import { answer } from "../host/answer.js";

export interface Family {
  readonly options: OptionTable;
  /** The program's own format first. */
  readonly kinds: readonly [Compression, ...Compression[]];
  /** The endings that it takes off a name. One that starts ".t" leaves ".tar". */
  readonly suffixes: readonly ByteString[];
  /** What it adds to a name that has none of those, if it does not refuse it. */
  readonly fallbackSuffix?: ByteString;
  readonly keepsInput?: boolean;
  /** Its status when other data follows the last stream. */
  readonly trailingStatus: number;
  /** For input whose signature is not among `kinds`. It may throw `NotReadable`. */
  readonly guess?: (head: ByteString) => Compression | undefined;
  /** For input that it reads though it is no compressed stream. Gives nothing for any other. */
  readonly decodeOther?: (call: Call, input: Content, toStream: boolean) => Promise<Decompressed | undefined>;
}

/** What one run is to do. */
export interface Job {
  readonly family: Family;
  readonly options: Options;
  readonly inputs: readonly ByteString[];
  readonly output: ByteString | undefined;
}

/** Valid data in a form that safeshar has no decoder for. */
export class NotReadable extends Unsupported {
  override readonly reason: string;

  constructor(what: string) {
    super(what);
    this.reason = `${what} is not read`;
  }
}

/** The options that every decompressor has. */
export const SIMULATED = ["-d --decompress --uncompress", "-c --stdout --to-stdout", "-f --force", "-V --version"];
export const NO_EFFECT = {
  "-q --quiet": "It silences only standard error.",
  "-v --verbose": "It adds only to standard error.",
  "-1 -2 -3 -4 -5 -6 -7 -8 -9 --fast --best": "A level matters only in compressing.",
};
export const THREADS = "The number of threads changes only the speed.";

/** Transfers pad a file with these, which was no fault in what the author sent. */
const PADDING = /^[\0\n\r\x1a]*$/;
const LONGEST_PADDING = 2 ** 14;

/** Makes gzip or one of its kin. The name under which it is called implies `-d` or `-dc`. Compressing is not simulated. */
export function decompressor(family: Family, adjust: (job: Job) => Job = (job) => job): Utility {
  return async (call) => {
    const options = family.options.parse(call.args);
    if (options.has("V")) return answer(call, call.name);
    if (!options.has("d", "t") && !/un|cat|dec/.test(call.name)) throw new Unsupported("compressing");
    const job = adjust({ family, options, inputs: options.inputs, output: options.value("o") });
    if (job.output !== undefined && job.inputs.length > 1) throw new Unsupported("one output for several inputs");
    const given = call.marks;
    let status = 0;
    for (const operand of job.inputs) {
      call.marks = given;
      try {
        const result = await decompressOperand(call, job, operand);
        // An error outweighs a warning.
        if (status !== 1) status = result || status;
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
        status = call.fail(error.message);
      }
    }
    return status;
  };
}

async function decompressOperand(call: Call, job: Job, operand: ByteString): Promise<number> {
  const { family, options } = job;
  const path = operand === "-" ? operand : findInput(call, family, operand);
  const toStream = options.has("c", "t") || /(cat|dec)$/.test(call.name) || (job.output ?? path) === "-";
  const input = call.content(path);
  const target = toStream ? undefined : (job.output ?? outputName(family, path));
  if (target === "") return call.fail(`${path}: unknown suffix -- ignored`, family.kinds[0] === "gzip" ? 2 : 1);
  if (target && call.files.stat(target)?.type === "file" && !options.has("f")) {
    call.sandbox.journal.note("command-failed", `${call.name} will not replace ${quote(target)}.`);
    return call.fail(`${target} already exists`, family.kinds[0] === "gzip" ? 2 : 1);
  }
  const detected = detectCompression(input);
  const kind = family.kinds.find((one) => one === detected) ?? family.guess?.(toByteString(input.read(0, 16)));
  const copiesOtherData = toStream && options.has("f") && !options.has("t");
  const allowance = call.budget.outputLeft;
  const other = kind ? undefined : await family.decodeOther?.(call, input, toStream);
  if (!kind && !other && !call.marks?.unknown && !copiesOtherData) {
    call.damaged(`${path === "-" ? "The input" : quote(path)} of ${call.name} is not ${family.kinds[0]} data.`);
    if (toStream) call.print("");
    return call.fail(`${path}: not in ${family.kinds[0]} format`);
  }
  const isSingle = options.has("single-stream");
  const { output, consumed, damage }: Decompressed = kind
    ? await decompressIn(call, kind, input, isSingle ? [] : family.kinds)
    : (other ?? { output: input, consumed: input.length });
  const rest = input.slice(isSingle ? input.length : consumed);
  const appendsRest = copiesOtherData && !other && family.kinds[0] === "gzip";
  const result = appendsRest ? Content.join([output, rest]) : output;
  // Output that was decoded just now has been charged already.
  call.budget.produce(Math.max(0, result.length - (allowance - call.budget.outputLeft)));
  if (target) replaceInput(call, path, target, result, Boolean(damage) || keeps(job));
  else if (!options.has("t")) call.streams.stdout.write(result, call.marks);
  if (damage) return call.fail(`${path}: invalid compressed data`);
  const isPadding = rest.length <= LONGEST_PADDING && PADDING.test(toByteString(rest.bytes()));
  return appendsRest || isPadding ? 0 : family.trailingStatus;
}

function keeps({ family, options }: Job): boolean {
  return (options.last("k", "rm") ?? (family.keepsInput ? "k" : "rm")) === "k";
}

/** A name may be given without its suffix. */
function findInput({ files }: Call, { suffixes }: Family, operand: ByteString): ByteString {
  if (suffixes.some((suffix) => operand.endsWith(suffix))) return operand;
  const names = suffixes.map((suffix) => operand + suffix);
  // compress looks only for the name with its suffix; the others try the name itself first.
  const order = suffixes[0] === ".Z" ? [...names, operand] : [operand, ...names];
  return order.find((name) => files.stat(name)) ?? operand;
}

function outputName({ suffixes, fallbackSuffix }: Family, path: ByteString): ByteString {
  const suffix = suffixes.find((one) => path.endsWith(one));
  if (!suffix) return fallbackSuffix ? path + fallbackSuffix : "";
  return path.slice(0, -suffix.length) + (/^\.t[abglxz][a-z2]+$/.test(suffix) ? ".tar" : "");
}

function replaceInput(call: Call, path: ByteString, target: ByteString, output: Content, keep: boolean): void {
  const input = path === "-" ? undefined : call.files.stat(path);
  if (call.files.stat(target, false)?.type === "symlink") call.files.remove(target);
  call.writeFile(target, output, { mode: input && input.mode & 0o777, mtime: input?.mtime });
  if (input && !keep) call.files.remove(path);
}

/** For `-S`. */
export function withSuffix(job: Job): Job {
  const suffix = job.options.value("S");
  return suffix ? { ...job, family: { ...job.family, suffixes: [suffix, ...job.family.suffixes] } } : job;
}

/** Decodes for a program: damage is reported and marked, and the reading is logged. */
export async function decompressIn(
  call: Call,
  kind: Compression,
  input: Content,
  followers?: readonly Compression[],
): Promise<Decompressed> {
  const { journal, payloads } = call.sandbox;
  let result = await payloads.once(input, kind, () => decompress(kind, input, call.budget));
  // Nearly always the default is what is wanted, and then every program and the search by signature share one result.
  const next = detectCompression(input.slice(result.consumed));
  if (followers && (followers.length === 0 || followers.some((one) => one === next))) {
    result = await decompress(kind, input, call.budget, { followers });
  }
  if (result.unreadable) throw new NotReadable(result.unreadable);
  if (!journal.conditional) payloads.read(input, result.consumed, result.output);
  if (result.damage) call.damaged(`The ${kind} data ${result.problem}.`, result.damage);
  // "incomplete" would otherwise win, and tell tar that the entries before the end can be trusted.
  if (result.damage === "failed") call.marks = { ...call.marks, damage: "failed" };
  return result;
}
