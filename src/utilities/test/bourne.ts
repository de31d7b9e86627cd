import type { ByteString } from "../../core/bytes.js";
import type { MarkedText } from "../../sandbox/marks.js";
import type { Call } from "../call.js";
import { isFileTest } from "../support/files/file-tests.js";
import { binary, comparesNumbers, isBinary, Malformed, unary } from "./primaries.js";

/** Reads an expression by precedence alone, and forgives what the programs of the 1980s forgave. */
export class BourneExpression {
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
    if (this.startsComparison()) return this.comparison();
    const { text } = this.take();
    if (this.peek() === undefined) return text !== "" && text !== "-t";
    if (text === "(") return this.group();
    const isUnary = /^-[nzt]$/.test(text) || (text !== "-a" && isFileTest(text));
    return isUnary ? unary(this.call, text, this.take().text) : text !== "";
  }

  private group(): boolean {
    this.call.budget.check("nesting", ++this.depth);
    const result = this.either();
    if (!this.accept(")")) throw new Malformed("closing paren expected");
    this.depth--;
    return result;
  }

  private comparison(): boolean {
    const words = [this.take(), this.take(), this.take()] as const;
    if (comparesNumbers(words[1].text)) this.afterNumber = this.at;
    return binary(this.call, words, leadingNumber);
  }

  private startsComparison(): boolean {
    return this.peek(2) !== undefined && isBinary(this.peek(1));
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

/** Old versions read the number at the start of a word such as "6249 README", and archives rely on it. */
function leadingNumber({ text, marks }: MarkedText): MarkedText {
  const digits = /^[ \t\n]*([-+]?\d{1,30})(?!\d)/.exec(text)?.[1];
  if (digits === undefined) throw new Malformed(`Illegal number: ${text}`);
  return { text: digits, marks };
}
