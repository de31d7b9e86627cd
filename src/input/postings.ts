import { type ByteString, decodeText, toByteString } from "../core/bytes.js";
import type { Budget } from "../core/limits.js";
import type { PartSet, Posting } from "../core/provenance.js";
import type { FoundPart } from "./find.js";
import { groupParts } from "./group.js";
import { decodeWords } from "./headers.js";
import { kindOf } from "./scan/line-kinds.js";
import type { Text } from "./text.js";

/** How much is read of the text before an archive. A longer letter is cut here. */
const WINDOW = 2 ** 16;
const LONGEST_FIELD = 1000;
const OF_A_MESSAGE = /^(?:Subj(?:ect)?|From|Newsgroups|Message-ID):/im;
/** What a moderator puts at the top of the body. */
const AUXILIARY =
  /^(?:Submitted[- ]by|Posting-number|Archive-name|Mod\.sources|Environment|Supersedes|Patch-To):.*(?:\n[ \t].*)*\n?/gim;
const MIME_HEADERS = /^\n*(?:(?:Content-[\w-]+|MIME-Version):.*\n(?:[ \t].*\n)*)+/i;
const MIME_NOTICE = /^\s*This is a (?:multi-?part|MIME)[^\n]{0,60}\s*$/i;
const PGP_OPENING = /^-----BEGIN PGP SIGNED MESSAGE-----\n(?:Hash:.*\n)*/gm;
const DIFF_HEADER = /^(?:Index:|diff -|(?:\*\*\*|---) \S+\t|\*{15})/m;

/** A stretch of text before an archive. */
interface Lead {
  readonly text: Text;
  readonly prose: ByteString;
}

/** The messages that hold some parts, in the order in which their parts run. Text in no archive comes last. */
export function postingsOf(found: readonly FoundPart[]): Posting[] {
  const holders = new Set(found.flatMap(({ evidence }) => (evidence.kind === "prose" ? [] : [evidence.input])));
  // The other messages of a mailbox are no part of the archive.
  const others = found.filter(({ evidence }) => !holders.has(evidence.input));
  const grouped = groupParts(found.map(({ evidence }) => evidence)).flatMap(({ members }) =>
    members.map((position) => found[position] as FoundPart).sort((a, b) => (numberOf(a) ?? 1) - (numberOf(b) ?? 1)),
  );
  const postings = [...new Set([...grouped, ...others])].flatMap((part) => postingOf(part) ?? []);
  // The headers of a MIME message are a text of their own, which its attachment speaks for.
  return [...new Map(postings.map((posting) => [`${posting.line} ${posting.input}`, posting])).values()];
}

/** The archives that come in numbered parts. */
export function setsOf(found: readonly FoundPart[], budget: Budget): PartSet[] {
  return groupParts(found.map(({ evidence }) => evidence)).flatMap(({ name, members, slots, missing, total }) => {
    const parts = members.map((position) => found[position] as FoundPart);
    if (parts.every((part) => numberOf(part) === undefined)) return [];
    const letters = parts.flatMap((part) => (part.evidence.kind === "prose" ? [numberOf(part)] : []));
    const present = new Set([...letters, ...slots.map(({ number }) => number)].flatMap((number) => number ?? []));
    const absent = missing.flatMap(([from, to]) => Array.from({ length: to - from + 1 }, (_, index) => from + index));
    budget.step(absent.length);
    return [{ name: name && decodeText(name), present: [...present].sort((a, b) => a - b), missing: absent, total }];
  });
}

function numberOf({ evidence: { posted, own, doubtful } }: FoundPart): number | undefined {
  return ((doubtful ? undefined : posted) ?? own)?.number;
}

function postingOf(part: FoundPart): Posting | undefined {
  const [first, ...rest] = leadsOf(part);
  if (!first) return undefined;
  const [head, body] = splitHeaders(first.prose);
  const prose = [body, ...rest.map((lead) => lead.prose.replace(MIME_HEADERS, ""))]
    .filter((piece) => piece.trim() !== "" && !MIME_NOTICE.test(piece))
    .join("\n");
  const auxiliary = `${head}\n${prose.match(AUXILIARY)?.join("\n") ?? ""}`;
  if (auxiliary.trim() === "") return undefined;
  const from = fieldOf(head, "From");
  const { posted, own } = part.evidence;
  const number = numberOf(part);
  return {
    input: first.text.input,
    line: first.text.userLine(1),
    subject: fieldOf(head, "Subj(?:ect)?"),
    author: fieldOf(auxiliary, "Submitted[- ]by") ?? from,
    from,
    date: fieldOf(head, "Date") ?? fieldOf(head, "Posted(?:-Date)?"),
    newsgroups: fieldOf(head, "Newsgroups")?.split(/ ?, ?/),
    messageId: fieldOf(head, "Message-ID"),
    archiveName: fieldOf(auxiliary, "Archive-name"),
    part: number,
    total: number === undefined ? undefined : (posted?.total ?? own?.total),
    letter: letterOf(prose.replace(AUXILIARY, "").replace(PGP_OPENING, ""), part),
  };
}

/** The texts from the headers of a part's own message up to its archive. */
function leadsOf({ text, start, evidence, before = [] }: FoundPart): Lead[] {
  const lead = (piece: Text, end = piece.bytes.length): Lead => ({
    text: piece,
    prose: toByteString(piece.bytes, 0, Math.min(end, WINDOW)),
  });
  const leads = [text.encoded ? lead(text.encoded.preamble) : lead(text, evidence.kind === "fragment" ? 0 : start)];
  const opensMessage = ({ prose }: Lead): boolean => OF_A_MESSAGE.test(prose.split("\n\n", 1)[0] as string);
  for (let at = before.length - 1; at >= 0 && !opensMessage(leads.at(-1) as Lead); at--) {
    leads.push(lead(before[at] as Text));
  }
  return leads.filter(({ prose }) => prose !== "").reverse();
}

/** A saved article may have a title or a blank line above its headers. */
function splitHeaders(prose: ByteString): [head: ByteString, body: ByteString] {
  const paragraphs = prose.split("\n\n");
  const at = paragraphs.findIndex((lines, index) => (index === 0 ? OF_A_MESSAGE : /^Subject:/m).test(lines));
  return [paragraphs[at] ?? "", paragraphs.slice(at + 1).join("\n\n")];
}

function fieldOf(headers: ByteString, name: string): string | undefined {
  const value = new RegExp(String.raw`^${name}:(.*(?:\n[ \t].*)*)`, "im").exec(headers)?.[1] ?? "";
  return decodeText(decodeWords(value.slice(0, LONGEST_FIELD).replace(/[ \t\r\n]+/g, " "))).trim() || undefined;
}

function letterOf(prose: ByteString, { evidence }: FoundPart): string | undefined {
  const diff = evidence.kind === "prose" ? prose.search(DIFF_HEADER) : -1;
  const lines = (diff < 0 ? prose : prose.slice(0, diff)).split("\n");
  const end = lines.findLastIndex((line) => !/^(?:blank|cut)$/.test(kindOf(line))) + 1;
  const start = lines.findIndex((line) => line.trim() !== "");
  return end > 0 ? decodeText(lines.slice(start, end).join("\n")) : undefined;
}
