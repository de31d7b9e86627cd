import type { Utility } from "./call.js";

/** The virtual file system has nothing to flush. */
export const run: Utility = () => 0;
