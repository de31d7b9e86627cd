import type { CodeTable } from "./definition.js";

export const DANGER_CODES = {
  "outside-write": { severity: "danger", summary: "Writes, moves or changes something outside the folder." },
  "outside-remove": { severity: "danger", summary: "Removes something outside the folder." },
  "outside-link": { severity: "danger", summary: "Makes a link that leads outside the folder." },
  "host-read": { severity: "danger", summary: "Reads a file of the host." },
  sweep: { severity: "danger", summary: "Removes, moves or changes files that the archive did not make." },
  "runs-member": { severity: "danger", summary: "Runs a file that the archive unpacked." },
  "not-simulated": { severity: "danger", summary: "Runs a program, or uses an option, that is not simulated." },
  "unresolved-command": { severity: "danger", summary: "A command or its target depends on the host." },
  "changes-commands": { severity: "danger", summary: "Changes what later commands mean." },
  network: { severity: "danger", summary: "Uses the network or sends mail." },
  "background-job": { severity: "danger", summary: "Starts a background or scheduled job." },
  "set-id": { severity: "danger", summary: "Sets a set-user-id or set-group-id mode." },
  "special-file": { severity: "danger", summary: "Makes a device or a named pipe." },
  "startup-file": { severity: "danger", summary: "Writes a hook or a start-up file, which other programs run." },
  "deceptive-name": { severity: "danger", summary: "A name is made to deceive a reader or a later command." },
  "terminal-control": { severity: "danger", summary: "Sends control sequences to the terminal." },
} as const satisfies CodeTable;
