import { type ByteString, toByteString } from "../core/bytes.js";
import { decodeWords } from "./headers.js";
import type { Text } from "./text.js";

/** A part's place in its set, as one source gives it: the subject, the script or the file's name. */
export interface Numbering {
  readonly number: number;
  readonly total?: number | undefined;
}

/** What the headers of a posting say about it. */
export interface PostingLabels {
  /** The subject, without its numbers. */
  readonly title?: ByteString | undefined;
  /** `Archive-name`, without its part. */
  readonly archiveName?: ByteString | undefined;
  /** From `v08i042`. */
  readonly issue?: { readonly volume: number; readonly number: number } | undefined;
  readonly posted?: Numbering | undefined;
  /** True if the numbering may be something else, as in "PDP 11/70". It needs a second part to confirm it. */
  readonly doubtful?: boolean | undefined;
  /** True if the number stands in the body, on a line that names no file, so that the title is only the subject. */
  readonly isLabelledWithin?: boolean | undefined;
}

/** What a script says about itself. */
export interface ScriptLabels {
  readonly own?: Numbering | undefined;
  /** The name that it gives its set. */
  readonly ownName?: ByteString | undefined;
  /** True if it says that another part follows. */
  readonly continues?: boolean | undefined;
}

const HEADER_WINDOW = 1 << 14;
const SUBJECT = /^(?:Subj(?:ect)?:|\[\w+\.[\w.]+\])[ \t]*(.{0,300}(?:\n[ \t].{0,300})?)/gim;
const ARCHIVE_NAME = /^Archive-name:[ \t]*(\S{1,200})/im;
const ISSUE = /\bv(\d{1,3})i(\d{1,4})\b:?/i;
const NUMBERINGS = [
  /(?:part|pt|kit|shar)[ #.]*(\d{1,4}) ?(?:\/|\(?of|out of) ?(\d{1,4})\b/i,
  /(?<!patch ?#?|[\d/])(\d{1,4})[-_ ]?of[-_ ]?(\d{1,4})\b/i,
  /[([](\d{1,4}) ?\/ ?(\d{1,4})[)\]]/,
  /(?<!patch ?#?)(?<= )(\d{1,4})[/|\\](\d{1,4})$/i,
  /\bpart[ #.]*(\d{1,4})\b(?!\.\d)/i,
];
const BARE_NUMBERING = NUMBERINGS[3];

/** Whether a subject or a name may give a part's number. Encoded words could hide one. */
export function isNumbered(label: ByteString): boolean {
  const text = label.replace(/\s+/g, " ").trim();
  return /=\?|part\d/i.test(text) || NUMBERINGS.some((form) => form.test(text));
}

/** The subject that best labels a text: one that has a part number, or else the first. */
export function subjectOf(text: Text, preambleEnd: number): ByteString | undefined {
  const preamble = toByteString(text.bytes, 0, Math.min(preambleEnd, HEADER_WINDOW));
  const own = [...preamble.matchAll(SUBJECT)].map((match) => match[1] as string);
  const subjects = (text.subject === undefined ? own : [...own, text.subject]).map((subject) =>
    decodeWords(subject.slice(0, 600)).replace(/\s+/g, " ").trim(),
  );
  return subjects.find((subject) => NUMBERINGS.some((form) => form.test(subject))) ?? subjects[0];
}

export function postingLabels(text: Text, preambleEnd: number): PostingLabels {
  const subject = subjectOf(text, preambleEnd) ?? "";
  const name = ARCHIVE_NAME.exec(toByteString(text.bytes, 0, Math.min(preambleEnd, HEADER_WINDOW)))?.[1];
  const [, archiveName = name, namedPart] = /^(.+?)[/._-]?part(\d{1,4})$/i.exec(name ?? "") ?? [];
  const [, volume, issue] = ISSUE.exec(subject) ?? [];
  const form = NUMBERINGS.find((candidate) => numberingOf(candidate.exec(subject)));
  const stated = numberingOf(form?.exec(subject));
  const title = (form ? subject.replace(form, " ") : subject)
    .replace(ISSUE, "")
    .replace(/\brepost\b|^(?:re|fwd?):/gi, "");
  return {
    title: title.replace(/\(\s*\)|\[\s*\]/g, "").replace(/^[\s:,-]+|[\s,.:(-]+$/g, "") || undefined,
    archiveName,
    issue: issue === undefined ? undefined : { volume: Number(volume), number: Number(issue) },
    posted: stated?.total || namedPart === undefined ? stated : { number: Number(namedPart) },
    doubtful: form === BARE_NUMBERING && namedPart === undefined && (stated?.number ?? 0) > 9,
  };
}

function numberingOf(match: RegExpExecArray | null | undefined): Numbering | undefined {
  if (!match) return undefined;
  const number = Number(match[1]);
  const total = match[2] === undefined ? undefined : Number(match[2]);
  return total === undefined || (total > 0 && number <= total + 1) ? { number, total } : undefined;
}

/** In order of trust: a sequence check, which stops a part that runs out of turn, before a remark. */
const OWN_NUMBERS = [
  /^CurArch=(\d{1,4})\b/,
  /"\$(?:Scheck|shar_sequence)" !?= "?(\d{1,4})\b/,
  /(?:START OF|Beginning of) part +(\d{1,4}) [-+]{7}/i,
  /End of (?:archive|kit) (\d{1,4}) \\?\(of (\d{1,4})/i,
  /^(?:[#:]|\$ ?!).*(?:\bis |\()(?:part|kit) (\d{1,4}) \(?of (?:(\d{1,4})(?![\w.-]*\w)|[\w.-])/i,
  /^(?:[#:]|\s*echo ).*\b(?:archive|kit) (\d{1,4}) \\?\(of (\d{1,4})/i,
  /^\$ ?part(\d{1,4}):/i,
  /END +OF PART +(\d{1,4}) [-+]{7}/i,
];
/** Any remark that counts the parts, and then any that marks the start or the end of one. */
const REMARKED_NUMBERS = [
  /^\s*(?:[#:]|echo\b).*\b(?:part|archive|kit|shar)[ #]*(\d{1,4}) *\\?\(?(?:of|out of|\/) *(\d{1,4})(?![\w.-]*\w)/i,
  /^\s*(?:#|:|echo\b)\W*(?:shar: )?(?:(?:start|beginning|end) of|finished|this is)\b.{0,60}\bpart +(\d{1,4})(?![\w.-]*\w)/i,
];
/** What is said of one member, such as `x - foo.c (part 1 of 2)`. */
const OF_A_MEMBER = /\bx +[-(]|\b(?:extracting|appending|continuing)\b.*\.\w.*\bpart\b/i;
const OWN_NAMES = [
  /(?:\bis |\()part \d+ of (?:\d+ of )?(?!a |the |\d+\b)([\w.+-]*\w)/i,
  /^echo \W?Start of (.{1,80}), part \d+ (?:out )?of \d/,
];
const TOTAL = /^\$ ?!.*\b(?:in|as|into) (\d{1,4}) parts\b/i;
const CONTINUES = /continued? (?:with|in) part|END +OF PART +\d+ [-+]{7}|^\$ ?goto part\d/i;
/** The script notes which part must run next, or calls itself the first of several. */
const SEQUENCE_NOTE = /^\s*echo ["']?\d{1,4}["']? *> *\S*seq/;
const FIRST_OF_SEVERAL = /\bpart 0*1 of a multi-?part\b/i;
const LAST_PART = /\b(?:last|final) part\b|^\s*rm .*seq/i;

export function scriptLabels(remarks: readonly ByteString[]): ScriptLabels {
  const first = (form: RegExp): RegExpExecArray | undefined => {
    const line = remarks.find((remark) => form.test(remark));
    return line === undefined ? undefined : (form.exec(line) as RegExpExecArray);
  };
  const known = OWN_NUMBERS.flatMap((form) => numberingOf(first(form)) ?? []);
  const remarked = remarkedNumbering(remarks);
  const found = remarked && (known[0] ?? remarked).number === remarked.number ? [...known, remarked] : known;
  const stated = first(TOTAL)?.[1];
  const continues = Boolean(
    first(CONTINUES) ?? (!first(LAST_PART) && (first(SEQUENCE_NOTE) ?? first(FIRST_OF_SEVERAL))),
  );
  // Only the first part of a VMS archive has the banner, which counts the parts.
  const isHead = stated !== undefined || (found.length === 0 && first(/^\$ ?goto part\d/i) !== undefined);
  const number = isHead ? 1 : found[0]?.number;
  const total = stated === undefined ? found.find((numbering) => numbering.total)?.total : Number(stated);
  const ownName = OWN_NAMES.map((form) => first(form)?.[1]).find(Boolean);
  return { own: number === undefined ? undefined : { number, total }, ownName, continues };
}

/** A script that speaks of several parts is counting its own steps, or holds them all. */
function remarkedNumbering(remarks: readonly ByteString[]): Numbering | undefined {
  const own = remarks
    .filter((remark) => !OF_A_MEMBER.test(remark))
    .map((remark) => remark.replace(/\bcontinue.*/i, ""));
  const found = REMARKED_NUMBERS.flatMap((form) => own.flatMap((remark) => numberingOf(form.exec(remark)) ?? []));
  return found.every(({ number }) => number === found[0]?.number) ? found[0] : undefined;
}
