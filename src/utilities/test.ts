import type { ByteString } from "../core/bytes.js";
import { CLOCK } from "../sandbox/host.js";
import type { MarkedText } from "../sandbox/marks.js";
import type { Node } from "../sandbox/nodes.js";
import type { Call, Utility } from "./call.js";

const FILE_TESTS = new Map<string, (node: Node) => boolean>([
  ["-e", () => true],
  ["-O", () => true],
  ["-G", () => true],
  ["-f", (node) => node.type === "file"],
  ["-d", (node) => node.type === "directory"],
  ["-h", (node) => node.type === "symlink"],
  ["-L", (node) => node.type === "symlink"],
  ["-c", (node) => node.type === "special" && node.device !== "other"],
  ["-p", (node) => node.type === "special" && node.device === "other"],
  ["-b", () => false],
  ["-S", () => false],
  ["-s", (node) => node.type === "directory" || (node.type === "file" && node.data.length > 0)],
  ["-r", (node) => (node.mode & 0o400) !== 0],
  ["-w", (node) => (node.mode & 0o200) !== 0],
  ["-x", (node) => (node.mode & 0o100) !== 0],
  ["-u", (node) => (node.mode & 0o4000) !== 0],
  ["-g", (node) => (node.mode & 0o2000) !== 0],
  ["-k", (node) => (node.mode & 0o1000) !== 0],
]);

const NUMBER_TESTS = new Map<string, (left: bigint, right: bigint) => boolean>([
  ["-eq", (left, right) => left === right],
  ["-ne", (left, right) => left !== right],
  ["-lt", (left, right) => left < right],
  ["-le", (left, right) => left <= right],
  ["-gt", (left, right) => left > right],
  ["-ge", (left, right) => left >= right],
]);

const OTHER_BINARY = new Set(["=", "==", "!=", "<", ">", "-ef", "-nt", "-ot"]);

class Malformed {
  constructor(readonly message: ByteString) {}
}

export const run: Utility = (call) => {
  const bracketed = call.name === "[";
  if (bracketed && call.args.at(-1) !== "]") return call.fail("missing ]", 2);
  const words = bracketed ? call.words.slice(0, -1) : call.words;
  try {
    return words.length > 0 && new Expression(call, words).evaluate() ? 0 : 1;
  } catch (error) {
    if (error instanceof Malformed) return call.fail(error.message, 2);
    throw error;
  }
};

class Expression {
  private at = 0;
  private depth = 0;
  /** Where the last comparison of numbers ended. */
  private afterNumber = -1;

  constructor(
    private readonly call: Call,
    private readonly words: readonly MarkedText[],
  ) {}

  evaluate(): boolean {
    const result = this.either();
    // Old versions ignored what followed a number, such as the name in an unquoted `wc -c README`.
    if (this.at < this.words.length && this.at !== this.afterNumber) {
      throw new Malformed(`${this.peek()}: unexpected operator`);
    }
    return result;
  }

  private either(): boolean {
    let result = this.both();
    while (this.accept("-o")) result = this.both() || result;
    return result;
  }

  private both(): boolean {
    let result = this.negation();
    while (this.accept("-a")) result = this.negation() && result;
    return result;
  }

  private negation(): boolean {
    let negated = false;
    while (!this.startsComparison() && this.peek(1) !== undefined && this.accept("!")) negated = !negated;
    return this.primary() !== negated;
  }

  private primary(): boolean {
    if (this.startsComparison()) return this.binary(this.take(), this.take().text, this.take());
    const { text } = this.take();
    if (this.peek() === undefined) return text !== "" && text !== "-t";
    if (text === "(") return this.group();
    if (text === "-n" || text === "-z") return (this.take().text === "") === (text === "-z");
    const test = text === "-t" ? () => false : FILE_TESTS.get(text);
    if (!test) return text !== "";
    const node = this.call.files.stat(this.take().text, text !== "-h" && text !== "-L");
    return node !== undefined && test(node);
  }

  private group(): boolean {
    this.call.budget.check("nesting", ++this.depth);
    const result = this.either();
    if (!this.accept(")")) throw new Malformed("closing paren expected");
    this.depth--;
    return result;
  }

  private binary(left: MarkedText, operator: string, right: MarkedText): boolean {
    const { files, sandbox } = this.call;
    const compare = NUMBER_TESTS.get(operator);
    if (compare) {
      const [first, second] = [leadingNumber(left), leadingNumber(right)];
      if (operator === "-eq" || operator === "-ne") sandbox.checks.compare(first, second);
      this.afterNumber = this.at;
      return compare(BigInt(first.text), BigInt(second.text));
    }
    if (operator === "<") return left.text < right.text;
    if (operator === ">") return left.text > right.text;
    if (operator[0] !== "-") {
      sandbox.checks.compare(left, right);
      return sameText(left, right) !== (operator === "!=");
    }
    const [first, second] = [files.stat(left.text), files.stat(right.text)];
    if (operator === "-ef") return first !== undefined && first === second;
    return operator === "-nt" ? timeOf(first) > timeOf(second) : timeOf(first) < timeOf(second);
  }

  private startsComparison(): boolean {
    const operator = this.peek(1) ?? "";
    return this.peek(2) !== undefined && (NUMBER_TESTS.has(operator) || OTHER_BINARY.has(operator));
  }

  private peek(offset = 0): ByteString | undefined {
    return this.words[this.at + offset]?.text;
  }

  private accept(text: string): boolean {
    if (this.peek() !== text) return false;
    this.at++;
    return true;
  }

  private take(): MarkedText {
    const word = this.words[this.at++];
    if (!word) throw new Malformed("argument expected");
    return word;
  }
}

/** Each system padded the output of `wc` and `sum` in its own way, and an archive expects its author's. */
function sameText(left: MarkedText, right: MarkedText): boolean {
  if (!left.marks?.measures && !right.marks?.measures) return left.text === right.text;
  const unpadded = ({ text }: MarkedText): ByteString => ` ${text} `.replace(/[ \t]+/g, " ");
  return unpadded(left) === unpadded(right);
}

/** Old versions read the number at the start of a word such as "6249 README", and archives rely on it. */
function leadingNumber({ text, marks }: MarkedText): MarkedText {
  const digits = /^[ \t\n]*([-+]?\d{1,30})(?!\d)/.exec(text)?.[1];
  if (digits === undefined) throw new Malformed(`Illegal number: ${text}`);
  return { text: digits, marks };
}

function timeOf(node: Node | undefined): number {
  return node ? (node.mtime ?? CLOCK) : -Infinity;
}
