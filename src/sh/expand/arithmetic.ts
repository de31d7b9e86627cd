import { type ByteString, quote } from "../../core/bytes.js";
import { type MarkedText, type Marks, mergeMarks } from "../../sandbox/marks.js";
import { remark } from "../../sandbox/remarks.js";
import { type Calculated, type Shell, ShellError } from "../shell.js";
import type { Steps } from "../soon.js";
import type { Word } from "../syntax/tree.js";
import { assign, assignElement } from "../variables/assign.js";
import type { Key } from "../variables/elements.js";
import { elementOf, expandNow, keyOf, lookUp, parseSubscript, resolve } from "../variables/look-up.js";
import { joinPieces, type Piece } from "./join.js";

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
  { "**": power },
];
const BINARY = new Map(
  LEVELS.flatMap((operators, level) =>
    Object.entries(operators).map(([name, apply]) => [name, { level, apply }] as const),
  ),
);
/** `++` counts only before a name; after one, it is looked for on its own. */
const TOKEN = /[ \t\n]*(\d[\w#@]*|\w+|(?:\+\+|--)(?=\s*[A-Za-z_])|(?:<<|>>|[-+*/%&|^<>=!])=|<<|>>|&&|\|\||\*\*|.|$)/sy;
const OPERATORS_AND_OPERANDS = /[\w()?:,~!=<>|^&*/%+-]/;
const POSTFIX = /\s*(\+\+|--)/y;
const ASSIGNMENT = /\s*(<<|>>|[-+*/%&|^])?=(?!=)/y;
const DECIMAL = /^(?:0|-?[1-9]\d{0,17})$/;
/** What one level of an expression counts toward the limit on nesting. */
const LEVEL = 0.5;
const DIGITS = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ@_";

/** A name as it is written, with the inside of its brackets. */
interface Name {
  readonly token: string;
  readonly inside: ByteString | undefined;
}

/** A variable or one of its elements. */
interface Place {
  readonly name: string;
  readonly key: Key | undefined;
}

/** Evaluates an expression in 64 bits. */
export function* calculate(shell: Shell, expression: MarkedText): Steps<Calculated> {
  if (DECIMAL.test(expression.text)) return { value: BigInt(expression.text), marks: expression.marks };
  shell.budget.step(0.15 + expression.text.length / 128);
  const evaluator = new Calculation(shell, expression);
  const outer = shell.wordDepth;
  try {
    return { value: yield* evaluator.whole(), marks: evaluator.marks };
  } catch (error) {
    // With the true value, there might have been no fault.
    if (error instanceof ShellError && (evaluator.marks?.unknown || (shell.overrides && evaluator.marks)))
      return { value: 0n, marks: evaluator.marks };
    throw error;
  } finally {
    shell.wordDepth = outer;
  }
}

/** What is expanded within a subscript is not expanded again when the subscript is. */
export function* calculateWord(shell: Shell, word: Word): Steps<Calculated> {
  if (word.plain !== undefined) return yield* calculate(shell, { text: word.plain });
  let open = 0;
  const pieces: Piece[] = [];
  for (const part of word.parts) {
    const expanded = yield* shell.evaluator.pieces(shell, { parts: [part], plain: undefined });
    if (part.kind === "text" && /[[\]]/.test(part.text))
      open += part.text.split("[").length - part.text.split("]").length;
    const isAsItIs = part.kind === "text" || open <= 0;
    for (const piece of expanded)
      pieces.push(isAsItIs ? piece : { ...piece, text: piece.text.replace(/[[\]$`~\\'"]/g, "\\$&") });
  }
  return yield* calculate(shell, joinPieces(pieces));
}

class Calculation {
  marks: Marks | undefined;
  private readonly text: ByteString;
  private token = "";
  /** Where the token ends. */
  private end = 0;
  /** False in the side of `&&`, `||` or `?:` that is not evaluated. */
  private live = true;

  constructor(
    private readonly shell: Shell,
    { text, marks }: MarkedText,
  ) {
    this.text = text;
    this.marks = marks;
  }

  *whole(): Steps<bigint> {
    this.next();
    const value = this.token === "" ? 0n : yield* this.list();
    if (this.token !== "") throw this.invalid();
    return value;
  }

  private *list(): Steps<bigint> {
    let value = yield* this.conditional(true);
    while (this.accept(",")) value = yield* this.conditional(true);
    return value;
  }

  private *conditional(mayAssign: boolean): Steps<bigint> {
    this.descend();
    let value = yield* this.binary(0, mayAssign);
    if (this.accept("?")) {
      const ifTrue = yield* this.onlyIf(value !== 0n, this.list());
      if (!this.accept(":")) throw this.invalid();
      const ifFalse = yield* this.onlyIf(value === 0n, this.conditional(false));
      value = value !== 0n ? ifTrue : ifFalse;
    }
    this.shell.wordDepth -= LEVEL;
    return value;
  }

  private *binary(lowest: number, mayAssign = false): Steps<bigint> {
    let left = yield* this.unary(mayAssign);
    for (;;) {
      const operator = this.token;
      const level = BINARY.get(operator)?.level ?? -1;
      if (level < lowest) return left;
      this.next();
      const { live } = this;
      this.live &&= operator === "&&" ? left !== 0n : operator !== "||" || left === 0n;
      if (operator === "**") this.descend();
      const right = yield* this.binary(operator === "**" ? level : level + 1);
      if (operator === "**") this.shell.wordDepth -= LEVEL;
      this.live = live;
      left = this.apply(operator, left, right);
    }
  }

  private *unary(mayAssign: boolean): Steps<bigint> {
    const { token } = this;
    if (isName(token)) return yield* this.variable(mayAssign);
    this.next();
    if (token === "++" || token === "--") {
      const place = yield* this.locate(this.name());
      this.next();
      return yield* this.store(place, this.apply(token[0] as string, yield* this.load(place), 1n));
    }
    if (token === "(") {
      const value = yield* this.list();
      if (!this.accept(")")) throw this.invalid();
      return value;
    }
    if (token.length !== 1 || !"+-~!".includes(token)) return this.number(token);
    this.descend();
    const value = yield* this.unary(false);
    this.shell.wordDepth -= LEVEL;
    return BigInt.asIntN(64, token === "+" ? value : token === "-" ? -value : token === "~" ? ~value : BigInt(!value));
  }

  private *variable(mayAssign: boolean): Steps<bigint> {
    const name = this.name();
    const assignment = mayAssign ? this.match(ASSIGNMENT) : null;
    const postfix = assignment ? null : this.match(POSTFIX);
    this.next();
    if (assignment && !assignment[1]) {
      // Here the subscript is evaluated last.
      const right = yield* this.conditional(true);
      return yield* this.store(yield* this.locate(name), right);
    }
    const place = yield* this.locate(name);
    const value = yield* this.load(place);
    if (postfix) yield* this.store(place, this.apply(postfix[1]?.[0] as string, value, 1n));
    return assignment?.[1]
      ? yield* this.store(place, this.apply(assignment[1], value, yield* this.conditional(true)))
      : value;
  }

  /** Reads the name that is the token, and its subscript. */
  private name(): Name {
    const { token, text } = this;
    const start = this.end + 1;
    if (text[this.end] !== "[") return { token, inside: undefined };
    this.end = closingBracket(text, start) + 1;
    if (this.end <= start + 1) throw this.invalid();
    return { token, inside: text.slice(start, this.end - 1) };
  }

  private *locate({ token, inside }: Name): Steps<Place> {
    const { shell } = this;
    if (!this.live) return { name: token, key: undefined };
    const given = inside === undefined ? undefined : parseSubscript(shell, inside);
    if (inside !== undefined && !given) throw this.invalid();
    const { name, subscript, variable, marks } = resolve(shell, { name: token, subscript: given });
    this.marks = mergeMarks(this.marks, marks);
    if (typeof subscript !== "object") return { name, key: undefined };
    const found = yield* keyOf(shell, variable, yield* expandNow(shell, subscript));
    this.marks = mergeMarks(this.marks, found.marks);
    if (found.key === undefined) shell.complain(`${name}: bad array subscript`);
    return { name, key: found.key ?? -1 };
  }

  private *load({ name, key }: Place): Steps<bigint> {
    const { shell } = this;
    if (!this.live) return 0n;
    const variable = lookUp(shell, name);
    const { text, marks } = elementOf(variable, key);
    if (text === undefined && !variable?.elements && shell.scope.isBash && shell.scope.options.has("nounset"))
      throw new ShellError(`${quote(name)} is not set`, "shell");
    this.marks = mergeMarks(this.marks, marks);
    const inner = yield* calculate(shell, { text: text || "0" });
    this.marks = mergeMarks(this.marks, inner.marks);
    return inner.value;
  }

  private *store({ name, key }: Place, value: bigint): Steps<bigint> {
    if (!this.live || key === -1) return value;
    const stored = { text: String(value), marks: this.marks };
    if (key === undefined) yield assign(this.shell, { name }, stored);
    else yield* assignElement(this.shell, name, key, stored, false, this.marks);
    return value;
  }

  private apply(operator: string, a: bigint, b: bigint): bigint {
    if (b < 0n && operator === "**") throw new ShellError("a negative exponent");
    if (b === 0n && (operator === "/" || operator === "%")) {
      if (this.live) throw new ShellError("division by zero");
      return 0n;
    }
    if (operator === "**") this.shell.budget.step(0.5);
    return BigInt.asIntN(64, BigInt(BINARY.get(operator)?.apply(a, b) ?? 0n));
  }

  private number(token: string): bigint {
    if (DECIMAL.test(token)) return BigInt(token);
    const [, given, prefix = "", digits = ""] = /^(?=\d)(?:([1-9]\d?)#(?=.)|(0[xX]?))?([\w@]*)$/.exec(token) ?? [];
    const base = given ? Number(given) : prefix.length === 2 ? 16 : prefix ? 8 : 10;
    if (base < 2 || base > 64 || prefix + digits === "") throw this.invalid();
    let value = 0n;
    this.shell.budget.step(digits.length / 32);
    for (const character of base > 36 ? digits : digits.toLowerCase()) {
      const digit = DIGITS.indexOf(character);
      if (digit >= base) throw this.invalid();
      value = BigInt.asIntN(64, value * BigInt(base) + BigInt(digit));
    }
    return value;
  }

  private *onlyIf(condition: boolean, reading: Steps<bigint>): Steps<bigint> {
    const { live } = this;
    this.live &&= condition;
    const value = yield* reading;
    this.live = live;
    return value;
  }

  private descend(): void {
    this.shell.wordDepth += LEVEL;
    this.shell.budget.check("nesting", this.shell.wordDepth);
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.end;
    const found = pattern.exec(this.text);
    if (found) this.end = pattern.lastIndex;
    return found;
  }

  private next(): void {
    this.token = this.match(TOKEN)?.[1] ?? "";
    if (this.token.length === 1 && !OPERATORS_AND_OPERANDS.test(this.token)) throw this.invalid();
  }

  private accept(token: string): boolean {
    if (this.token !== token) return false;
    this.next();
    return true;
  }

  private invalid(): ShellError {
    // Other versions of bash, and ksh and zsh, run the substitution in more places than a subscript.
    if (/\$\(|`/.test(this.text)) this.shell.journal.record(remark("unresolved", "in-arithmetic"));
    return new ShellError(`bad arithmetic in ${quote(this.text)}`);
  }
}

function isName(token: string): boolean {
  const code = token.charCodeAt(0);
  return code === 0x5f || ((code | 32) >= 0x61 && (code | 32) <= 0x7a);
}

/** Gives -1 if there is none. */
function closingBracket(text: ByteString, start: number): number {
  let quoteMark = "";
  for (let at = start, open = 1; at < text.length; at++) {
    const character = text[at];
    if (character === "\\" && quoteMark !== "'") at++;
    else if (quoteMark) quoteMark = character === quoteMark ? "" : quoteMark;
    else if (character === "'" || character === '"') quoteMark = character;
    else if (character === "[") open++;
    else if (character === "]" && --open === 0) return at;
  }
  return -1;
}

function power(base: bigint, exponent: bigint): bigint {
  let result = 1n;
  for (let square = base, rest = exponent; rest > 0n; rest >>= 1n, square = BigInt.asIntN(64, square * square))
    if (rest & 1n) result = BigInt.asIntN(64, result * square);
  return result;
}
