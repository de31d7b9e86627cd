import type { CodeTable } from "./definition.js";

export const INPUT_CODES = {
  "missing-part": { severity: "warning", status: "incomplete", summary: "A part of the archive is missing." },
  "stray-data": {
    severity: "warning",
    status: "incomplete",
    summary: "An input holds what looks like a piece of an archive, with no script to unpack it.",
  },
  "conflicting-part": { severity: "warning", summary: "Copies of a part differ, and no check tells which is right." },
  "damaged-wrapper": { severity: "warning", summary: "The compression or encoding around an archive is damaged." },
  "ambiguous-mailbox": {
    severity: "warning",
    summary: "A mailbox may have changed a member's '>From ' lines, and no check tells whether it did.",
  },
  "unconfirmed-join": {
    severity: "warning",
    summary:
      "Pieces of a uuencoded file were joined, and their labels do not show that they are all its own, all there and in order.",
  },
  "unread-encoding": {
    severity: "warning",
    status: "unsupported",
    summary: "Beside an archive stand encoded lines of a kind that is not read.",
  },
  "patch-failed": { severity: "warning", summary: "A patch does not apply, so none of its changes was made." },
  "patch-skipped": { severity: "warning", summary: "A patch was not applied, since it needs one that was not." },
  "patch-doubtful": {
    severity: "warning",
    summary: "A patch was applied, but may not have done what its author meant.",
  },
  "patch-applied": { severity: "info", summary: "A patch was applied, after the archive's own checks were made." },
  "patch-passed-over": { severity: "info", summary: "There are patches for the archive, and they were not applied." },
  salvaged: { severity: "warning", summary: "A member is approximate: its copy had lost all white space." },
  "repaired-by-size": { severity: "warning", summary: "A member was repaired, and only its size confirms that." },
  repaired: { severity: "info", summary: "A member was repaired, and the archive's checksum confirms that." },
  repairable: { severity: "info", summary: "A member that fails its check would pass after a repair." },
  "repeated-part": { severity: "info", summary: "A part came more than once, and one copy was used." },
  "several-scripts": { severity: "info", summary: "One text holds several scripts, and each was read by itself." },
  unwrapped: { severity: "info", summary: "Wrappers were undone to reach the archive." },
  "signature-unchecked": {
    severity: "info",
    summary: "The archive was signed with PGP; the signature was not checked.",
  },
  "other-messages": { severity: "info", summary: "The messages of a mailbox that hold no archive were not audited." },
  "not-unpacked": {
    severity: "info",
    summary: "An attachment, an encoded block or a script that is no archive was left out.",
  },
  "input-ignored": { severity: "info", summary: "One of several inputs holds no archive." },
} as const satisfies CodeTable;
