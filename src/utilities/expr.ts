import type { ByteString } from "../core/bytes.js";
import { compareAnswer } from "../sandbox/answers.js";
import { type MarkedText, mergeMarks } from "../sandbox/marks.js";
import { type Call, Unsupported, type Utility } from "./call.js";
import { requireSingleBytes } from "./support/host/environment.js";
import { compileRegex } from "./support/regex/regex.js";

/** The binary operators, loosest first. */
const LEVELS: readonly (readonly string[])[] = [
  ["|"],
  ["&"],
  ["=", "==", "!=", "<", "<=", ">", ">="],
  ["+", "-"],
  ["*", "/", "%"],
  [":"],
];
const ARITHMETIC: Readonly<Record<string, (left: bigint, right: bigint) => bigint>> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => left / right,
  "%": (left, right) => left % right,
};
const KEYWORD_OPERANDS = new Map(Object.entries({ length: 1, match: 2, index: 2, substr: 3 }));
const INTEGER = /^[ \t]*-?\d+$/;
const MOST_DIGITS = 100;

class Malformed {
  constructor(readonly message: string) {}
}

export const run: Utility = async (call) => {
  call.showsArguments();
  if (call.args.some((arg) => arg === ":" || KEYWORD_OPERANDS.has(arg))) requireSingleBytes(call, call.args.join(""));
  try {
    const { text } = await new Expression(call).evaluate();
    call.print(`${text}\n`);
    return isNull(text) ? 1 : 0;
  } catch (error) {
    if (error instanceof Malformed) return call.fail(error.message, 2);
    throw error;
  }
};

class Expression {
  private at: number;
  private depth = 0;
  /** Above 0 in an operand of `|` or `&` that cannot change the result, and so is only parsed. */
  private skipping = 0;

  constructor(private readonly call: Call) {
    this.at = call.args[0] === "--" ? 1 : 0;
  }

  async evaluate(): Promise<MarkedText> {
    const value = await this.binary(0);
    if (this.at < this.call.args.length) throw new Malformed("syntax error");
    return value;
  }

  private async binary(level: number): Promise<MarkedText> {
    const operators = LEVELS[level];
    if (!operators) return this.primary();
    let left = await this.binary(level + 1);
    while (operators.includes(this.call.args[this.at] ?? "")) {
      const operator = this.take().text;
      const isDecided = (operator === "|" || operator === "&") && isNull(left.text) === (operator === "&");
      if (isDecided) this.skipping++;
      const right = await this.binary(level + 1);
      if (isDecided) this.skipping--;
      if (this.skipping > 0) continue;
      left = { text: await this.apply(left, operator, right), marks: mergeMarks(left.marks, right.marks) };
    }
    return left;
  }

  private async primary(): Promise<MarkedText> {
    this.call.budget.step(0.5);
    const word = this.take();
    if (word.text === "+") return this.take();
    const count = KEYWORD_OPERANDS.get(word.text) ?? 0;
    if ((count === 0 && word.text !== "(") || (this.at === this.call.args.length && !this.call.caller.bash))
      return word;
    this.call.budget.check("nesting", ++this.depth);
    const operands: ByteString[] = [];
    while (operands.length < count) operands.push((await this.primary()).text);
    const value = count > 0 ? { text: await this.keyword(word.text, operands) } : await this.binary(0);
    if (count === 0 && this.take().text !== ")") throw new Malformed("syntax error");
    this.depth--;
    return value;
  }

  private async apply(left: MarkedText, operator: string, right: MarkedText): Promise<ByteString> {
    const [first, second] = [left.text, right.text];
    this.call.budget.scan(first.length + second.length);
    if (operator === "|") return !isNull(first) ? first : isNull(second) ? "0" : second;
    if (operator === "&") return isNull(first) || isNull(second) ? "0" : first;
    if (/^(?::|!?=)$/.test(operator)) compareAnswer(left, right);
    if (operator === ":") return this.match(first, second);
    const calculate = ARITHMETIC[operator];
    if (calculate) {
      if ("/%".includes(operator) && integer(second) === 0n) throw new Malformed("division by zero");
      return String(calculate(integer(first), integer(second)));
    }
    if (!/[<>]/.test(operator)) this.call.sandbox.checks.compare(left, right);
    const [a, b] = INTEGER.test(first) && INTEGER.test(second) ? [integer(first), integer(second)] : [first, second];
    const holds = operator === "!=" ? a !== b : operator.includes(a < b ? "<" : a > b ? ">" : "=");
    return holds ? "1" : "0";
  }

  private async keyword(name: string, [text = "", second = "", third = ""]: ByteString[]): Promise<ByteString> {
    if (name === "length") return String(text.length);
    if (name === "match") return this.match(text, second);
    if (name === "substr") {
      if (!INTEGER.test(second) || !INTEGER.test(third)) return "";
      const [start, length] = [Number(second), Number(third)];
      return start >= 1 && length >= 1 ? text.slice(start - 1, start - 1 + length) : "";
    }
    this.call.budget.step((text.length + second.length) / 128);
    const wanted = new Set(second);
    for (let at = 0; at < text.length; at++) if (wanted.has(text[at] as string)) return String(at + 1);
    return "0";
  }

  private async match(text: ByteString, pattern: ByteString): Promise<ByteString> {
    const regex = await compileRegex(
      pattern[0] === "^" ? pattern : `^${pattern}`,
      { dialect: "basic" },
      this.call.budget,
    );
    const found = regex.find(text);
    const match = found?.start === 0 ? found : undefined;
    return regex.groups > 0 ? (match?.group(1) ?? "") : String(match?.end ?? 0);
  }

  private take(): MarkedText {
    const word = this.call.words[this.at++];
    if (!word) throw new Malformed("syntax error");
    return word;
  }
}

function isNull(text: ByteString): boolean {
  return /^(?:-?0+)?$/.test(text);
}

function integer(text: ByteString): bigint {
  if (!INTEGER.test(text)) throw new Malformed("non-integer argument");
  if (text.length > MOST_DIGITS) throw new Unsupported("so long a number");
  return BigInt(text);
}
