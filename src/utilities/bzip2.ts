import type { Utility } from "./call.js";
import { decompressor } from "./support/decompressor.js";

export const run: Utility = decompressor({
  kinds: ["bzip2"],
  suffixes: [".bz2", ".bz", ".tbz2", ".tbz"],
  options: "s",
});
