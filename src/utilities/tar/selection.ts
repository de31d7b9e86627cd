import { type ByteString, toByteString } from "../../core/bytes.js";
import { type Call, Unsupported } from "../call.js";
import { patternOf } from "../support/archives/archiver.js";
import type { Options } from "../support/command-line/options.js";

type Test = (name: ByteString) => boolean;

interface Wanted {
  readonly text: ByteString;
  readonly test: Test;
  readonly folder: ByteString;
  isFound: boolean;
}

/** Which entries a command line names, and where each goes. An option applies to the names that follow it. */
export class Selection {
  private readonly wanted: Wanted[] = [];
  private readonly excluded: Test[] = [];
  private folder: ByteString = ".";
  /** Until they are set, a name is literal and anchored, and an exclusion is neither. */
  private wildcards: boolean | undefined;
  private anchored: boolean | undefined;
  private recursive = true;

  constructor(
    private readonly call: Call,
    { given, operands, operandIndexes }: Options,
  ) {
    const names = operands.map((value, at) => ({ key: "", value, index: operandIndexes[at] as number }));
    for (const { key, value } of [...given, ...names].sort((a, b) => a.index - b.index)) {
      if (key === "") this.want(value);
      else if (key === "C") this.folder = value[0] === "/" ? value : `${this.folder}/${value}`;
      else if (key === "exclude") this.exclude(value);
      else if (key === "X") for (const line of this.linesOf(value)) this.exclude(line);
      else if (key === "T") this.wantAll(value);
      else if (key.endsWith("wildcards")) this.wildcards = key === "wildcards";
      else if (key.endsWith("anchored")) this.anchored = key === "anchored";
      else if (key === "no-recursion") this.recursive = false;
    }
  }

  /** Whether entries are named, so that others are left out. */
  get picks(): boolean {
    return this.wanted.length > 0;
  }

  /** The names that no entry has matched so far. */
  get absent(): ByteString[] {
    return this.wanted.filter(({ isFound }) => !isFound).map(({ text }) => text);
  }

  /** Gives nothing for an entry that is left out. */
  folderOf(entryName: ByteString): ByteString | undefined {
    const name = withoutLastSlashes(entryName);
    const match = this.wanted.find(({ test }) => test(name));
    if (match) match.isFound = true;
    if ((this.picks && !match) || this.excluded.some((test) => test(name))) return undefined;
    return match?.folder ?? this.folder;
  }

  private want(text: ByteString): void {
    const test = this.compile(withoutLastSlashes(text), this.wildcards ?? false, this.anchored ?? true);
    this.wanted.push({ text, test, folder: this.folder, isFound: false });
  }

  private wantAll(path: ByteString): void {
    for (const line of this.linesOf(path)) {
      if (line[0] === "-" || line.includes("\\")) throw new Unsupported("an option or an escape in a list of names");
      this.want(line);
    }
  }

  private exclude(text: ByteString): void {
    this.excluded.push(this.compile(text, this.wildcards ?? true, this.anchored ?? false));
  }

  /** A pattern that names a folder names all that it holds. */
  private compile(text: ByteString, wildcards: boolean, anchored: boolean): Test {
    const pattern = wildcards ? text : text.replace(/[*?[\\]/g, "\\$&");
    const starts = anchored ? [pattern] : [pattern, `*/${pattern}`];
    const forms = this.recursive ? starts.flatMap((start) => [start, `${start}/*`]) : starts;
    const tests = forms.map((form) => patternOf(this.call, form));
    return (name) => tests.some((test) => test(name));
  }

  private linesOf(path: ByteString): ByteString[] {
    const lines = toByteString(this.call.read(path)).split("\n").filter(Boolean);
    this.call.budget.step(lines.length);
    return lines;
  }
}

function withoutLastSlashes(name: ByteString): ByteString {
  let end = name.length;
  while (end > 1 && name[end - 1] === "/") end--;
  return name.slice(0, end);
}
