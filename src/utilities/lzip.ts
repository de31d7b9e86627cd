import type { Utility } from "./call.js";
import { decompressor, NO_EFFECT, SIMULATED, THREADS } from "./support/archives/decompressor.js";
import { declareOptions } from "./support/command-line/options.js";

export const OPTIONS = declareOptions({
  simulated: [...SIMULATED, "-k --keep", "-t --test"],
  noEffect: { ...NO_EFFECT, "-n= --threads=": THREADS },
});

export const run: Utility = decompressor({
  options: OPTIONS,
  kinds: ["lzip"],
  suffixes: [".lz", ".tlz"],
  fallbackSuffix: ".out",
  trailingStatus: 0,
});
