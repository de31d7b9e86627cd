import type { Utility } from "./call.js";
import { decompressor, NO_EFFECT, SIMULATED } from "./support/archives/decompressor.js";
import { declareOptions } from "./support/command-line/options.js";

export const OPTIONS = declareOptions({
  simulated: SIMULATED,
  noEffect: { ...NO_EFFECT, "-b=": "The data itself gives the width of its codes." },
});

/** On many systems `uncompress` is gzip, so scripts give it either format. */
export const run: Utility = decompressor({
  options: OPTIONS,
  kinds: ["compress", "gzip"],
  suffixes: [".Z"],
  trailingStatus: 2,
});
