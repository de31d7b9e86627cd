import type { ByteString } from "../../core/bytes.js";
import { FileError } from "../../sandbox/nodes.js";
import { type Call, Unsupported } from "../call.js";
import { requireSingleBytes } from "../support/host/environment.js";
import { LineReader } from "../support/text/lines.js";
import { Output } from "../support/text/output.js";
import type { Memory } from "./memory.js";
import { unescapeText } from "./tokens.js";

const ASSIGNMENT = /^([A-Za-z_]\w*)=/;

/** The main input of a program, and the files that it opens by name. */
export class InputOutput {
  private readonly outputs = new Map<ByteString, Output>();
  private readonly inputs = new Map<ByteString, LineReader>();
  private reader: LineReader | undefined;
  private nextOperand = 1;

  constructor(
    private readonly call: Call,
    private readonly memory: Memory,
    /** Whether the program could tell a byte from a character. */
    private readonly countsCharacters: boolean,
  ) {}

  /** Carries out `name=value`, and gives false for any other word. */
  assign(word: ByteString): boolean {
    const name = ASSIGNMENT.exec(word)?.[1];
    this.call.budget.step(word.length / 64);
    if (name) this.memory.set(name, { text: unescapeText(word.slice(name.length + 1)) });
    return name !== undefined;
  }

  nextRecord(): ByteString | undefined {
    const { memory } = this;
    while (!this.reader || this.reader.ended) if (!this.openNext()) return undefined;
    for (const counter of ["NR", "FNR"]) memory.set(counter, memory.values.number(memory.get(counter)) + 1);
    const record = this.reader.next(this.separator());
    if (this.countsCharacters) requireSingleBytes(this.call, record ?? "");
    return record;
  }

  /** Gives null if the file cannot be read. */
  readFrom(path: ByteString): ByteString | undefined | null {
    try {
      const reader = this.inputs.get(this.memory.key(this.inputs, path)) ?? this.open(path);
      this.inputs.set(path, reader);
      return reader.next(this.separator());
    } catch (error) {
      if (error instanceof FileError) return null;
      throw error;
    }
  }

  output(path: ByteString, append: boolean): Output {
    let output = this.outputs.get(this.memory.key(this.outputs, path));
    if (!output) {
      this.call.budget.step();
      output = Output.named(this.call, path, append);
      this.outputs.set(path, output);
    }
    return output;
  }

  close(path: ByteString): boolean {
    this.outputs.get(path)?.flush();
    return this.outputs.delete(path) || this.inputs.delete(path);
  }

  flush(): void {
    this.call.budget.step(this.outputs.size / 4);
    for (const output of this.outputs.values()) output.flush();
  }

  /** Moves to the next file of ARGV, or to standard input if there is none at all. */
  private openNext(): boolean {
    const { memory } = this;
    let path = "";
    while (path === "" && this.nextOperand < memory.values.number(memory.get("ARGC"))) {
      this.call.budget.step(0.1);
      const word = memory.values.text(memory.table("ARGV").get(String(this.nextOperand++)) ?? "");
      if (!this.assign(word)) path = word;
    }
    if (path === "" && this.reader) return false;
    this.reader = this.open(path || "-");
    memory.set("FILENAME", path);
    memory.set("FNR", 0);
    return true;
  }

  private open(path: ByteString): LineReader {
    this.call.budget.step();
    return new LineReader(this.call.open(path), this.call.budget);
  }

  private separator(): number {
    const separator = this.memory.text("RS");
    if (separator.length !== 1) throw new Unsupported("an RS that is not one character");
    return separator.charCodeAt(0);
  }
}
