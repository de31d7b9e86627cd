import type { CodeTable } from "./definition.js";

export const VMS_CODES = {} as const satisfies CodeTable;
