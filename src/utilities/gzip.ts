import type { Utility } from "./call.js";
import { decompressor } from "./support/decompressor.js";

export const run: Utility = decompressor({
  kinds: ["gzip", "compress"],
  suffixes: [".gz", ".z", ".Z", "-gz", "-z", "_z", ".tgz", ".taz"],
  options: "n",
});
