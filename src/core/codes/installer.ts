import type { CodeTable } from "./definition.js";

export const INSTALLER_CODES = {} as const satisfies CodeTable;
