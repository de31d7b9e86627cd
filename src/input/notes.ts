import { quote, toByteString } from "../core/bytes.js";
import { SafesharError } from "../core/errors.js";
import { CODES, type Finding, finding } from "../core/findings.js";
import type { Inspection } from "../core/members.js";
import type { FoundPart } from "./find.js";
import type { Group } from "./group.js";
import { showsDiff } from "./shows-diff.js";
import { endsInZip } from "./zip-header.js";

/** How much of a text is read to say what it is. */
const WINDOW = 1 << 16;
const MEMBER_DATA = /(?:^(?:X.*|M[ -`]{60})\n){12}/m;

export function missingParts(group: Group, found: readonly FoundPart[]): Finding[] {
  const { missing, total, openEnded, name, slots } = group;
  if (missing.length === 0) return [];
  const numbers = missing.map(([from, to]) => (from === to ? `${from}` : `${from} to ${to}`));
  const list = numbers.length > 1 ? `${numbers.slice(0, -1).join(", ")} and ${numbers.at(-1)}` : numbers.join("");
  const subject = /^\d+$/.test(list) ? `Part ${list} is` : `Parts ${list} are`;
  const set = name ? quote(name) : "the archive";
  const extent = total ? `, which has ${total} parts` : openEnded ? ", and more may follow" : "";
  const input = found[slots[0]?.copies[0] as number]?.text.input;
  return [finding("missing-part", `${subject} missing from ${set}${extent}.`, { input })];
}

/** Says why a text that holds no script was passed over, while other inputs were unpacked. */
export function passedOver(part: FoundPart, inputHasArchive: boolean): Finding[] {
  const { input, userLine } = part.text;
  if (MEMBER_DATA.test(headOf(part))) {
    const message = "This looks like a piece of an archive, but it has no script, so nothing was unpacked from it.";
    return [finding("stray-data", message, { input, line: userLine(1) })];
  }
  return inputHasArchive || part.findings.some(isExplanation)
    ? []
    : [finding("input-ignored", `No archive was found here: ${natureOf(part)}.`, { input })];
}

export function noArchive(found: readonly FoundPart[]): SafesharError {
  const inputs = new Set(found.map(({ text }) => text.input));
  const part =
    found.find(({ evidence }) => evidence.kind === "script") ??
    found.find(({ findings }) => findings.some(({ severity }) => severity !== "info")) ??
    found.find(({ findings }) => findings.some(isExplanation)) ??
    found[0];
  if (!part) return new SafesharError("no-archive", "no archive found: there is no input");
  const note = part.findings.find(({ severity }) => severity !== "info") ?? part.findings.find(isExplanation);
  const place = note?.code === "not-unpacked" ? `at line ${note.line}, ` : "";
  const cause = note && place + note.message.replace(/^./, (c) => c.toLowerCase());
  const undone = part.text.undone.length > 0 ? ` (after undoing ${[...new Set(part.text.undone)].join(", ")})` : "";
  const others = inputs.size > 1 ? `, nor in the other ${inputs.size > 2 ? `${inputs.size - 1} inputs` : "input"}` : "";
  const message = `no archive found in ${part.text.input}${others}: ${cause?.slice(0, -1) ?? natureOf(part)}${undone}`;
  return new SafesharError("no-archive", message);
}

export function flattened({ text }: FoundPart): SafesharError {
  return new SafesharError(
    "flattened",
    `${text.input} is an archive whose line breaks and other white space were all turned into single blanks, ` +
      "as some web pages do, so its files cannot be restored exactly; --salvage recovers approximate copies",
  );
}

function isExplanation({ code }: Finding): boolean {
  return code === "not-unpacked";
}

function natureOf(part: FoundPart): string {
  const head = headOf(part);
  if (part.evidence.kind === "script") return "it is a script that unpacks no files";
  if (head.trim() === "") return "it is empty";
  if (head.startsWith("ustar", 257)) return "it is a tar file, not a shell archive";
  if (head.startsWith("PK\x03\x04")) return "it is a zip file, not a shell archive";
  if (endsInZip(part.text)) return "it has no shell script, but it ends in a zip file, which unzip opens";
  if (head.slice(0, 1024).includes("\0")) return "it is binary data";
  if (showsDiff(part.text.bytes)) return "it is a patch, which --apply-patches applies to an archive given with it";
  if (MEMBER_DATA.test(head)) return "it looks like a piece from the middle of one, with no script";
  return head.startsWith("#!") ? "it is not a shell script" : "it is text with no script that writes files";
}

function headOf({ text }: FoundPart): string {
  return toByteString(text.bytes, 0, WINDOW);
}

/** A script that writes nothing, endangers nothing and holds no member that it failed to write is no archive. */
export function isEmpty({ members, findings }: Inspection, found: readonly FoundPart[]): boolean {
  if (members.length > 0 || findings.some(({ severity }) => severity === "danger")) return false;
  const holdsText = found.some(
    ({ evidence }) => evidence.outline.length > 0 || evidence.own || evidence.kind === "flat",
  );
  return !findings.some(
    ({ severity, code }) =>
      severity === "warning" && (holdsText || code === "bad-encoding" || CODES[code].status === "incomplete"),
  );
}
