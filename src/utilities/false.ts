import type { Utility } from "./call.js";

export const run: Utility = () => 1;
