import { quote } from "../../core/bytes.js";
import { type MarkedText, type Marks, mergeMarks } from "../../sandbox/marks.js";
import { type Shell, ShellError } from "../shell.js";
import { lookUp } from "./parameters.js";

type Operation = (a: bigint, b: bigint) => bigint | boolean;

/** Loosest first. */
const LEVELS: readonly Readonly<Record<string, Operation>>[] = [
  { "||": (a, b) => a !== 0n || b !== 0n },
  { "&&": (a, b) => a !== 0n && b !== 0n },
  { "|": (a, b) => a | b },
  { "^": (a, b) => a ^ b },
  { "&": (a, b) => a & b },
  { "==": (a, b) => a === b, "!=": (a, b) => a !== b },
  { "<": (a, b) => a < b, "<=": (a, b) => a <= b, ">": (a, b) => a > b, ">=": (a, b) => a >= b },
  { "<<": (a, b) => a << (b & 63n), ">>": (a, b) => a >> (b & 63n) },
  { "+": (a, b) => a + b, "-": (a, b) => a - b },
  { "*": (a, b) => a * b, "/": (a, b) => a / b, "%": (a, b) => a % b },
];
const BINARY = new Map(
  LEVELS.flatMap((operators, level) =>
    Object.entries(operators).map(([name, apply]) => [name, { level, apply }] as const),
  ),
);
const TOKEN = /\w+|(?:<<|>>|[-+*/%&|^<>=!])=|<<|>>|&&|\|\||\S/g;
const ASSIGNMENT = /^(?:<<|>>|[-+*/%&|^])?=$/;
const NAME = /^[A-Za-z_]\w*$/;

/** Evaluates the inside of `$((…))` in 64 bits. */
export function evaluate(shell: Shell, expression: MarkedText): MarkedText {
  shell.budget.step(expression.text.length / 16);
  const evaluator = new Evaluator(shell, expression);
  const text = String(evaluator.whole());
  return { text, marks: evaluator.marks };
}

class Evaluator {
  marks: Marks | undefined;
  private readonly tokens: readonly string[];
  private position = 0;
  /** False in the side of `&&`, `||` or `?:` that is not evaluated. */
  private live = true;

  constructor(
    private readonly shell: Shell,
    private readonly expression: MarkedText,
  ) {
    this.tokens = expression.text.match(TOKEN) ?? ["0"];
    this.marks = expression.marks;
  }

  whole(): bigint {
    const value = this.assignment(0);
    if (this.position < this.tokens.length) throw this.invalid(this.expression.text);
    return value;
  }

  private assignment(depth: number): bigint {
    this.shell.budget.check("nesting", depth);
    const [name = "", operator = ""] = this.tokens.slice(this.position, this.position + 2);
    if (!NAME.test(name) || !ASSIGNMENT.test(operator)) return this.conditional(depth);
    this.position += 2;
    const right = this.assignment(depth + 1);
    const value = operator === "=" ? right : this.apply(operator.slice(0, -1), this.variable(name), right);
    if (this.live) this.shell.assign(name, { text: String(value), marks: this.marks });
    return value;
  }

  private conditional(depth: number): bigint {
    const condition = this.binary(0, depth);
    if (!this.accept("?")) return condition;
    const ifTrue = this.onlyIf(condition !== 0n, () => this.assignment(depth + 1));
    if (!this.accept(":")) throw this.invalid(this.expression.text);
    const ifFalse = this.onlyIf(condition === 0n, () => this.assignment(depth + 1));
    return condition !== 0n ? ifTrue : ifFalse;
  }

  private binary(lowest: number, depth: number): bigint {
    let left = this.unary(depth);
    for (;;) {
      const operator = this.tokens[this.position] ?? "";
      const level = BINARY.get(operator)?.level ?? -1;
      if (level < lowest) return left;
      this.position++;
      const needed = operator === "&&" ? left !== 0n : operator !== "||" || left === 0n;
      const right = this.onlyIf(needed, () => this.binary(level + 1, depth));
      left = this.apply(operator, left, right);
    }
  }

  private unary(depth: number): bigint {
    this.shell.budget.check("nesting", depth);
    const token = this.tokens[this.position++] ?? "";
    if (token === "+") return this.unary(depth + 1);
    if (token === "-") return -this.unary(depth + 1);
    if (token === "~") return ~this.unary(depth + 1);
    if (token === "!") return BigInt(this.unary(depth + 1) === 0n);
    if (token !== "(") return NAME.test(token) ? this.variable(token) : this.number(token);
    const value = this.assignment(depth + 1);
    if (!this.accept(")")) throw this.invalid(this.expression.text);
    return value;
  }

  private apply(operator: string, a: bigint, b: bigint): bigint {
    if (b === 0n && (operator === "/" || operator === "%")) {
      if (this.live) throw new ShellError("division by zero");
      return 0n;
    }
    return BigInt.asIntN(64, BigInt(BINARY.get(operator)?.apply(a, b) ?? 0n));
  }

  private variable(name: string): bigint {
    const { text, marks } = lookUp(this.shell, name);
    this.marks = mergeMarks(this.marks, marks);
    return this.number(text?.trim() || "0");
  }

  private number(text: string): bigint {
    const match = /^([-+]?)(?:(0[xX][\da-fA-F]{1,16}|[1-9]\d{0,19})|(0[0-7]{0,22}))$/.exec(text);
    if (!match) throw this.invalid(text);
    const value = BigInt(match[2] ?? `0o${match[3]}`);
    return BigInt.asIntN(64, match[1] === "-" ? -value : value);
  }

  private onlyIf(condition: boolean, read: () => bigint): bigint {
    const { live } = this;
    this.live &&= condition;
    const value = read();
    this.live = live;
    return value;
  }

  private accept(token: string): boolean {
    return this.tokens[this.position] === token && ++this.position > 0;
  }

  private invalid(text: string): ShellError {
    // Bash runs the substitution in a value such as `a[$(command)]`.
    if (/\$\(|`/.test(text + this.expression.text)) {
      this.shell.journal.note("unresolved-command", "Bash would run a command hidden in this arithmetic.");
    }
    return new ShellError(`bad arithmetic in ${quote(text)}`);
  }
}
