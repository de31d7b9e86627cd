import { toByteString } from "../core/bytes.js";
import type { Budget } from "../core/limits.js";
import { isPythonProgram, wholeOf } from "../core/part.js";
import type { Script } from "./scan/scripts.js";
import type { Text } from "./text.js";

const LOCAL_HEADER = "PK\x03\x04";
const LONGEST_HEADER = 2 ** 16;
const FOR_CMD = /\becho off\b|%~\w*0|%\*/i;
const FOR_SH = /\$\{?0/;

/**
 * The script of a text that is a zip behind a header which no search for sh would find: Python's `#!` line, or a header
 * that both sh and cmd run. Such a text has no wrapper, and its line ends must stay as they are.
 */
export async function scriptBeforeZip(text: Text, budget: Budget): Promise<Script | undefined> {
  const { bytes } = text;
  const nul = bytes.subarray(0, LONGEST_HEADER).indexOf(0);
  const end = nul < 0 ? -1 : bytes.lastIndexOf(LOCAL_HEADER, nul, "latin1");
  const header = toByteString(bytes, 0, Math.max(end, 0));
  const isForBoth = !header.startsWith("#!") && FOR_CMD.test(header) && FOR_SH.test(header);
  if (end <= 0 || !(isForBoth || isPythonProgram(text))) return undefined;
  if (!(await import("../codecs/zip/directory.js")).findZip(wholeOf(text), budget)) return undefined;
  return { dialect: "sh", from: 0, start: 0, end: bytes.length, followsStrayQuote: false, remarks: [], outline: [] };
}

/** Whether a zip's end record lies near the end, as it does behind a program or a picture. */
export function endsInZip(text: Text): boolean {
  const whole = wholeOf(text);
  const tail = whole.read(Math.max(whole.length - LONGEST_HEADER, 0), whole.length);
  const record = tail.lastIndexOf("PK\x05\x06", undefined, "latin1");
  return record >= 0 && record + 22 <= tail.length && whole.indexOf(LOCAL_HEADER) >= 0;
}
