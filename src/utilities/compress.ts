import type { Utility } from "./call.js";
import { decompressor } from "./support/decompressor.js";

/** On many systems `uncompress` is gzip, so scripts give it either format. */
export const run: Utility = decompressor({ kinds: ["compress", "gzip"], suffixes: [".Z"], options: "b:" });
