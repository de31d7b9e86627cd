import type { FindingCode } from "../core/findings.js";

const REASONS: Readonly<Partial<Record<FindingCode, string>>> = {
  "outside-write": "it lies outside the folder",
  "unsafe-name": "its name is not safe",
  "unusable-name": "its name cannot be used",
  "name-collision": "another member has its place",
  "protected-path": "other programs would run or obey it",
  "link-withheld": "it is a symbolic link",
  "special-file": "it is a device or a pipe",
  "unknown-content": "its content could not be worked out",
};

/** For a member's row. The finding with this code says more. */
export function withheldText(code: FindingCode): string {
  return `withheld: ${REASONS[code] ?? code.replaceAll("-", " ")}`;
}
