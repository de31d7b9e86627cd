import type { Utility } from "./call.js";
import { decompressor, NO_EFFECT, SIMULATED, THREADS } from "./support/archives/decompressor.js";
import { declareOptions } from "./support/command-line/options.js";

export const OPTIONS = declareOptions({
  simulated: [...SIMULATED, "-k --keep", "-t --test"],
  noEffect: { ...NO_EFFECT, "-s --small": "It trades only speed for memory.", "-p=? -n=": THREADS },
});

export const run: Utility = decompressor({
  options: OPTIONS,
  kinds: ["bzip2"],
  suffixes: [".bz2", ".bz", ".tbz2", ".tbz"],
  fallbackSuffix: ".out",
  trailingStatus: 0,
});
