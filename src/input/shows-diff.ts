import { toByteString } from "../core/bytes.js";

export const DIFF_WINDOW = 2 ** 16;
/** The first lines of a hunk, which may be indented or behind a shar's `X`, or of an ed script or git's headers. */
const DIFF = new RegExp(
  String.raw`^[ \tX]{0,16}(?:${[
    String.raw`@@ -\d+(?:,\d+)? \+\d`,
    String.raw`\*{15}.*\r?\n[ \tX]{0,16}\*\*\* \d`,
    String.raw`\d+(?:,\d+)?[acd]\d+(?:,\d+)?\r?\n[ \tX]{0,16}[<>]\s`,
    String.raw`(?:Index:|diff -).*\n+\d+(?:,\d+)?[acd]\n`,
    "diff --git ",
  ].join("|")})`,
  "m",
);

/** Whether a diff begins near the start of a text. */
export function showsDiff(bytes: Buffer): boolean {
  return DIFF.test(toByteString(bytes, 0, DIFF_WINDOW));
}
