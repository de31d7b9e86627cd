import { type ByteString, toByteString } from "../core/bytes.js";
import type { Budget } from "../core/limits.js";
import type { FoundPart } from "./find.js";
import { readHeaders } from "./headers.js";
import { judge } from "./plain.js";
import { kindOf, LONGEST_LOOK, runsFilter } from "./scan/line-kinds.js";
import { type Statement, statementsOf } from "./scan/statements.js";

const ASSIGNMENT = /^[ \t]*(\w+)=["']?([^\s"';]*)/;
const FILE_TARGET = /(?:(?<![\d>&<])1?>[>|]?|\btee(?: +-a)? |\bof=)[ \t]*(?!&)([^\s;|&<>]+)/;
const COPIES_TEXT = /\b(?:cat|sed|tr|awk|dd|tee|cut|expand)\b/;
const DECODES_TEXT = /\b(?:uudecode|atob|base64 +(?:-\w*[dD]|--decode))\b|\|\s*(?:\S*\/)?(?:tar|cpio) /;
const PRINTS_TEXT = /^[ \t]*(?:\/bin\/)?(?:echo|printf)[ \t]/;
const HOUSEKEEPING = /^[ \t]*(?:exit|mkdir|chmod|cd|set|umask|echo[^>]*$)(?!\w)/;
const MAY_MATTER = /^[ \t]*(?:(?:\/bin\/)?(?:echo|printf)|exec|rm|\.|source|exit|mkdir|chmod|cd|set|umask)(?!\w)/;
/** Also as the body of a `case` item. */
const LOADS_FILE = /^[ \t]*(?:\S+\)[ \t]*)?(?:\.|source)[ \t]+[\w$"./]/;
const QUOTED_DOCUMENT = /<<-?[ \t]*['"\\]/;
const REMARK = /^\s*(?:#|:(?:\s|$)|$)/;
/** A device, a temporary file, or a file that the caller names. */
const SCRATCH = /^\/(?:dev|tmp|usr\/tmp|var\/tmp)\/|\$\$|mktemp|^\$\{?\d+\}?$/;

const CSH = /^#[ \t]?![ \t]*\S*\/(?:env[ \t]+)?t?csh\b/;
const OPERAND = /\$\{?[1-9#*@]/;
const STRIPS_MARK = /\bsed\b.{0,8}s\/\^[^/]{1,3}\/\//;
/** What a shell acts on in a here-document whose delimiter is not quoted. */
const EXPANDED = ["$", "`", "\\"];
const PROGRAM_NAME =
  /^\s*(?:(?:if|then|elif|else|while|until|do|!|\w+=\S*)(?:\s+|$))*(?![\w-]+=)(?:\S*\/)?([\w$%.[][^\s<>)]*)?/;
/** The programs that archives use to write, decode and check their members, and the shell's own words. */
const UNPACKING = new Set(
  `cat sed echo printf mkdir cd chdir chmod touch rm rmdir mv cp ln ls wc sum cksum md5sum cmp diff grep egrep fgrep awk
  tr cut expr uudecode atob base64 compress uncompress zcat gzip gunzip tar test [ true false exit export set unset
  umask trap read eval for case esac fi done break continue`.split(/\s+/),
);
const LONGEST_LETTER = 2 ** 18;

/** What an archiver spends on one member, to guard it, check it and set its mode. */
const LINES_PER_MEMBER = 12;
const LONG_LINE = 80;
/** Many programs write a line or two with `echo`, so it must be nearly all that an archive does. */
const WEIGHT_OF_PRINTING = 1 / 4;

interface Weights {
  /** The bytes that go into files, and how many here-documents go to a plain name in the working folder. */
  packed: number;
  named: number;
  /** The other commands. Their bytes leave out those that any archive has. */
  otherBytes: number;
  otherLines: number;
  /** It loads settings from a file, and its first text is a form that it fills in with them. */
  fillsInForm: boolean;
  /** It runs some program that unpacking has no use for. */
  doesOtherWork: boolean;
  /** It takes operands, or is written for csh. */
  isTool: boolean;
  /** Whether any file's text is copied as it stands, and whether any has an archiver's mark before each line. */
  hasVerbatimText: boolean;
  stripsMarks: boolean;
  /** The bytes of the script, and of the sentences in it and around it. */
  scriptBytes: number;
  proseBytes: number;
}

/** A program may write a file or two from its own text. An archive does little else. */
export function carriesMembers(weights: Weights): boolean {
  const { packed, named, otherBytes, otherLines } = weights;
  if (weights.fillsInForm || (isUnlikeArchive(weights) && (weights.doesOtherWork || named === 0))) return false;
  if (packed > otherBytes) return true;
  return named > 0 && otherLines <= named * LINES_PER_MEMBER && otherBytes <= named * LINES_PER_MEMBER * LONG_LINE;
}

/** An archiver writes for any Bourne shell, needs no operand, and protects its text. A letter's example is short. */
function isUnlikeArchive({ isTool, hasVerbatimText, stripsMarks, packed, proseBytes }: Weights): boolean {
  return !stripsMarks && (isTool || !hasVerbatimText || packed < proseBytes);
}

/** Whether the script is all that its text has to offer, but for a word of greeting. */
export function fillsText({ scriptBytes, proseBytes }: Weights): boolean {
  return scriptBytes > 4 * proseBytes;
}

export function isForCsh({ text, start }: FoundPart): boolean {
  return CSH.test(toByteString(text.bytes, start, start + 80));
}

/** How much of a script is the text of files, without interpreting it. */
export function weigh(part: FoundPart, budget: Budget): Weights {
  const { text, start, end } = part;
  const { bytes } = text;
  const isPosting = start > 0 || text.isPosted === true;
  const around = isPosting
    ? proseIn(bytes, readHeaders(bytes)?.end ?? 0, start) + proseIn(bytes, end, bytes.length)
    : 0;
  const weights: Weights = {
    ...{ packed: 0, named: 0, otherBytes: 0, otherLines: 0, scriptBytes: end - start, proseBytes: around },
    ...{ fillsInForm: false, doesOtherWork: false, isTool: isForCsh(part), hasVerbatimText: false, stripsMarks: false },
  };
  const variables = new Map<ByteString, ByteString>();
  const printed = new Map<ByteString, number>();
  let isProgram = false;
  let output: ByteString | undefined;
  for (const statement of statementsOf(bytes, start, end, budget)) {
    const { length, documentLength } = statement;
    const [, variable, value = ""] = ASSIGNMENT.exec(statement.line) ?? [];
    // An archive throws a member away by naming it so.
    if (variable && value !== "/dev/null") variables.set(variable, value);
    isProgram ||= weights.packed === 0 && LOADS_FILE.test(statement.line);
    weights.isTool ||= weights.packed === 0 && takesOperands(statement.line);
    const kind = isPosting ? kindOf(statement.line) : "unclear";
    if (kind === "prose") {
      weights.proseBytes += length;
      weights.scriptBytes -= length;
    } else if (!isPosting || isCommandLike(statement.line)) weights.doesOtherWork ||= runsOtherProgram(statement.line);
    // Most lines of a long program write nothing, and need no closer look.
    if (start === 0 && documentLength === 0 && !MAY_MATTER.test(statement.line)) {
      if (REMARK.test(statement.line)) continue;
      weights.otherBytes += length;
      weights.otherLines++;
      continue;
    }
    const line = statement.line.replace(/\$\{?(\w+)\}?/g, (use, name: string) => variables.get(name) ?? use);
    if (/^exec[ \t]+1?>/.test(line)) output = fileTarget(line);
    if (/^[ \t]*rm[ \t]/.test(line)) for (const word of line.split(/\s+/)) printed.delete(word);
    const written = documentLength > 0 ? documentTarget(line, output) : printingTarget(statement);
    // A program that loads a library writes, in its functions, only what it needs for itself.
    const target = isProgram && /^[ \t]/.test(line) ? undefined : written;
    if (target === undefined || SCRATCH.test(target)) {
      if (!/^(?:command|unclear)$/.test(kindOf(statement.line))) continue;
      if (!HOUSEKEEPING.test(line) || /[;|&`]|\$\(/.test(line)) weights.otherBytes += length + documentLength;
      weights.otherLines++;
    } else if (documentLength === 0) {
      printed.set(target, (printed.get(target) ?? 0) + length);
      weights.hasVerbatimText = true;
    } else {
      const body = bytes.subarray(statement.end - documentLength, statement.end);
      weights.stripsMarks ||= STRIPS_MARK.test(line);
      weights.hasVerbatimText ||= QUOTED_DOCUMENT.test(line) || !EXPANDED.some((sign) => body.includes(sign));
      if (weights.packed === 0) weights.fillsInForm = isProgram && !QUOTED_DOCUMENT.test(line) && isPlainName(target);
      weights.packed += length + documentLength;
      if (isPlainName(target) && !isProgram) weights.named++;
    }
  }
  for (const length of printed.values()) weights.packed += length * WEIGHT_OF_PRINTING;
  return weights;
}

function proseIn(bytes: Buffer, from: number, to: number): number {
  const lines = toByteString(bytes, from, Math.min(to, from + LONGEST_LETTER)).split("\n");
  const sentences = lines.filter((line) => kindOf(line.slice(0, LONGEST_LOOK)) === "prose");
  return sentences.reduce((sum, { length }) => sum + length, 0);
}

/** Many archives take `-c`, to overwrite files, and the operands of `set` are a script's own. */
function takesOperands(line: ByteString): boolean {
  return line.includes("$") && !REMARK.test(line) && OPERAND.test(line.replace(/'[^']*'/g, "")) && !/-c\b/.test(line);
}

/** A signature is not, though a shell would try to run it. */
function isCommandLike(line: ByteString): boolean {
  return judge(line) === "commands" || /^\s*[a-z][\w+]* +[\w/-]+\.\w{1,3}\s*$/.test(line);
}

function runsOtherProgram(line: ByteString): boolean {
  if (REMARK.test(line)) return false;
  const bare = line.replace(/\\.|'[^']*(?:'|$)|"[^"]*(?:"|$)|[ \t]#.*|[<>]&\S/g, "_").replace(/^[^(]*\)/, "");
  return bare.split(/[;&|({]|`(?=[a-z/])/).some((command) => {
    const name = PROGRAM_NAME.exec(command)?.[1];
    return name !== undefined && !UNPACKING.has(name);
  });
}

/** The file that a here-document goes to. `output` is where an `exec` has sent the script's output. */
function documentTarget(line: ByteString, output: ByteString | undefined): ByteString | undefined {
  if (DECODES_TEXT.test(line)) return "payload";
  if (!COPIES_TEXT.test(line) || !runsFilter(line)) return undefined;
  return fileTarget(line.replace(/'s(.).*?\1.*?\1g?'/, "")) ?? (line.includes("|") ? undefined : output);
}

/** The file in the working folder to which a statement prints fixed text. */
function printingTarget({ line, lastLine }: Statement): ByteString | undefined {
  if (!PRINTS_TEXT.test(line) || /[$`]/.test(line.replace(/'[^']*(?:'|$)/g, ""))) return undefined;
  const target = fileTarget(lastLine.replace(/^.*['"](?=[ \t]*>)/, ""));
  return target !== undefined && isPlainName(target) ? target : undefined;
}

function fileTarget(line: ByteString): ByteString | undefined {
  return FILE_TARGET.exec(line)?.[1]?.replace(/["']/g, "");
}

function isPlainName(target: ByteString): boolean {
  return !/^(?:[/~]|\.\.\/)|[$`]/.test(target);
}
