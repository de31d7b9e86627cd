import type { CodeTable } from "./definition.js";

export const COLLECTION_CODES = {
  unreadable: { severity: "warning", summary: "A file of a collection could not be read, or reached a limit." },
  flattened: { severity: "warning", summary: "An archive of a collection has lost its line breaks." },
  "member-changed": { severity: "warning", summary: "A member was changed, added or lost since the baseline." },
  "archive-gone": { severity: "warning", summary: "An archive of the baseline is no longer there." },
} as const satisfies CodeTable;
