import type { Utility } from "./call.js";
import { decompressor, NO_EFFECT, SIMULATED } from "./support/archives/decompressor.js";
import { declareOptions } from "./support/command-line/options.js";

export const OPTIONS = declareOptions({
  simulated: [...SIMULATED, "-k --keep", "-t --test", "-o= --output=", "--rm -U --unlink --delete"],
  noEffect: { ...NO_EFFECT, "-n --no-name": "It is the default in decompressing." },
});

export const run: Utility = decompressor({
  options: OPTIONS,
  kinds: ["lzop"],
  suffixes: [".lzo", ".tzo"],
  keepsInput: true,
  trailingStatus: 2,
});
