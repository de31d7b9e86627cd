import type { CodeTable } from "./definition.js";

export const SCRIPT_CODES = {
  "check-failed": { severity: "warning", summary: "A member differs from the size or checksum that is declared." },
  "cut-off": {
    severity: "warning",
    status: "incomplete",
    summary: "The text ends inside a member or a command, or before a listed member.",
  },
  "bad-encoding": { severity: "warning", summary: "Encoded or compressed data is damaged." },
  "syntax-error": { severity: "warning", summary: "The script has a syntax error, where a shell would stop." },
  "command-failed": { severity: "warning", summary: "A command that writes a file failed." },
  "stopped-early": { severity: "warning", status: "incomplete", summary: "The script exits before its last member." },
  "member-skipped": { severity: "warning", summary: "The script holds text for a file that it did not write." },
  overwritten: { severity: "warning", summary: "One script replaces a different file that another one made." },
  "left-in-tmp": { severity: "warning", status: "incomplete", summary: "Content was left in a scratch file." },
  "unknown-content": {
    severity: "warning",
    status: "unsupported",
    summary: "A member holds output that could not be simulated, so it is withheld.",
  },
  "guessed-status": {
    severity: "warning",
    status: "unsupported",
    summary: "A harmless program that is not simulated was taken to fail, so a real run may make other members.",
  },
  "bash-syntax": {
    severity: "warning",
    status: "unsupported",
    summary: "The script uses syntax that bash and a Bourne shell read differently, or that bash reads by no rule.",
  },
  "read-as-bash": { severity: "info", summary: "The script does not name bash but needs it, so it was read as bash." },
  "host-folder": { severity: "warning", summary: "The script enters a folder that only a real host may have." },
  "host-listing": {
    severity: "warning",
    summary: "The script uses a list of all variables, of which a real shell has more.",
  },
  "folder-made": { severity: "info", summary: "The script forgot to make a folder, so it was made." },
  "host-dependent": { severity: "info", summary: "A member holds a value that depends on the host." },
  "owner-ignored": { severity: "info", summary: "A change of owner or group was ignored." },
  "taken-for-prose": { severity: "info", summary: "Lines of a posting were taken for prose, and not for commands." },
  "asks-user": { severity: "info", summary: "The script reads an answer from the terminal." },
} as const satisfies CodeTable;
