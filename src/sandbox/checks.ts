import type { Origin } from "../core/archive.js";
import type { ByteString } from "../core/bytes.js";
import { Content } from "../core/content.js";
import type { Budget } from "../core/limits.js";
import type { Check, CheckKind } from "../core/members.js";
import type { Files } from "./files.js";
import type { Journal } from "./journal.js";
import { listMeasures, type MarkedText, type Marks, type Measure } from "./marks.js";
import type { FileNode } from "./nodes.js";
import type { FileTree } from "./tree.js";

export interface RecordedCheck {
  readonly check: Check;
  readonly measure: Measure;
  readonly origin: Origin | undefined;
}

/** Turns the archive's own comparisons into data, by following each measured value to where it is compared. */
export class Checks {
  /** Every check in order, including those of streams and of files that were later removed. */
  readonly recorded: RecordedCheck[] = [];
  private readonly measuredFiles = new WeakMap<Measure, FileNode>();

  constructor(
    private readonly tree: FileTree,
    private readonly files: Files,
    private readonly journal: Journal,
    private readonly budget: Budget,
  ) {}

  /** Call straight after reading `data`, so that it can be traced to its file, or name that as `read`. */
  measure(
    data: Buffer | Content,
    kind: CheckKind,
    value: string,
    alternatives: readonly string[] = [],
    read = this.files.lastRead,
  ): Measure {
    const content = Content.of(data);
    // A filter that changed nothing gives the file's bytes too, though from another origin.
    const isOfFile = read && (read.content.isSame(content) || (content.length > 0 && read.content.equals(content)));
    if (!isOfFile) return { kind, value, alternatives, content, path: "" };
    const measure = { kind, value, alternatives, content: read.content, path: read.path };
    this.measuredFiles.set(measure, read.file);
    return measure;
  }

  /** For a program that is given the declared value itself, such as `md5sum -c`. Gives whether it matched. */
  record(measure: Measure, declared: string): boolean {
    const matching = [measure.value, ...measure.alternatives].find((value) => sameValue(value, declared));
    const passed = matching !== undefined;
    if (this.journal.conditional) return passed;
    const check = { kind: measure.kind, declared: plain(declared), actual: plain(matching ?? measure.value), passed };
    this.recorded.push({ check, measure, origin: this.journal.origin });
    const file = this.measuredFiles.get(measure);
    if (file?.data.length === measure.content.length && file.data.content().isSame(measure.content)) {
      this.tree.willChange(file);
      const others = file.checks.filter(({ kind }) => kind !== check.kind);
      file.checks = passed && file.checks.some((old) => old.kind === check.kind) ? file.checks : [...others, check];
    }
    // The mark carries the failure into whatever is made from this file.
    if (file && !passed) this.files.mark(file, { damage: "failed" });
    return passed;
  }

  /** Every test for equality calls this with its two sides. It does nothing unless just one holds a measured value. */
  compare(left: MarkedText, right: MarkedText): void {
    const [measured, declared] = left.marks?.measures ? [left, right] : [right, left];
    if (!measured.marks?.measures || isDerived(declared.marks) || this.journal.conditional) return;
    // With its arguments lost, `wc` measures the terminal.
    const measures = listMeasures(measured.marks.measures).filter(({ path, content }) => path || content.length > 0);
    this.budget.step(measures.length + (measured.text.length + declared.text.length) / 64);
    const actualRows = rowsOf(measured.text);
    const declaredRows = rowsOf(declared.text);
    const declaredByLabel = new Map(declaredRows.map((row) => [row.label, row]));
    const byValue = new Map<string, Measure[]>();
    for (const measure of measures.reverse()) {
      const alike = byValue.get(plain(measure.value));
      if (alike) alike.push(measure);
      else byValue.set(plain(measure.value), [measure]);
    }
    actualRows.forEach((row, index) => {
      const beside = declaredRows[index];
      const other = !row.label || beside?.label === row.label ? beside : (declaredByLabel.get(row.label) ?? beside);
      if (row.label === "total" && index > 0 && index === actualRows.length - 1) return;
      row.values.forEach((value, column) => {
        const measure = takeMeasure(byValue.get(plain(value)), row.label);
        const expected = other?.values[column];
        if (measure && expected !== undefined) this.record(measure, expected);
      });
    });
  }
}

function isDerived(marks: Marks | undefined): boolean {
  return Boolean(marks?.measures || marks?.unknown);
}

interface Row {
  /** The words that could be a size or a digest. */
  readonly values: string[];
  /** The other words: usually the file's name. */
  readonly label: ByteString;
}

function rowsOf(text: ByteString): Row[] {
  const rows: Row[] = [];
  for (const line of text.split("\n")) {
    const values: string[] = [];
    const label: ByteString[] = [];
    for (const word of line.split(/[ \t]+/)) {
      // Scripts guard an operand with a letter, as in `test x$size = x120`.
      const value = /^[xX]?([0-9a-fA-F]{32,}|\d+)$/.exec(word);
      if (value) values.push(value[1] as string);
      else if (word) label.push(word);
    }
    if (values.length > 0) rows.push({ values, label: label.join(" ") });
  }
  return rows;
}

/** Of the measures with one value, oldest last, takes one of the file that the row names, or else the oldest. */
function takeMeasure(alike: Measure[] | undefined, label: ByteString): Measure | undefined {
  if (!alike || alike.length < 2 || !label) return alike?.pop();
  const nearest = alike.slice(-64);
  const index = nearest.findLastIndex(({ path }) => path.endsWith(`/${label}`));
  return index < 0 ? alike.pop() : alike.splice(index - nearest.length, 1)[0];
}

function plain(value: string): string {
  return value.length >= 32 ? value.toLowerCase() : value.replace(/^0+(?=.)/, "");
}

function sameValue(a: string, b: string): boolean {
  return plain(a) === plain(b);
}
