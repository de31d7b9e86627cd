import type { CodeTable } from "./definition.js";

export const PACK_CODES = {} as const satisfies CodeTable;
