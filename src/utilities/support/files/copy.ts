import type { ByteString } from "../../../core/bytes.js";
import { mergeMarks } from "../../../sandbox/marks.js";
import type { Call } from "../../call.js";

/** Copies a file with its own marks, and not with those of the other files that the program has read. */
export function copyFile(call: Call, from: ByteString, to: ByteString, mode?: number, mtime?: number): void {
  const source = from === "/dev/stdin" ? call.streams.stdin : call.files.openRead(from);
  const marks = mergeMarks(call.marks, source.marks);
  if (to === "/dev/stdout") call.streams.stdout.write(source.take(), marks);
  else call.files.write(to, source.take(), { mode, mtime, marks });
}
