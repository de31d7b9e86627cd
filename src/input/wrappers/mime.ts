import { detectCompression } from "../../codecs/compression.js";
import { type ByteString, lineEnd, NEWLINE, toByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { decodeUuBody } from "../encoded/open.js";
import { type Headers, readHeaders } from "../headers.js";
import { inside, SHELL_OPERATOR, slicer, type Text } from "../text.js";
import { decodeBase64Body } from "./base64-body.js";
import { type Field, readField } from "./fields.js";
import { looksLikePage, readPage } from "./page.js";
import { decodeFlowed, decodeQuotedPrintable } from "./transfer-encodings.js";

const MIME_FIELDS = ["mime-version", "content-type", "content-transfer-encoding"];
const RETURN = 0x0d;

/**
 * Opens one level of a MIME message (RFC 2045 and 2046). The headers stay, as a text of their own, for the audit.
 * It works on slices because findings need the user's line numbers, which a streaming parser does not keep.
 */
export async function openMessage(text: Text, budget: Budget): Promise<Text[] | undefined> {
  const headers = readHeaders(text.bytes);
  if (!headers) return undefined;
  const { fields, end } = headers;
  const slice = slicer({ ...text, isPosted: true, subject: fields.get("subject") ?? text.subject });
  const head = slice(0, end);
  const body = slice(end, text.bytes.length);
  if (body.bytes.length === 0) return undefined;
  const contentType = readField(fields.get("content-type"));
  const encoding = readField(fields.get("content-transfer-encoding")).value;
  const [first = body, ...rest] = decodeTransfer(body, encoding, budget);
  const decoded = first.isPosted ? first : { ...first, attachment: attachmentName(fields, contentType) };
  const contents = await openBody(decoded, contentType, budget);
  return contents || decoded !== body ? [head, ...(contents ?? [decoded]), ...rest] : undefined;
}

/** A letter may be sent in base64 too. It has no file name. */
function attachmentName(fields: Headers["fields"], { value: type, parameters }: Field): ByteString | undefined {
  const name = readField(fields.get("content-disposition")).parameters.get("filename") ?? parameters.get("name");
  return name ?? (/^(?:$|text\/|multipart\/|message\/)|signature/.test(type) ? undefined : type);
}

function decodeTransfer(body: Text, encoding: string, budget: Budget): Text[] {
  if (encoding.startsWith("base64")) return decodeBase64Body(body, budget);
  if (/^(?:x-)?uue(?:ncode)?$/.test(encoding)) return decodeUuBody(body, budget);
  return encoding.startsWith("quoted-printable") ? decodeQuotedPrintable(body, budget) : [body];
}

async function openBody(body: Text, { value: type, parameters }: Field, budget: Budget): Promise<Text[] | undefined> {
  const boundary = parameters.get("boundary")?.trimEnd();
  if (type.startsWith("multipart/") && boundary) {
    return splitMultipart(body, boundary, type === "multipart/digest", budget);
  }
  if (type.startsWith("message/partial")) return [asFragment(body, parameters)];
  if (type.startsWith("text/html") || looksLikePage(body.bytes)) return readPage(body, budget);
  if (type.startsWith("text/plain") && parameters.get("format")?.toLowerCase() === "flowed") {
    return [decodeFlowed(body, parameters.get("delsp")?.toLowerCase() === "yes", budget)];
  }
  const inner = readHeaders(body.bytes)?.fields;
  const forwarded = type.startsWith("message/") || MIME_FIELDS.some((name) => inner?.has(name));
  return forwarded || detectCompression(body.bytes) ? [body] : undefined;
}

function asFragment(body: Text, parameters: ReadonlyMap<string, ByteString>): Text {
  const whole = (name: string): number | undefined => Number(/^\d{1,4}$/.exec(parameters.get(name) ?? "")) || undefined;
  const fragment = { id: parameters.get("id") ?? "", number: whole("number") ?? 1, total: whole("total") };
  return { ...inside(body, "a message sent in pieces", body.bytes), fragment };
}

function splitMultipart(body: Text, boundary: ByteString, isDigest: boolean, budget: Budget): Text[] | undefined {
  const { bytes } = body;
  const slice = slicer(inside(body, "a MIME message", bytes));
  const marker = `--${boundary}`;
  const pieces: Text[] = [];
  let from = 0;
  budget.scan(bytes.length);
  for (let at = bytes.indexOf(marker, 0, "latin1"); at >= 0; ) {
    budget.step();
    const end = lineEnd(bytes, at);
    const rest = toByteString(bytes, at + marker.length, Math.min(end, at + marker.length + 1000));
    if ((at === 0 || bytes[at - 1] === NEWLINE) && /^(?:--)?\s*$/.test(rest)) {
      // The line break before a boundary belongs to the boundary.
      const lineBreak = bytes[at - 2] === RETURN ? 2 : 1;
      pieces.push(slice(from, Math.max(from, at - lineBreak)));
      // A shell would read the boundary too, so one that could hold a command is left for the audit.
      if (SHELL_OPERATOR.test(boundary)) pieces.push(slice(at, end));
      from = Math.min(end + 1, bytes.length);
      // In a digest, a part with no headers of its own is a message.
      if (isDigest && bytes[from] === NEWLINE) from++;
    }
    at = bytes.indexOf(marker, end, "latin1");
  }
  return pieces.length > 0 ? [...pieces, slice(from, bytes.length)] : undefined;
}
