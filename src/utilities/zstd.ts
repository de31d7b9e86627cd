import type { Utility } from "./call.js";
import { decompressor, NO_EFFECT, SIMULATED, THREADS } from "./support/archives/decompressor.js";
import { declareOptions } from "./support/command-line/options.js";

export const OPTIONS = declareOptions({
  simulated: [...SIMULATED, "-k --keep", "-t --test", "-o=", "--rm"],
  noEffect: {
    ...NO_EFFECT,
    "--ultra": "A level matters only in compressing.",
    "-T=? --threads= -p= --processes=": THREADS,
    "--long=? -M=? --memory= --memlimit=": "The budget limits the window instead.",
    "--no-progress": "It silences only standard error.",
    "--sparse --no-sparse": "A file has the same bytes with or without holes.",
  },
});

export const run: Utility = decompressor({
  options: OPTIONS,
  kinds: ["zstd", "gzip", "xz", "lzma", "lz4"],
  suffixes: [".zst", ".tzst", ".zstd", ".gz", ".tgz", ".xz", ".txz", ".lzma", ".lz4", ".tlz4"],
  keepsInput: true,
  trailingStatus: 1,
});
