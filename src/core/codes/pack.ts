import type { CodeTable } from "./definition.js";

export const PACK_CODES = {
  "not-packed": { severity: "warning", summary: "A link, a special file or a set-id bit was left out of an archive." },
  "name-shortened": { severity: "info", summary: "A leading `/` or `../` was removed from the names being packed." },
  "awaiting-parts": {
    severity: "info",
    summary: "The parts so far are kept in the destination until the rest arrive.",
  },
} as const satisfies CodeTable;
