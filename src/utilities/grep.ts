import type { ByteString } from "../core/bytes.js";
import { listMeasures, type Marks } from "../sandbox/marks.js";
import { type Call, Unsupported, type Utility } from "./call.js";
import { forEachOperand } from "./support/operands.js";
import { type OptionSpec, type Options, parseOptions } from "./support/options.js";
import { Output } from "./support/output.js";
import { compileRegex, type Match, matchesOf, type Regex } from "./support/regex.js";
import { LineReader, linesOf, splitText } from "./support/text.js";

const SPEC: OptionSpec = {
  short: "EFGe:f:iyvxwcqslLnbohHaUm:",
  long: {
    "extended-regexp": "E",
    "fixed-strings": "F",
    "regexp=": "e",
    "file=": "f",
    "ignore-case": "i",
    "invert-match": "v",
    "line-regexp": "x",
    "word-regexp": "w",
    count: "c",
    quiet: "q",
    silent: "q",
    "no-messages": "s",
    "files-with-matches": "l",
    "line-number": "n",
    "byte-offset": "b",
    "only-matching": "o",
    text: "a",
    "binary-files=": "a",
    "max-count=": "m",
  },
};
const WORD_CHARACTER = /\w/;

/** `grep`, `egrep` and `fgrep`. Every input is taken as text. */
export const run: Utility = async (call) => {
  const options = parseOptions(call.args, SPEC);
  const patterns = takePatterns(call, options);
  if (!patterns) return call.fail("no pattern", 2);
  if (!/^\d+$/.test(options.value("m") ?? "0")) throw new Unsupported(`-m ${options.value("m")}`);
  const search = new Search(call, options, await compile(call, options, patterns), patterns);
  const failed = forEachOperand(call, options.inputs, (path) => search.scan(path));
  search.output.flush();
  if (failed && !(search.found && options.has("q"))) return 2;
  return search.found ? 0 : 1;
};

/** Removes the pattern from the operands if no option gave one. */
function takePatterns(call: Call, options: Options): ByteString[] | undefined {
  const lists = options.has("e", "f") ? options.values("e") : options.operands.splice(0, 1);
  if (lists.length === 0 && !options.has("f")) return undefined;
  return [
    ...lists.flatMap((list) => splitText(list, "\n", call.budget)),
    ...options.values("f").flatMap((path) => linesOf(call.read(path), call.budget)),
  ];
}

async function compile(call: Call, options: Options, patterns: readonly ByteString[]): Promise<Regex[]> {
  const extended = options.has("E") || call.name === "egrep";
  const dialect = options.has("F") || call.name === "fgrep" ? "fixed" : extended ? "extended" : "basic";
  const syntax = { dialect, ignoreCase: options.has("i", "y"), testOnly: !options.has("o", "w", "x") } as const;
  if (options.has("o") && patterns.length > 1) throw new Unsupported("-o with several patterns");
  const regexes: Regex[] = [];
  for (const pattern of patterns) regexes.push(await compileRegex(pattern, syntax, call.budget));
  return regexes;
}

class Search {
  readonly output: Output;
  found = false;
  private readonly flags: ReadonlySet<string>;

  constructor(
    private readonly call: Call,
    private readonly options: Options,
    private readonly regexes: readonly Regex[],
    private readonly patterns: readonly ByteString[],
  ) {
    this.output = Output.standard(call);
    this.flags = new Set(options.given.map(({ key }) => key));
  }

  scan(path: ByteString): void {
    const { call, options, flags } = this;
    const source = call.open(path);
    const reader = new LineReader(source, call.budget);
    const name = path === "-" ? "(standard input)" : path;
    const label = flags.has("H") || (options.operands.length > 1 && !flags.has("h")) ? `${name}:` : "";
    const answersOnly = options.has("q", "l", "L");
    const most = answersOnly ? 1 : Number(options.value("m") ?? Infinity);
    let count = 0;
    for (let number = 1, offset = 0; count < most; number++) {
      const line = reader.next();
      if (line === undefined) break;
      if (number === 1 && reader.ended) this.recordCheck(line, source.marks);
      if (this.selects(line) !== flags.has("v")) {
        count++;
        if (!answersOnly && !flags.has("c"))
          this.printLine(flags.has("n") ? `${label}${number}:` : label, line, offset);
      }
      offset += line.length + 1;
    }
    this.found ||= count > 0;
    if (flags.has("q")) return;
    if (flags.has(count > 0 ? "l" : "L")) this.output.write(`${name}\n`);
    else if (flags.has("c") && !answersOnly) this.output.write(`${label}${count}\n`);
  }

  private selects(line: ByteString): boolean {
    if (!this.flags.has("x") && !this.flags.has("w")) return this.regexes.some((regex) => regex.test(line));
    return this.regexes.some((regex) => !this.matches(regex, line).next().done);
  }

  private *matches(regex: Regex, line: ByteString): Generator<Match> {
    for (const match of matchesOf(regex, line)) {
      const partOfLine = match.start > 0 || match.end < line.length;
      const partOfWord = WORD_CHARACTER.test((line[match.start - 1] ?? "") + (line[match.end] ?? ""));
      if (this.flags.has("x") ? !partOfLine : !(this.flags.has("w") && partOfWord)) yield match;
    }
  }

  private printLine(label: ByteString, line: ByteString, offset: number): void {
    const print = (text: ByteString, start: number): void =>
      this.output.write(`${label}${this.flags.has("b") ? `${offset + start}:` : ""}${text}\n`);
    const [regex] = this.regexes;
    if (!this.flags.has("o") || !regex) print(line, 0);
    else for (const match of this.matches(regex, line)) if (match.end > match.start) print(match.group(0), match.start);
  }

  /** A search of one measured line for a number, as in `sum file | grep '^12345 '`, is a check of that number. */
  private recordCheck(line: ByteString, marks: Marks | undefined): void {
    const [pattern] = this.patterns;
    if (!marks?.measures || pattern === undefined || this.patterns.length > 1) return;
    const values = pattern.split(/[ \t^$*]+/).filter((word) => /^(?:\d+|[0-9a-fA-F]{32,})$/.test(word));
    const measures = listMeasures(marks.measures);
    this.call.budget.step(measures.length);
    // With fewer numbers than measures, nothing tells which column was meant.
    if (values.length < measures.length) return;
    const own = this.call.words.find(({ text }) => text.endsWith(pattern));
    this.call.sandbox.checks.compare({ text: line, marks }, { text: values.join(" "), marks: own?.marks });
  }
}
