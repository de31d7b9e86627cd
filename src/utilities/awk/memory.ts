import type { ByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { Unsupported } from "../call.js";
import { matchesOf, type Regex, type RegexCompiler } from "../support/regex/regex.js";
import { checkLength, keepItem, splitText } from "../support/text/strings.js";
import { UNSET, type Value, Values } from "./values.js";

export type Table = Map<ByteString, Value>;

/** One variable. A parameter shares the table of the variable that was `passed` for it. */
export interface Cell {
  value: Value;
  table?: Table;
  readonly passed?: Cell | undefined;
}

const DEFAULTS = { FS: " ", OFS: " ", RS: "\n", ORS: "\n", SUBSEP: "\x1c", OFMT: "%.6g", NR: 0, FNR: 0 };
const MOST_ELEMENTS = 2 ** 23;
/** V8 hashes a longer string by its length alone, so that such keys are all compared with each other. */
const LONGEST_HASHED = 16_383;

/** The variables, the current record and the compiled patterns of a running program. */
export class Memory {
  readonly values: Values;
  /** The parameters of the function that is running. */
  locals: ReadonlyMap<string, Cell> = new Map();
  /** It did something that versions of awk do differently, such as going through an array. */
  isDisputed = false;
  private readonly globals = new Map<string, Cell>();
  private readonly regexes = new Map<ByteString, Regex>();
  private record: Value = UNSET;
  /** Split on first use, by the separator that held when the record was read. */
  private splitFields: Value[] | undefined = [];
  private fieldSeparator = " ";

  constructor(
    readonly budget: Budget,
    private readonly compile: RegexCompiler,
  ) {
    this.values = new Values(budget);
    for (const [name, value] of Object.entries(DEFAULTS)) this.set(name, value);
    this.set("CONVFMT", this.values.numberFormat);
  }

  cell(name: string): Cell {
    let cell = this.locals.get(name) ?? this.globals.get(name);
    if (!cell) {
      cell = { value: UNSET };
      this.globals.set(name, cell);
    }
    return cell;
  }

  get(name: string): Value {
    return name === "NF" ? this.fields().length : this.cell(name).value;
  }

  text(name: string): ByteString {
    return this.values.text(this.get(name));
  }

  set(name: string, value: Value): void {
    if (name === "NF") this.rebuild(this.resize(this.index(value)));
    else this.cell(name).value = value;
    if (name === "CONVFMT") this.values.numberFormat = this.values.text(value);
  }

  table(name: string): Table {
    const cell = this.cell(name).passed ?? this.cell(name);
    cell.table ??= new Map();
    return cell.table;
  }

  key(table: ReadonlyMap<ByteString, unknown>, text: ByteString): ByteString {
    if (text.length > LONGEST_HASHED) this.budget.scan(text.length * table.size);
    return text;
  }

  store(table: Table, key: ByteString, value: Value): void {
    if (table.size >= MOST_ELEMENTS) throw this.budget.exceeded("outputBytes");
    keepItem(this.budget);
    table.set(key, value);
  }

  index(value: Value): number {
    const index = Math.trunc(this.values.number(value));
    if (!(index >= 0)) throw new Unsupported("a negative field number");
    return index;
  }

  field(index: number): Value {
    return index === 0 ? this.record : (this.fields()[index - 1] ?? "");
  }

  setField(index: number, value: Value): void {
    if (index === 0) {
      this.record = typeof value === "object" ? value : { text: this.values.text(value) };
      this.fieldSeparator = this.text("FS");
      this.splitFields = undefined;
      return;
    }
    const fields = this.resize(Math.max(index, this.fields().length));
    fields[index - 1] = value;
    this.rebuild(fields);
  }

  regex(source: ByteString): Regex {
    const regex =
      this.regexes.get(this.key(this.regexes, source)) ?? this.compile(source, { dialect: "awk", escapes: true });
    this.regexes.set(source, regex);
    return regex;
  }

  /** A blank stands for any run of white space, another single character for itself, and more for a pattern. */
  split(text: ByteString, separator: ByteString | Regex): Value[] {
    if (text === "") return [];
    if (separator === "") throw new Unsupported("an empty separator");
    if (typeof separator === "string" && separator.length === 1) {
      const pieces = separator === " " ? this.words(text) : splitText(text, separator, this.budget);
      return pieces.map((piece) => ({ text: piece }));
    }
    const pieces: Value[] = [];
    let start = 0;
    for (const match of matchesOf(typeof separator === "string" ? this.regex(separator) : separator, text)) {
      keepItem(this.budget);
      if (match.end === match.start) continue;
      pieces.push({ text: text.slice(start, match.start) });
      start = match.end;
    }
    pieces.push({ text: text.slice(start) });
    return pieces;
  }

  private words(text: ByteString): ByteString[] {
    const words: ByteString[] = [];
    const word = /[^ \t\n]+/g;
    for (let match = word.exec(text); match; match = word.exec(text)) {
      keepItem(this.budget);
      words.push(match[0]);
    }
    return words;
  }

  private fields(): Value[] {
    this.splitFields ??= this.split(this.values.text(this.record), this.fieldSeparator);
    return this.splitFields;
  }

  private resize(count: number): Value[] {
    const fields = this.fields();
    this.budget.step(count / 16);
    while (fields.length < count) fields.push("");
    fields.length = count;
    return fields;
  }

  private rebuild(fields: readonly Value[]): void {
    this.record = { text: this.joinAll(fields, this.text("OFS")) };
  }

  joinAll(items: readonly Value[], separator: ByteString, numberFormat?: ByteString): ByteString {
    const texts = items.map((item) => this.values.text(item, numberFormat));
    const length = texts.reduce((total, text) => total + text.length + separator.length, 0);
    checkLength(this.budget, length);
    this.budget.scan(separator.length * texts.length);
    return texts.join(separator);
  }
}
