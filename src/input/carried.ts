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
export const LINES_PER_MEMBER = 12;
const LONG_LINE = 80;
/** Many programs write a line or two with `echo`, so it must be nearly all that an archive does. */
const WEIGHT_OF_PRINTING = 1 / 4;
/** Above this many files a script is no tool with scratch files, so removals by pattern are not tracked. */
const FEW_FILES = 32;
/**
 * How many other programs an archive may run for each member. A hostile one adds a line or two, and a tool has many
 * more.
 */
const WORK_PER_MEMBER = 2;
/** Counting further would only slow the reading of a long program. */
const MUCH_WORK = 64;

/** What a script is made of, as far as its text shows. */
class Weights {
  /** The bytes that go into files, and how many here-documents go to a plain name in the working folder. */
  packed = 0;
  named = 0;
  /** Those names, less the ones that it removes again. */
  readonly kept = new Set<ByteString>();
  /** The other commands. Their bytes leave out those that any archive has. */
  otherBytes = 0;
  otherLines = 0;
  /** How many commands run some program that unpacking has no use for. */
  otherWork = 0;
  /** It loads settings from a file, and its first text is a form that it fills in with them. */
  fillsInForm = false;
  /** It takes operands, or is written for csh. */
  isTool = false;
  /** Whether any file's text is copied as it stands, and whether any has an archiver's mark before each line. */
  hasVerbatimText = false;
  stripsMarks = false;
  /** The bytes of the script, and of the sentences in it and around it. */
  scriptBytes = 0;
  proseBytes = 0;
}

/** A program may write a file or two from its own text. An archive does little else. */
export function carriesMembers(weights: Weights): boolean {
  const { packed, named, otherBytes, otherLines, otherWork, stripsMarks } = weights;
  if (weights.fillsInForm || (!stripsMarks && isOtherScript(weights))) return false;
  if (packed > otherBytes) return true;
  if (named === 0 || (!stripsMarks && otherWork > named * WORK_PER_MEMBER)) return false;
  return otherLines <= named * LINES_PER_MEMBER && otherBytes <= named * LINES_PER_MEMBER * LONG_LINE;
}

/** An archiver writes for any Bourne shell, needs no operand, and protects its text. A letter's example is short. */
function isOtherScript({ isTool, hasVerbatimText, packed, proseBytes, otherWork, named, kept }: Weights): boolean {
  const isUnlikeArchive = isTool || !hasVerbatimText || packed < proseBytes;
  return otherWork > 0 ? isUnlikeArchive || kept.size === 0 : isUnlikeArchive && named === 0;
}

/** Whether the script is nearly all of its text, with at most a short letter around it. */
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
  const scales = new Scales(bytes, isPosting);
  const { weights } = scales;
  weights.isTool = isForCsh(part);
  weights.scriptBytes = end - start;
  if (isPosting) {
    weights.proseBytes = proseIn(bytes, readHeaders(bytes)?.end ?? 0, start) + proseIn(bytes, end, bytes.length);
  }
  for (const statement of statementsOf(bytes, start, end, budget)) scales.add(statement);
  return scales.finish();
}

class Scales {
  readonly weights = new Weights();
  private readonly variables = new Map<ByteString, ByteString>();
  /** The bytes that were printed to each file. */
  private readonly printed = new Map<ByteString, number>();
  private loadsFile = false;
  /** Where an `exec` has sent the script's output. */
  private output: ByteString | undefined;

  constructor(
    private readonly bytes: Buffer,
    private readonly isPosting: boolean,
  ) {}

  add(statement: Statement): void {
    const { weights } = this;
    const { length, documentLength } = statement;
    this.noteKind(statement);
    // Most lines of a long program write nothing, and need no closer look.
    if (!this.isPosting && documentLength === 0 && !MAY_MATTER.test(statement.line)) {
      if (REMARK.test(statement.line)) return;
      weights.otherBytes += length;
      weights.otherLines++;
      return;
    }
    const line = statement.line.replace(/\$\{?(\w+)\}?/g, (use, name: string) => this.variables.get(name) ?? use);
    if (/^exec[ \t]+1?>/.test(line)) this.output = fileTarget(line);
    if (/^[ \t]*rm[ \t]/.test(line)) for (const word of line.split(/\s+/)) this.remove(word);
    const written = documentLength > 0 ? documentTarget(line, this.output) : printingTarget(statement);
    // A program that loads a library writes, in its functions, only what it needs for itself.
    const target = this.loadsFile && /^[ \t]/.test(line) ? undefined : written;
    if (target === undefined || SCRATCH.test(target)) {
      if (!/^(?:command|unclear)$/.test(kindOf(statement.line))) return;
      if (!HOUSEKEEPING.test(line) || /[;|&`]|\$\(/.test(line)) weights.otherBytes += length + documentLength;
      weights.otherLines++;
    } else if (documentLength > 0) this.addDocument(statement, line, target);
    else {
      this.printed.set(target, (this.printed.get(target) ?? 0) + length);
      weights.kept.add(target);
      weights.hasVerbatimText = true;
    }
  }

  finish(): Weights {
    for (const length of this.printed.values()) this.weights.packed += length * WEIGHT_OF_PRINTING;
    return this.weights;
  }

  /** What a statement says of the kind of script that it is in. */
  private noteKind({ line, length }: Statement): void {
    const { weights, isPosting } = this;
    const [, variable, value = ""] = ASSIGNMENT.exec(line) ?? [];
    // Some archives discard a member by setting its file name to this.
    if (variable && value !== "/dev/null") this.variables.set(variable, value);
    this.loadsFile ||= weights.packed === 0 && LOADS_FILE.test(line);
    weights.isTool ||= weights.packed === 0 && takesOperands(line);
    if (isPosting && kindOf(line) === "prose") {
      weights.proseBytes += length;
      weights.scriptBytes -= length;
    } else if (weights.otherWork < MUCH_WORK && (!isPosting || isCommandLike(line))) {
      weights.otherWork += Number(runsOtherProgram(line));
    }
  }

  private addDocument({ end, length, documentLength }: Statement, line: ByteString, target: ByteString): void {
    const { weights, loadsFile } = this;
    const isQuoted = QUOTED_DOCUMENT.test(line);
    const body = this.bytes.subarray(end - documentLength, end);
    weights.stripsMarks ||= STRIPS_MARK.test(line);
    weights.hasVerbatimText ||= isQuoted || !EXPANDED.some((sign) => body.includes(sign));
    if (weights.packed === 0) weights.fillsInForm = loadsFile && !isQuoted && isPlainName(target);
    weights.packed += length + documentLength;
    if (!isPlainName(target) || loadsFile) return;
    weights.named++;
    weights.kept.add(target);
  }

  private remove(word: ByteString): void {
    const { kept } = this.weights;
    this.printed.delete(word);
    kept.delete(word);
    if (!/.\*$/.test(word) || kept.size > FEW_FILES) return;
    for (const name of kept) if (name.startsWith(word.slice(0, -1))) kept.delete(name);
  }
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

/** Whether a line looks like a command. The lines of a signature do not, though a shell would try to run them. */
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
