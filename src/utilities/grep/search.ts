import type { ByteString } from "../../core/bytes.js";
import { compareAnswer } from "../../sandbox/answers.js";
import { HOST_DEPENDENT, listMeasures, type Marks } from "../../sandbox/marks.js";
import { type Call, Unsupported } from "../call.js";
import type { Options } from "../support/command-line/options.js";
import { measureContent } from "../support/files/measure.js";
import { LineReader, stopReading } from "../support/text/lines.js";
import { Output } from "../support/text/output.js";
import type { Matcher } from "./matcher.js";

interface Line {
  readonly text: ByteString;
  readonly number: number;
  readonly offset: number;
}

/** GNU's looks for a zero in each buffer that it reads, which has between these sizes. */
const [LEAST_BUFFER, MOST_BUFFER] = [2 ** 15, 2 ** 17];

export class Search {
  readonly output: Output;
  found = false;
  private readonly flags: ReadonlySet<string>;
  private readonly answersOnly: boolean;
  private readonly printsLines: boolean;
  private readonly before: number;
  private readonly after: number;
  private readonly binaryFiles: string;
  private label: ByteString | undefined;
  /** The number of the last line printed from this input; 0 if only earlier inputs gave any. */
  private lastPrinted: number | undefined;

  constructor(
    private readonly call: Call,
    private readonly options: Options,
    private readonly matcher: Matcher,
    private readonly patterns: readonly ByteString[],
  ) {
    this.output = Output.standard(call);
    this.flags = new Set(options.given.map(({ key }) => key));
    this.answersOnly = options.has("q", "l", "L");
    this.printsLines = !this.answersOnly && !options.has("c");
    this.before = options.count("B") ?? options.count("C") ?? 0;
    this.after = options.count("A") ?? options.count("C") ?? 0;
    const choice = options.last("a", "I", "binary-files");
    // Old versions took every input as text, and old installers search themselves for a marker.
    const given = choice === "I" ? "without-match" : choice === "a" ? "text" : options.value("binary-files");
    this.binaryFiles = given ?? (call.caller.bash ? "binary" : "text");
    if (!/^(?:text|binary|without-match)$/.test(this.binaryFiles)) throw new Unsupported("that kind of binary file");
    if (options.has("o") && options.has("A", "B", "C")) throw new Unsupported("context with -o");
    if (options.count("m") === 0 || (patterns.length === 0 && options.has("c", "L"))) {
      throw new Unsupported("a search that can select nothing");
    }
  }

  scan(path: ByteString, named: boolean): void {
    const { call, options, flags } = this;
    const source = call.open(path);
    const reader = new LineReader(source, call.budget);
    const name = path === "-" ? "(standard input)" : path;
    this.label = (options.last("h", "H") ?? (named ? "H" : "h")) === "H" ? name : undefined;
    if (this.label || options.has("l", "L")) call.showsArguments();
    if (this.lastPrinted !== undefined) this.lastPrinted = -1;
    const isBinary = this.binaryFiles !== "text" && reader.content.slice(0, LEAST_BUFFER).indexOf(0) >= 0;
    const count = isBinary ? this.scanBinary(reader, name) : this.scanText(reader, source.marks);
    if (!isBinary && this.binaryFiles !== "text" && count > 0 && !this.answersOnly) {
      const near = reader.content.slice(LEAST_BUFFER, reader.offset + MOST_BUFFER);
      if (near.indexOf(0) >= 0) call.addMarks(HOST_DEPENDENT);
    }
    // GNU grep leaves a file's offset just after the match only with -m.
    if (this.answersOnly && source.isFile) source.take();
    stopReading(call, source);
    this.found ||= count > 0;
    if (flags.has("q")) return;
    if (options.last("l", "L") === (count > 0 ? "l" : "L")) this.output.write(`${name}\n`);
    else if (flags.has("c") && !this.answersOnly) this.output.write(`${this.label ? `${name}:` : ""}${count}\n`);
  }

  /** Gives the number of lines selected. */
  private scanText(reader: LineReader, marks: Marks | undefined): number {
    const { matcher, flags, printsLines, before } = this;
    const most = this.answersOnly ? 1 : (this.options.count("m") ?? Infinity);
    const inverts = flags.has("v");
    for (const text of marks?.expected ? this.patterns : []) compareAnswer({ text: "", marks }, { text });
    // A marker is found in a huge payload without making lines of it.
    const skips = matcher.required !== "" && !inverts && !marks?.measures && !this.options.has("A", "B", "C");
    let recent: Line[] = [];
    let [count, number, owed] = [0, 0, 0];
    while (count < most || owed > 0) {
      const skipped = skips ? reader.skipTo(matcher.required) : undefined;
      const { offset } = reader;
      const text = reader.next();
      if (text === undefined) break;
      if (skipped?.length && flags.has("n")) number += Number(measureContent(this.call, "lines", skipped)[0]);
      const line = { text, number: ++number, offset };
      if (number === 1 && reader.ended) this.recordCheck(text, marks);
      if (count < most && matcher.test(text) !== inverts) {
        count++;
        if (!printsLines) continue;
        for (const earlier of recent.slice(-before)) this.print(earlier, "-");
        this.print(line, ":");
        [recent, owed] = [[], this.after];
      } else if (owed > 0) {
        this.print(line, "-");
        owed--;
      } else if (before > 0 && recent.push(line) > before * 2) recent = recent.slice(-before);
    }
    return count;
  }

  /** In a binary file a zero ends a line too, and no line is printed. */
  private scanBinary(reader: LineReader, name: ByteString): number {
    if (this.binaryFiles === "without-match") return 0;
    if (this.options.has("c", "A", "B", "C")) throw new Unsupported("counting or context in a binary file");
    for (let text = reader.next(); text !== undefined; text = reader.next()) {
      const lines = (reader.terminated ? text : text.replace(/\0$/, "")).split("\0");
      if (!lines.some((line) => this.matcher.test(line) !== this.flags.has("v"))) continue;
      if (this.printsLines) this.call.fail(`${name}: binary file matches`);
      return 1;
    }
    return 0;
  }

  private print({ text, number, offset }: Line, separator: string): void {
    const { flags, output } = this;
    if (this.lastPrinted !== undefined && this.lastPrinted !== number - 1 && this.options.has("A", "B", "C")) {
      output.write("--\n");
    }
    this.lastPrinted = number;
    const label = (this.label ? this.label + separator : "") + (flags.has("n") ? number + separator : "");
    const write = (start: number, end: number): void =>
      output.write(`${label}${flags.has("b") ? offset + start + separator : ""}${text.slice(start, end)}\n`);
    if (!flags.has("o")) write(0, text.length);
    else if (!flags.has("v")) {
      for (let match = this.matcher.find(text, 0); match && match.start < text.length; ) {
        if (match.end > match.start) write(match.start, match.end);
        match = this.matcher.find(text, Math.max(match.end, match.start + 1));
      }
    }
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
