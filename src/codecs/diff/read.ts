import type { ByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { FORMS, type Hunk, type Lines, MalformedHunk } from "./hunks.js";

// Finds diffs in any text, as Larry Wall's `patch` does: among prose, indented, or behind a shar's `X`.

/** What the lines above the hunks say. */
export interface Headers {
  oldName?: ByteString | undefined;
  newName?: ByteString | undefined;
  indexName?: ByteString | undefined;
  /** The last two words of a `diff` command line. */
  operands?: readonly ByteString[];
  /** A word that the file must hold. */
  prerequisite?: ByteString | undefined;
  /** The file does not exist before, or afterwards: it is named /dev/null, or dated 1970. */
  isNew?: boolean;
  isRemoved?: boolean;
  /** From git's headers. */
  mode?: number;
}

/** The changes to one file. */
export interface FileDiff extends Readonly<Headers> {
  readonly hunks: readonly Hunk[];
  /** Its first and last line in the text, counted from 1. */
  readonly line: number;
  readonly lastLine: number;
  /** Why it cannot be applied to any file, as a clause. */
  readonly fault?: string | undefined;
}

export interface Diffs {
  readonly diffs: readonly FileDiff[];
  /** The lines that are part of no hunk, without their indentation. */
  readonly others: readonly ByteString[];
}

const INDENT = /^[ \tX]*/;
const NAME_LINE = /^(?:- )*(\*\*\* |--- |\+\+\+ |Index:)(?!\d+(?:,\d+)? [-*]{4}|\d+,\d+$)[ \t]*(.*)/;
const EPOCH = /\b(?:Jan +1 .{0,20}1970|Dec 31 .{0,20}1969|1970-01-01|1969-12-31)\b/;
const ED_COMMAND = /^\d+(?:,\d+)?([acd])$/;
const GIT_MODE = /^new (?:file )?mode 100([0-7]{3})$/;
const GIT_CHANGE = /^(?:(?:new|deleted) file mode|new mode|rename from|copy from|GIT binary patch|Binary files )/;
const GIT_PLAIN_CHANGE = /^(?:new file|deleted file|new) mode 100[0-7]{3}$/;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r" };

export function readDiffs(text: ByteString, budget: Budget): Diffs {
  // The lines are charged before they take any memory.
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) budget.step(0.2);
  const lines = text.split("\n");
  if (lines.at(-1) === "") lines.pop();
  return new Finder(lines).run();
}

class Finder {
  private readonly diffs: FileDiff[] = [];
  private readonly others: ByteString[] = [];
  private readonly lastDot: number;
  private at = 0;
  private headers: Headers = {};
  private followsHeader = true;
  /** Whether the headers end in CR LF, and how often RFC 934 has put `- ` before them. */
  private hasReturns = false;
  private nesting = 0;
  /** What git's headers ask for, since the last `diff --git`. */
  private git: ByteString[] | undefined;

  constructor(private readonly lines: readonly ByteString[]) {
    this.lastDot = lines.findLastIndex((_, index) => this.bare(index) === ".");
  }

  run(): Diffs {
    while (this.at < this.lines.length) {
      const line = this.bare(this.at);
      const form = formAt(line, this.bare(this.at + 1));
      if (form) this.readHunks(form);
      else if (this.isEdScript(line)) this.skipEdScript();
      else {
        if (line !== "") this.followsHeader = this.readHeader(line);
        this.others.push(line);
        this.at++;
      }
    }
    this.closeGitHeaders();
    return { diffs: this.diffs, others: this.others };
  }

  private bare(index: number): ByteString {
    return (this.lines[index] ?? "").replace(INDENT, "").replace(/\r$/, "");
  }

  /** Gives false if the line is none. */
  private readHeader(line: ByteString): boolean {
    const [, tag, rest = ""] = NAME_LINE.exec(line) ?? [];
    if (line.startsWith("diff ")) {
      this.closeGitHeaders();
      this.git = line.startsWith("diff --git ") ? [] : undefined;
      this.headers.operands = line
        .trimEnd()
        .split(/[ \t]+/)
        .slice(1)
        .slice(-2);
      return true;
    }
    const { headers, git } = this;
    if (git && GIT_CHANGE.test(line)) git.push(line);
    else if (line.startsWith("Prereq:")) headers.prerequisite = /[^ \t]+/.exec(line.slice(7))?.[0];
    else if (tag === undefined) return false;
    else {
      const name = nameIn(rest);
      const isAbsent = name === "/dev/null" || EPOCH.test(rest.slice(name?.length));
      const named = name === "/dev/null" ? undefined : name;
      this.hasReturns = this.lines[this.at]?.endsWith("\r") === true;
      if (tag === "--- ") this.nesting = line.indexOf(tag) / 2;
      // `---` is the new file of a context diff, and the old one of a unified diff, which `readHunks` then knows.
      if (tag === "Index:") headers.indexName = named;
      else if (tag === "--- ") Object.assign(headers, { newName: named, isRemoved: isAbsent });
      else Object.assign(headers, { oldName: named, isNew: isAbsent });
    }
    return true;
  }

