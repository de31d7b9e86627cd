import type { CodeTable } from "./definition.js";

export const VMS_CODES = {
  "unpacker-effect": { severity: "danger", summary: "The embedded TPU program does more than unpack." },
  "listed-member-missing": {
    severity: "warning",
    status: "incomplete",
    summary: "The archive's header lists a member that it does not hold.",
  },
  "unconfirmed-rule": {
    severity: "warning",
    summary: "A member was decoded by a documented or inferred rule, and no checksum confirms the result.",
  },
  "record-format": { severity: "info", summary: "A member is not plain text on VMS; this says how it was written." },
  "older-version": { severity: "info", summary: "An older version of a member keeps its version number in its name." },
  "optional-member": { severity: "info", summary: "A member that only some runs would create was unpacked too." },
  "build-step": {
    severity: "info",
    summary: "Unless it is told only to unpack, the archive goes on to build its members.",
  },
} as const satisfies CodeTable;
