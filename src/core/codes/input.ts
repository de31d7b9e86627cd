import type { CodeTable } from "./definition.js";

export const INPUT_CODES = {
  "missing-part": { severity: "warning", status: "incomplete", summary: "A part of the archive is missing." },
} as const satisfies CodeTable;
