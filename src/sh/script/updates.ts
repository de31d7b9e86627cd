import { type ByteString, lineEnd, toByteString } from "../../core/bytes.js";
import { FileError } from "../../sandbox/nodes.js";
import type { Sandbox } from "../../sandbox/sandbox.js";

// A posting that updates an earlier one has diffs among its commands, and expects files that only its user has.

const HUNK = /^\d+(?:,\d+)?[acd]\d+(?:,\d+)?$/;
const CHANGED_LINE = /^(?:[<>](?:[ \t]|$)|---$|\\ No newline)/;
const BACKUP = /(?:[.,_-](?:orig|old|bak|save?d?|prev|o|v?[\d.]+)|[~%-])$|(?:^|\/)(?:old|orig|save|backup|o\.|[#,])/i;
const LONGEST_LOOK = 80;

/** Where the plain diff that begins at `start` ends; `start` if there is none. */
export function diffEnd(bytes: Buffer, start: number): number {
  const lineAt = (at: number): ByteString => toByteString(bytes, at, Math.min(lineEnd(bytes, at), at + LONGEST_LOOK));
  let at = start;
  while (at < bytes.length && HUNK.test(lineAt(at))) {
    const body = lineEnd(bytes, at) + 1;
    let next = body;
    while (next < bytes.length && CHANGED_LINE.test(lineAt(next))) next = lineEnd(bytes, next) + 1;
    if (next === body) break;
    at = next;
  }
  return Math.min(at, bytes.length);
}

/** True of `mv old.c old.c.orig` where there is no `old.c`: with nothing to set aside, nothing is lost. */
export function setsAsideNothing(
  { files, watch, journal, budget }: Sandbox,
  name: ByteString,
  args: readonly ByteString[],
): boolean {
  const [source, target, ...others] = args.filter((arg) => arg[0] !== "-");
  if (!/^(?:mv|cp|ln)$/.test(name) || !source || !target || others.length > 0 || !journal.origin) return false;
  try {
    const { node, path, zone } = files.locate(source, false);
    if (node || zone !== "inside" || watch.everMade.has(path)) return false;
  } catch (error) {
    if (error instanceof FileError) return false;
    throw error;
  }
  if (BACKUP.test(target) && target.includes(source.replace(/^.*\/|\.\w*$/g, ""))) return true;
  const { part, offset } = journal.origin;
  const redirections = ["", " "].flatMap((gap) => ["", "'", '"'].map((quote) => `>${gap}${quote}${source}${quote}`));
  budget.scan(redirections.length * (part.bytes.length - offset));
  return redirections.some((redirection) => part.bytes.includes(redirection, offset, "latin1"));
}
