import { type ByteString, toByteString } from "../core/bytes.js";
import type { Budget } from "../core/limits.js";
import { carriesMembers, fillsText, isForCsh, weigh } from "./carried.js";
import { holdsNoFile, isDclArchive } from "./carried-dcl.js";
import type { FoundPart } from "./find.js";
import { subjectOf } from "./labels.js";
import { isShebang } from "./scan/line-kinds.js";

// In a collection, most scripts are no archives. One is if it says so, or if it carries a payload or members.

const ARCHIVE_NAME = /\.(?:shar|shr)(?:[._-]?\d+)?(?:\.(?:gz|z|bz2|xz|zst|uue?|txt))*$/i;
/** Other programs name their batch files `.run` too, so this name alone is not enough. */
const INSTALLER_NAME = /\.run(?:[._-]?\d+)?(?:\.(?:gz|z|bz2|xz|zst|uue?|txt))*$/i;
const ARCHIVE_SUBJECT = /\bshar\b|\bshell archive\b/i;
/** What an archive says of itself. A program that makes or opens archives speaks of them in other words. */
export const BANNER = new RegExp(
  String.raw`^[ \t]{0,8}[#:].{0,80}?(?:${[
    String.raw`\bthis (?:file )?is (?:an?|the) (?:[\w-]+ ){0,2}(?:shell[ -]archive|shar(?:file|chive)?\b(?! program)|bundle\b|self[ -]?extracting)`,
    String.raw`(?<=^\W{1,12})(?:(?:continuation of )?shell archive\b|shar:[ \t]+shell archiver|self[ -]?extracting (?:archive|installer))`,
    String.raw`\bto (?:unbundle|unshar)\b`,
    String.raw`\bto (?:unpack|extract)\b.{0,50}(?:\bsh\b\W{1,3}(?:this )?file|this file.{0,30}\b(?:sh|shell)\b|feed it)`,
    String.raw`\bgenerated using makeself\b`,
    String.raw`\bpart \d+ of a multipart archive\b`,
  ].join("|")})`,
  "im",
);
const BANNER_WINDOW = 2048;
const SCRIPT_WINDOW = 2 ** 20;

