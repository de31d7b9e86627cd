import type { CodeTable } from "./definition.js";

export const COLLECTION_CODES = {
  unreadable: { severity: "warning", summary: "A file of a collection could not be read, or reached a limit." },
  flattened: { severity: "warning", summary: "An archive of a collection has lost its line breaks." },
  "member-changed": { severity: "warning", summary: "A member was changed, added or lost since the baseline." },
  "new-effect": { severity: "danger", summary: "A script does something that it did not do in the baseline." },
  "not-allowed": { severity: "danger", summary: "A script does something that the allow file does not cover." },
  "archive-gone": { severity: "warning", summary: "An archive of the baseline is no longer there." },
} as const satisfies CodeTable;
