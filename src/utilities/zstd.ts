import type { Utility } from "./call.js";
import { decompressor } from "./support/decompressor.js";

export const run: Utility = decompressor({
  kinds: ["zstd"],
  suffixes: [".zst", ".tzst"],
  options: "T:o:",
  keepsInput: true,
});
