import type { CodeTable } from "./definition.js";

export const INSTALLER_CODES = {
  "startup-command": { severity: "danger", summary: "An installer runs a command once its payload is unpacked." },
  "installer-branches": {
    severity: "danger",
    summary: "Branches of an installer's script that were not taken could run or remove other things.",
  },
  "absolute-name": {
    severity: "warning",
    summary: "A tar or zip archive has absolute names, which were made relative.",
  },
  "ambiguous-archive": {
    severity: "warning",
    summary: "The real programs would not all make the same files of a tar, zip, cpio or ar archive.",
  },
  "encrypted-payload": {
    severity: "warning",
    status: "unsupported",
    summary: "A payload is encrypted, so it was not opened.",
  },
  "payload-unreadable": {
    severity: "warning",
    status: "unsupported",
    summary: "The data after the script is in no format that is read; it is saved as it is.",
  },
  "payload-guessed": {
    severity: "warning",
    status: "unsupported",
    summary: "It is not known which piece of a payload is meant, or under what names.",
  },
  "digest-not-applied": {
    severity: "warning",
    status: "unsupported",
    summary: "The script takes a digest that could not be held against its payload.",
  },
  assumed: { severity: "info", summary: "An answer, or something about the host, was assumed to get to the payload." },
  "payload-interpreted": { severity: "info", summary: "The payload was unpacked by interpreting the script." },
  "payload-by-signature": {
    severity: "info",
    summary: "The script did not get as far as its payload, which was found by its signature.",
  },
  "leftover-data": { severity: "info", summary: "Data that the script does not unpack is saved as a member." },
  "nested-archive": { severity: "info", summary: "A member is an archive itself, which --nested would open." },
  "nested-opened": { severity: "info", summary: "A member that is an archive was opened into a folder beside it." },
  "nested-unreadable": {
    severity: "warning",
    status: "unsupported",
    summary: "A member looks like an archive, but could not be opened.",
  },
} as const satisfies CodeTable;
