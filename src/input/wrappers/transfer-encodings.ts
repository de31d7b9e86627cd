import { type ByteString, NEWLINE, toBytes } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { inside, slicer, stringOf, type Text } from "../text.js";

/** Whatever follows the encoded lines, such as a mailing list's footer, is a text of its own. */
export function decodeBase64(body: Text, budget: Budget): Text[] {
  const source = stringOf(body, budget);
  const stray = source.search(/[^A-Za-z0-9+/=\s]|[ \t](?<=\S.)\S/);
  const end = stray < 0 ? source.length : source.lastIndexOf("\n", stray) + 1;
  // Some archives store a message decoded, under its old headers.
  if (source.slice(0, end).trim() === "") return [body];
  // Node stops at the first padding, and some mailers pad every chunk.
  const chunks = source.slice(0, end).split(/=+/);
  budget.step(chunks.length);
  const bytes = Buffer.concat(chunks.map((chunk) => Buffer.from(chunk, "base64")));
  return [inside(body, "base64", bytes, () => 1), slicer(body)(end, source.length)];
}

export function decodeQuotedPrintable(body: Text, budget: Budget): Text[] {
  const source = stringOf(body, budget);
  // In a body that was stored decoded, `x=10` is no escape.
  if (count(source, /=(?![0-9A-Fa-f]{2}|[ \t]*\r?$)/gm) > count(source, /=(?:3D|20|09|\r?$)/gm)) return [body];
  return [
    joinLines(body, "quoted-printable", source, budget, (line) => {
      const trimmed = line.slice(0, lengthWithoutBlanks(line));
      const soft = trimmed.endsWith("=");
      return (soft ? trimmed.slice(0, -1) : `${trimmed}\n`).replace(/=([0-9A-Fa-f]{2})/g, (_, hex: string) =>
        String.fromCharCode(Number.parseInt(hex, 16)),
      );
    }),
  ];
}

/** RFC 3676: a line that ends in a blank goes on in the next, and a blank at the start was added. */
export function decodeFlowed(body: Text, deletesBlank: boolean, budget: Budget): Text {
  return joinLines(body, "flowed text", stringOf(body, budget), budget, (stuffed) => {
    const line = stuffed.startsWith(" ") ? stuffed.slice(1) : stuffed;
    if (!line.endsWith(" ") || line === "-- ") return `${line}\n`;
    return deletesBlank ? line.slice(0, -1) : line;
  });
}

/** Decodes line by line, where a decoded line may have no line feed or several, and keeps the line numbers. */
function joinLines(
  body: Text,
  wrapper: string,
  source: ByteString,
  budget: Budget,
  decode: (line: ByteString) => ByteString,
): Text {
  const output = Buffer.allocUnsafe(source.length + 1);
  const outerLines = [1];
  let length = 0;
  for (let at = 0, number = 1; at < source.length; number++) {
    budget.step(0.2);
    const end = source.indexOf("\n", at) + 1 || source.length + 1;
    const decoded = toBytes(decode(source.slice(at, end - 1)));
    for (let feed = decoded.indexOf(NEWLINE); feed >= 0; feed = decoded.indexOf(NEWLINE, feed + 1)) {
      outerLines.push(feed === decoded.length - 1 ? number + 1 : number);
    }
    length += decoded.copy(output, length);
    at = end;
  }
  return inside(body, wrapper, output.subarray(0, length), (line) => outerLines[line - 1] ?? 1);
}

function lengthWithoutBlanks(line: ByteString): number {
  let length = line.length;
  while (length > 0 && " \t\r".includes(line[length - 1] as string)) length--;
  return length;
}

function count(source: ByteString, pattern: RegExp): number {
  let found = 0;
  while (pattern.test(source)) found++;
  return found;
}