  private readHunks(form: keyof typeof FORMS): void {
    const { header, read } = FORMS[form];
    const first = this.lines[this.at] as ByteString;
    const hasReturns = form === "unified" ? this.hasReturns : first.endsWith("\r");
    const input = new Body(this.lines, this.at, widthOf(INDENT.exec(first)?.[0] ?? ""), hasReturns, this.nesting);
    const hunks: Hunk[] = [];
    let fault = this.git?.every((line) => GIT_PLAIN_CHANGE.test(line)) === false ? gitFault(this.git) : undefined;
    try {
      do hunks.push(read(input));
      while (header.test(input.peek() ?? "") && (form !== "context" || input.peek(1)?.startsWith("*** ")));
    } catch (error) {
      if (!(error instanceof MalformedHunk)) throw error;
      fault = `hunk ${hunks.length + 1} is malformed or cut off`;
    }
    const { oldName, newName, isNew, isRemoved } = this.headers;
    if (form === "unified")
      Object.assign(this.headers, { oldName: newName, newName: oldName, isNew: isRemoved, isRemoved: isNew });
    const mode = this.git?.map((line) => GIT_MODE.exec(line)?.[1]).find(Boolean);
    if (mode) this.headers.mode = Number.parseInt(mode, 8);
    this.finish(hunks, input.position, fault);
  }

  private isEdScript(line: ByteString): boolean {
    const command = ED_COMMAND.exec(line)?.[1];
    if (command === "d") return this.followsHeader || ED_COMMAND.test(this.bare(this.at + 1));
    return command !== undefined && this.lastDot > this.at;
  }

  private skipEdScript(): void {
    let end = this.at;
    for (; ED_COMMAND.test(this.bare(end)); end++) {
      const hasText = !this.bare(end).endsWith("d");
      while (hasText && end < this.lastDot && this.bare(end) !== ".") end++;
    }
    this.finish([], end, "it is an ed script, which is never run");
  }

  /** Git's headers can ask for a change with no hunk. */
  private closeGitHeaders(): void {
    if (this.git?.length) this.finish([], this.at, gitFault(this.git));
  }

  private finish(hunks: readonly Hunk[], end: number, fault: string | undefined): void {
    const previous = this.diffs.at(-1);
    // The hunks after a malformed one have no headers of their own.
    if (previous?.fault && !Object.values(this.headers).some(Boolean)) {
      this.diffs[this.diffs.length - 1] = { ...previous, lastLine: end };
    } else this.diffs.push({ ...this.headers, hunks, line: Math.min(this.at + 1, end), lastLine: end, fault });
    Object.assign(this, { at: end, headers: {}, followsHeader: false, hasReturns: false, nesting: 0, git: undefined });
  }
}

function formAt(line: ByteString, next: ByteString): keyof typeof FORMS | undefined {
  if (FORMS.unified.header.test(line)) return "unified";
  if (FORMS.context.header.test(line)) return /^\*\*\* \d/.test(next) ? "context" : undefined;
  return FORMS.normal.header.test(line) && /^[<>](?:[ \t]|$)/.test(next) ? "normal" : undefined;
}

function gitFault(changes: readonly ByteString[]): string {
  const change = changes.find((line) => !GIT_PLAIN_CHANGE.test(line)) ?? changes[0] ?? "";
  return `git's '${GIT_CHANGE.exec(change)?.[0].trim()}' is supported only for a text file with hunks, at its own name`;
}

/** A name may hold blanks only if it is quoted, or if a tab ends it. */
function nameIn(text: ByteString): ByteString | undefined {
  const quoted = /^"((?:[^"\\]|\\.){1,4096})"/.exec(text)?.[1];
  const meant = (_: string, octal: string | undefined, letter: string): string =>
    octal ? String.fromCharCode(Number.parseInt(octal, 8)) : (ESCAPES[letter] ?? letter);
  if (quoted) return quoted.replace(/\\(?:([0-3][0-7]{2})|(.))/g, meant);
  const [field = ""] = text.slice(0, 4096).split(text.includes("\t") ? "\t" : " ", 1);
  return /^.*[^ ]/s.exec(field)?.[0];
}

function widthOf(indent: ByteString): number {
  return [...indent].reduce((column, character) => columnAfter(column, character), 0);
}

function columnAfter(column: number, character: string): number {
  return character === "\t" ? column + 8 - (column % 8) : column + 1;
}

/** The lines of one file's hunks, less the indentation of the first. Lines that begin with `#` are comments. */
class Body implements Lines {
  constructor(
    private readonly lines: readonly ByteString[],
    public position: number,
    private readonly indent: number,
    private readonly hasReturns: boolean,
    private readonly nesting: number,
  ) {}

  peek(ahead = 0): ByteString | undefined {
    return this.lineAt(this.skipComments() + ahead);
  }

  next(): ByteString | undefined {
    const at = this.skipComments();
    this.position = Math.min(at + 1, this.lines.length);
    return this.lineAt(at);
  }

  private skipComments(): number {
    let at = this.position;
    while (this.lineAt(at)?.startsWith("#")) at++;
    return at;
  }

  private lineAt(index: number): ByteString | undefined {
    const line = this.lines[index];
    if (line === undefined) return undefined;
    let from = 0;
    for (let column = 0; column < this.indent && /[ \tX]/.test(line[from] ?? ""); from++) {
      column = columnAfter(column, line[from] as string);
    }
    for (let left = this.nesting; left > 0 && line.startsWith("- ", from); left--) from += 2;
    return line.slice(from, this.hasReturns && line.endsWith("\r") ? -1 : undefined);
  }
}