const DECODER = "(?:tar|cpio|g?unzip|gzip|[bxgl]?zcat|b(?:un)?zip2|(?:un)?xz|zstd|uncompress|base64|uudecode|openssl)";
const SELF = /\$\{?(?:0|BASH_SOURCE)/;
/** It cuts off the head of a file and decodes or saves the rest, or hands itself to a decoder that skips the head. */
const CUTS_ITSELF = new RegExp(
  [
    String.raw`\b(?:tail\b[^\n|]{0,20}\+|dd\b[^\n|]{0,80}skip=)[^\n]{0,200}\|[^\n]{0,80}\b${DECODER}\b`,
    String.raw`\b(?:tail|sed|awk|dd)\b[^\n|]{0,120}(?<!name )["= ]\$\{?(?:0|BASH_SOURCE[^\s"]{0,4})\}?"?(?: [^\n|]{0,80})?(?:\|[^\n]{0,80}\b${DECODER}\b| > ?(?!/dev/)[\w"$./])`,
    String.raw`\b(?:unzip|uudecode)\b[^\n|(]{0,40} <? ?"?\$\{?0\}?"?(?:\s|$)`,
  ].join("|"),
);
const ENCODED_LINES = /(?:^(?:[\w+/]{60,80}|M[ -`]{60}.?)\r?\n){3}|(?<![A-Za-z\d+/])[A-Za-z\d+/]{400}/m;
const DECODERS = ["base64 -", "uudecode", "openssl enc", "openssl base64", "| atob"];

/** Manuals and build files show scripts or hold them, but are none. */
const DOCUMENT_NAME =
  /\.(?:md|mdx|markdown|rst|adoc|org|texi|tex|ya?ml|json|toml)$|(?:^|\/)(?:docker|container)file[^/]*$/i;

export function isArchiveName(name: string): boolean {
  return ARCHIVE_NAME.test(name.slice(-64));
}

export function isInstallerName(name: string): boolean {
  return INSTALLER_NAME.test(name.slice(-64));
}

/** Judged by its text alone, without interpreting it. */
export function isArchive(part: FoundPart, budget: Budget): boolean {
  const { evidence, text, start } = part;
  if (evidence.kind !== "script") return evidence.kind !== "prose";
  const head = toByteString(text.bytes, Math.max(start - BANNER_WINDOW, 0), start + BANNER_WINDOW);
  if (isArchiveName(evidence.input) || (isInstallerName(evidence.input) && isShebang(head))) return true;
  const subject = subjectOf(text, start);
  const isMessage = subject !== undefined || text.message !== undefined;
  const isDocument = !isMessage && (DOCUMENT_NAME.test(evidence.input) || (start > 0 && /^```/m.test(head)));
  if (isDocument) return weigh(part, budget).packed * 2 > text.bytes.length && BANNER.test(head);
  if (text.decoder !== undefined || (evidence.own && evidence.outline.length > 0)) return true;
  if (evidence.dialect === "dcl") return isDclArchive(part);
  // Beyond the first here-document, a banner may be the text that an archiver prints.
  const opening = head.indexOf("<<", Math.min(start, BANNER_WINDOW));
  if (BANNER.test(opening < 0 ? head : head.slice(0, opening)) || hasPayload(part)) return true;
  const weights = weigh(part, budget);
  return carriesMembers(weights) || (announcesArchive(part, subject) && fillsText(weights));
}

/** Whether a script is only an example in some other text. A plain script that fills its file is not one. */
export function isOnlyShown(part: FoundPart, budget: Budget): boolean {
  const { evidence, text, start } = part;
  if (evidence.kind !== "script") return false;
  if (evidence.dialect === "dcl") return !isArchive(part, budget) && (text.message !== undefined || holdsNoFile(part));
  const mayBeMeant = text.message === undefined && !isForCsh(part);
  if (mayBeMeant && start === 0 && !text.isPosted) return false;
  return !isArchive(part, budget) && !(mayBeMeant && fillsText(weigh(part, budget)));
}

/** A reply keeps the subject of the posting that it speaks of. */
function announcesArchive({ evidence }: FoundPart, subject = ""): boolean {
  if (/^re:/i.test(subject)) return false;
  return (evidence.posted !== undefined && !evidence.doubtful) || ARCHIVE_SUBJECT.test(subject);
}

/** Also true of an installer whose payload is cut off or lost. */
function hasPayload({ text: { bytes }, start }: FoundPart): boolean {
  const window = toByteString(bytes, start, start + SCRIPT_WINDOW);
  const nul = window.indexOf("\0");
  if (start === 0 && isShebang(window.slice(0, 80)) && bytes.includes(0)) return true;
  const script = (nul < 0 ? window : window.slice(0, nul)).replace(/^[ \t]*#.*/gm, "");
  if (start === 0 && nul >= 0 && SELF.test(script)) return true;
  if (cutsItself(script)) return true;
  // A key or an icon does not make an archive of a long program.
  return decodesLines(script) && script.replace(/[\w+/]{60,}|^M[ -`]{60}/gm, "").length * 2 < script.length;
}

/** Whether a text may be a script that has a payload, or has lost one. */
export function showsPayload(text: ByteString): boolean {
  return cutsItself(text) || decodesLines(text);
}

function cutsItself(script: ByteString): boolean {
  return (
    (script.includes("$0") || script.includes("${0") || script.includes("BASH_SOURCE")) && CUTS_ITSELF.test(script)
  );
}

function decodesLines(script: ByteString): boolean {
  return DECODERS.some((name) => script.includes(name)) && ENCODED_LINES.test(script);
}
