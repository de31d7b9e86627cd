import { invalid, type Tokens } from "./tokens.js";
import { type Expression, isPlace, type Place } from "./tree.js";

/** The operators that group to the left, loosest first. " " is concatenation. */
const LEVELS: readonly (readonly string[])[] = [
  ["||"],
  ["&&"],
  ["in"],
  ["~", "!~"],
  ["<", "<=", "==", "!=", ">=", ">"],
  [" "],
  ["+", "-"],
  ["*", "/", "%"],
];
const ASSIGNMENTS = ["=", "+=", "-=", "*=", "/=", "%=", "^="];

export class ExpressionParser {
  /** In the arguments of `print`, ">" starts a redirection unless it is within brackets. */
  private printing = false;

  constructor(private readonly tokens: Tokens) {}

  expression(): Expression {
    const { tokens } = this;
    return tokens.nested(() => {
      const test = this.binary(0);
      if (!tokens.accept("?")) return test;
      const yes = this.expression();
      tokens.expect(":");
      return { type: "choice", test, yes, no: this.expression() };
    });
  }

  printArguments(): readonly Expression[] {
    const items = this.list(true);
    return items.length === 1 && items[0]?.type === "list" ? items[0].items : items;
  }

  /** The file of a redirection: a concatenation, but no comparison. */
  target(): Expression {
    return this.binary(LEVELS.findIndex(([operator]) => operator === " "));
  }

  /** Reads the rest of a list whose opening bracket has been taken. */
  listUntil(close: string): Expression[] {
    const items = this.tokens.sees(close) ? [] : this.list(false);
    this.tokens.expect(close);
    return items;
  }

  private list(printing: boolean): Expression[] {
    const outer = this.printing;
    this.printing = printing;
    const items = [this.expression()];
    while (this.tokens.accept(",")) {
      this.tokens.skip("\n");
      items.push(this.expression());
    }
    this.printing = outer;
    return items;
  }

  private binary(level: number): Expression {
    const operators = LEVELS[level];
    if (!operators) return this.unary();
    let left = this.binary(level + 1);
    for (let operator = this.operator(operators); operator; operator = this.operator(operators)) {
      if (operator === "&&" || operator === "||") this.tokens.skip("\n");
      left =
        operator === "in"
          ? { type: "in", subscripts: left.type === "list" ? left.items : [left], name: this.tokens.name() }
          : { type: "binary", operator, left, right: this.binary(level + 1) };
    }
    return left;
  }

  private operator(operators: readonly string[]): string | undefined {
    const { tokens } = this;
    if (operators[0] !== " ") return this.printing && tokens.sees(">") ? undefined : tokens.accept(...operators);
    const { kind } = tokens.peek();
    return (kind !== "symbol" && kind !== "end") || tokens.sees("$", "(", "!", "++", "--") ? " " : undefined;
  }

  private unary(): Expression {
    const { tokens } = this;
    const operator = tokens.accept("!", "-", "+");
    if (operator) return { type: "unary", operator, operand: tokens.nested(() => this.unary()) };
    const left = this.operand();
    if (!tokens.accept("^")) return left;
    return { type: "binary", operator: "^", left, right: tokens.nested(() => this.unary()) };
  }

  /** A primary, with the increment or assignment that may follow a place. */
  private operand(): Expression {
    const place = this.primary();
    if (!isPlace(place)) return place;
    const operator = this.tokens.accept("++", "--", ...ASSIGNMENTS);
    if (!operator) return place;
    if (!operator.endsWith("=")) return { type: "increment", place, by: operator === "++" ? 1 : -1, prefix: false };
    this.tokens.skip("\n");
    return { type: "assign", operator: operator.slice(0, -1), place, value: this.expression() };
  }

  private primary(): Expression {
    const { tokens } = this;
    const { kind, text } = tokens.next();
    switch (kind) {
      case "number":
      case "string":
        return { type: "constant", value: kind === "number" ? Number(text) : text };
      case "regex":
        return { type: "regex", source: text };
      case "builtin":
      case "call":
        return { type: kind, name: text, args: tokens.accept("(") ? this.listUntil(")") : [] };
      case "name":
        if (tokens.accept("[")) return { type: "element", name: text, subscripts: this.listUntil("]") };
        return { type: "variable", name: text };
      default:
        return tokens.nested(() => this.afterSymbol(text));
    }
  }

  private afterSymbol(symbol: string): Expression {
    const { tokens } = this;
    if (symbol === "(") return { type: "list", items: this.listUntil(")") };
    if (symbol === "$") return { type: "field", index: this.primary() };
    if (symbol === "++" || symbol === "--") {
      return { type: "increment", place: this.place(), by: symbol === "++" ? 1 : -1, prefix: true };
    }
    if (symbol !== "getline") throw invalid();
    const place = tokens.peek().kind === "name" || tokens.sees("$") ? this.place() : undefined;
    return { type: "getline", place, file: tokens.accept("<") ? this.primary() : undefined };
  }

  private place(): Place {
    const place = this.primary();
    if (!isPlace(place)) throw invalid();
    return place;
  }
}
