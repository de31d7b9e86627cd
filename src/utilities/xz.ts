import type { Compression } from "../codecs/compression.js";
import { type ByteString, quote } from "../core/bytes.js";
import { Unsupported, type Utility } from "./call.js";
import {
  decompressor,
  type Family,
  NO_EFFECT,
  SIMULATED,
  THREADS,
  withSuffix,
} from "./support/archives/decompressor.js";
import { declareOptions } from "./support/command-line/options.js";

export const OPTIONS = declareOptions({
  simulated: [...SIMULATED, "-k --keep", "-t --test", "-S= --suffix=", "-F= --format=", "--single-stream"],
  noEffect: {
    ...NO_EFFECT,
    "-0 -e --extreme": "A level matters only in compressing.",
    "-T= --threads=": THREADS,
    "-M= --memlimit= --memory= --memlimit-decompress=": "The budget limits the dictionary instead.",
    "--no-sparse": "A file has the same bytes with or without holes.",
  },
});

/** xz takes more for `.lzma` than a search by signature dares to: any valid properties, with a round dictionary. */
function guessLzma(head: ByteString): Compression | undefined {
  return /^[\0-\xe0]\0(?!\0{3}).{3}(\xff{8}|.{5}\0{3})\0/s.test(head) ? "lzma" : undefined;
}

const FAMILY: Family = {
  options: OPTIONS,
  kinds: ["xz", "lzma", "lzip"],
  suffixes: [".xz", ".txz", ".lzma", ".tlz", ".lz"],
  trailingStatus: 1,
  guess: guessLzma,
};

export const run: Utility = decompressor(FAMILY, (job) => {
  const format = job.options.value("F")?.replace(/^alone$/, "lzma") ?? "auto";
  if (format === "auto") return withSuffix(job);
  const kind = FAMILY.kinds.find((one) => one === format);
  if (!kind) throw new Unsupported(`the format ${quote(format)}`);
  const guess = kind === "lzma" ? guessLzma : () => undefined;
  return withSuffix({ ...job, family: { ...FAMILY, kinds: [kind], guess } });
});
