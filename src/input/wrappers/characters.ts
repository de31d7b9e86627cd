import { lineEnd, NEWLINE, toByteString, toBytes } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { inside, stringOf, type Text } from "../text.js";

const RETURN = 0x0d;
const CONTROL_Z = 0x1a;
/** How far into a text its line ends are judged. */
const WINDOW = 1 << 18;

export function undoUnicode(text: Text, budget: Budget): Text[] | undefined {
  const head = toByteString(text.bytes, 0, 32);
  if (head.startsWith("\xef\xbb\xbf")) return [inside(text, "a byte-order mark", text.bytes.subarray(3))];
  const bigEndian = /^(?:\xfe\xff|(?:\0[\t-~]){16})/.test(head);
  if (!bigEndian && !/^(?:\xff\xfe|(?:[\t-~]\0){16})/.test(head)) return undefined;
  const units = toBytes(stringOf(text, budget)).subarray(0, text.bytes.length & ~1);
  const decoded = (bigEndian ? units.swap16() : units).toString("utf16le").replace(/^\ufeff/, "");
  return [inside(text, "UTF-16", Buffer.from(decoded))];
}

export function undoControlZ(text: Text, budget: Budget): Text[] | undefined {
  const { bytes } = text;
  let end = bytes.length;
  while (bytes[end - 1] === NEWLINE || bytes[end - 1] === RETURN) end--;
  // A binary payload can end in this byte by chance.
  if (bytes[end - 1] !== CONTROL_Z || bytes.includes(0)) return undefined;
  while (bytes[end - 1] === CONTROL_Z) end--;
  budget.scan(bytes.length);
  return [inside(text, "a closing Ctrl-Z", bytes.subarray(0, end))];
}

/** For a text whose very first line ends in CR or CR LF. */
export function undoLineEnds(text: Text, budget: Budget): Text[] | undefined {
  const { bytes } = text;
  const end = lineEnd(bytes, 0);
  if (end >= bytes.length - 1 && bytes.subarray(0, Math.max(end - 1, 0)).includes(RETURN) && !bytes.includes(0)) {
    return [inside(text, "CR line ends", toBytes(stringOf(text, budget).replace(/\r\n?/g, "\n")))];
  }
  return bytes[end - 1] === RETURN && commandEndsInReturn(bytes) !== false ? dropReturns(text, budget) : undefined;
}

/** For a script with CR LF line ends under headers that have none. */
export function undoScriptLineEnds(text: Text, budget: Budget): Text[] | undefined {
  return commandEndsInReturn(text.bytes) ? dropReturns(text, budget) : undefined;
}

/** The first command that writes a member shows the archive's line ends. A CR anywhere else may be a member's own. */
function commandEndsInReturn(bytes: Buffer): boolean | undefined {
  const head = bytes.subarray(0, WINDOW);
  if (!head.includes(RETURN)) return false;
  const command = /^(?:[ \t]{0,16}(?:sed|cat|uudecode)\b[^\r\n]{0,200}<<|\$[ \t]?!)[^\n]{0,400}\n/m;
  return command.exec(toByteString(head))?.[0].endsWith("\r\n");
}

function dropReturns(text: Text, budget: Budget): Text[] {
  const { bytes } = text;
  budget.produce(bytes.length);
  budget.scan(bytes.length);
  const output = Buffer.allocUnsafe(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] as number;
    if (byte !== RETURN || (bytes[at + 1] ?? NEWLINE) !== NEWLINE) output[length++] = byte;
  }
  return [inside(text, "CR LF line ends", output.subarray(0, length))];
}
