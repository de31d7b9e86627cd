import type { Utility } from "./call.js";
import { decompressor } from "./support/decompressor.js";

export const run: Utility = decompressor({ kinds: ["xz"], suffixes: [".xz", ".txz"], options: "T:" });
