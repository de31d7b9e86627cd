import { type ByteString, quote } from "../../core/bytes.js";
import { Unsupported } from "../call.js";
import type { Regex } from "../support/regex/regex.js";
import { type Context, callBuiltin, RECORD, type Reference } from "./builtins.js";
import type { InputOutput } from "./io.js";
import type { Cell, Memory, Table } from "./memory.js";
import { invalid } from "./tokens.js";
import type { Expression, Loop, Place, Print, Program, Rule, Statement } from "./tree.js";
import { UNSET, type Value } from "./values.js";

/** Why a statement ended before its last part. */
type Jump = "next" | "break" | "continue" | "return" | undefined;

/** Thrown by `exit`, which may come in the middle of an expression that called a function. */
const EXIT = Symbol("exit");
const NODE_COST = 0.03;
/** A level of the nesting limit allows this many levels of the tree, as a long sum is deep but ordinary. */
const NODES_PER_LEVEL = 10;

const ARITHMETIC: Readonly<Record<string, (left: number, right: number) => number>> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => left / right,
  "%": (left, right) => left % right,
  "^": (left, right) => left ** right,
};

export class Interpreter implements Context {
  private status = 0;
  private depth = 0;
  private returned: Value = UNSET;
  private readonly openRanges = new Set<Rule>();

  constructor(
    private readonly program: Program,
    readonly memory: Memory,
    readonly io: InputOutput,
  ) {}

  /** Gives the exit status. */
  run(): number {
    const { begin, rules, end } = this.program;
    this.untilExit(() => {
      this.execute({ type: "block", body: begin });
      if (rules.length + end.length > 0) this.readRecords();
    });
    this.untilExit(() => this.execute({ type: "block", body: end }));
    return this.status;
  }

  evaluate(expression: Expression): Value {
    this.enter();
    const value = this.compute(expression);
    this.depth--;
    return value;
  }

  pattern(expression: Expression): Regex {
    return this.memory.regex(expression.type === "regex" ? expression.source : this.text(expression));
  }

  reference(place: Place): Reference {
    const { memory } = this;
    if (place.type === "variable")
      return { get: () => memory.get(place.name), set: (value) => memory.set(place.name, value) };
    if (place.type === "field") {
      const index = memory.index(this.evaluate(place.index));
      return { get: () => memory.field(index), set: (value) => memory.setField(index, value) };
    }
    const table = memory.table(place.name);
    const key = this.key(table, place.subscripts);
    if (!table.has(key)) memory.store(table, key, UNSET);
    return { get: () => table.get(key) ?? UNSET, set: (value) => memory.store(table, key, value) };
  }

  private untilExit(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (error !== EXIT) throw error;
      this.depth = 0;
      this.memory.locals = new Map();
    }
  }

  private readRecords(): void {
    for (let text = this.io.nextRecord(); text !== undefined; text = this.io.nextRecord()) {
      this.memory.setField(0, { text });
      for (const rule of this.program.rules) if (this.selects(rule) && this.execute(rule.body)) break;
    }
  }

  private selects(rule: Rule): boolean {
    if (rule.from && !this.openRanges.has(rule) && !this.holds(rule.from)) return false;
    if (rule.to && this.holds(rule.to)) this.openRanges.delete(rule);
    else if (rule.to) this.openRanges.add(rule);
    return true;
  }

  private enter(): void {
    this.memory.budget.step(NODE_COST);
    this.memory.budget.check("nesting", ++this.depth / NODES_PER_LEVEL);
  }

  private execute(statement: Statement | undefined): Jump {
    this.enter();
    const jump = statement && this.perform(statement);
    this.depth--;
    return jump;
  }

  private perform(statement: Statement): Jump {
    switch (statement.type) {
      case "block":
        for (const part of statement.body) {
          const jump = this.execute(part);
          if (jump) return jump;
        }
        return undefined;
      case "expression":
        return void this.evaluate(statement.expression);
      case "print":
      case "printf":
        return void this.print(statement);
      case "if":
        return this.execute(this.holds(statement.test) ? statement.yes : statement.no);
      case "loop":
        return this.repeat(this.rounds(statement), statement.body);
      case "each":
        return this.repeat(this.keys(statement.variable, this.memory.table(statement.name)), statement.body);
      case "delete": {
        const table = this.memory.table(statement.name);
        return void (statement.subscripts ? table.delete(this.key(table, statement.subscripts)) : table.clear());
      }
      case "exit":
        if (statement.value) this.status = this.number(statement.value) & 255;
        throw EXIT;
      case "return":
        this.returned = statement.value ? this.evaluate(statement.value) : UNSET;
        return "return";
      default:
        return statement.type;
    }
  }

  private repeat(rounds: Iterable<void>, body: Statement): Jump {
    for (const _ of rounds) {
      const jump = this.execute(body);
      if (jump === "break") break;
      if (jump && jump !== "continue") return jump;
    }
    return undefined;
  }

  private *rounds({ start, test, step, bodyFirst }: Loop): Generator<void> {
    if (bodyFirst) yield;
    for (this.execute(start); !test || this.holds(test); this.execute(step)) yield;
  }

  private *keys(variable: string, table: Table): Generator<void> {
    this.memory.budget.step(table.size / 64);
    this.memory.isDisputed ||= table.size > 1;
    for (const text of [...table.keys()]) yield this.memory.set(variable, { text });
  }

  private print({ type, args, file, append }: Print): void {
    const { memory } = this;
    const items = (args.length > 0 ? args : [RECORD]).map((arg) => this.evaluate(arg));
    const text =
      type === "printf"
        ? memory.values.format(memory.values.text(items[0] ?? UNSET), items.slice(1))
        : memory.joinAll(items, memory.text("OFS"), memory.text("OFMT")) + memory.text("ORS");
    memory.budget.step(NODE_COST * 2);
    this.io.output(file ? this.text(file) : "/dev/stdout", append).write(text);
  }

  private compute(expression: Expression): Value {
    switch (expression.type) {
      case "constant":
        return expression.value;
      case "variable":
        return this.memory.get(expression.name);
      case "element":
      case "field":
        return this.reference(expression).get();
      case "regex":
        return Number(this.pattern(expression).test(this.text(RECORD)));
      case "list":
        if (expression.items.length !== 1) throw invalid();
        return this.evaluate(expression.items[0] as Expression);
      case "unary":
        if (expression.operator === "!") return Number(!this.holds(expression.operand));
        return this.number(expression.operand) * (expression.operator === "-" ? -1 : 1);
      case "binary":
        return this.binary(expression.left, expression.operator, expression.right);
      case "choice":
        return this.evaluate(this.holds(expression.test) ? expression.yes : expression.no);
      case "assign":
        return this.assign(expression.place, expression.operator, this.evaluate(expression.value));
      case "increment":
        return (this.assign(expression.place, "+", expression.by) as number) - (expression.prefix ? 0 : expression.by);
      case "in": {
        const table = this.memory.table(expression.name);
        return Number(table.has(this.key(table, expression.subscripts)));
      }
      case "builtin":
        this.memory.budget.step(NODE_COST * 2);
        return callBuiltin(this, expression.name, expression.args);
      case "call":
        return this.call(expression.name, expression.args);
      case "getline":
        return this.getline(expression.place, expression.file);
    }
  }

  private binary(left: Expression, operator: string, right: Expression): Value {
    const { values } = this.memory;
    if (operator === "&&") return Number(this.holds(left) && this.holds(right));
    if (operator === "||") return Number(this.holds(left) || this.holds(right));
    const first = this.evaluate(left);
    if (operator.endsWith("~")) return Number(this.pattern(right).test(values.text(first)) === (operator === "~"));
    const second = this.evaluate(right);
    if (operator === " ") return values.join(first, second);
    if (ARITHMETIC[operator]) return this.calculate(first, operator, second);
    const order = values.compare(first, second);
    return Number(operator === "!=" ? order !== 0 : operator.includes("<=>"[order + 1] as string));
  }

  private calculate(left: Value, operator: string, right: Value): number {
    const { values } = this.memory;
    const second = values.number(right);
    if (second === 0 && (operator === "/" || operator === "%")) throw new Unsupported("a division by zero");
    return ARITHMETIC[operator]?.(values.number(left), second) as number;
  }

  private assign(place: Place, operator: string, operand: Value): Value {
    const reference = this.reference(place);
    const value = operator ? this.calculate(reference.get(), operator, operand) : operand;
    reference.set(value);
    return value;
  }

  private call(name: string, args: readonly Expression[]): Value {
    const { memory } = this;
    const called = this.program.functions.get(name);
    if (!called) throw new Unsupported(`the function ${quote(name)}`);
    memory.budget.step(NODE_COST * (4 + called.parameters.length));
    const outer = memory.locals;
    memory.locals = new Map(called.parameters.map((parameter, index) => [parameter, this.argument(args[index])]));
    const jump = this.execute(called.body);
    memory.locals = outer;
    if (jump === "next") throw new Unsupported("next in a function");
    return jump === "return" ? this.returned : UNSET;
  }

  private argument(arg: Expression | undefined): Cell {
    const given = arg?.type === "variable" ? this.memory.cell(arg.name) : undefined;
    return { value: arg ? this.evaluate(arg) : UNSET, passed: given?.passed ?? given };
  }

  private getline(place: Place | undefined, file: Expression | undefined): number {
    const text = file ? this.io.readFrom(this.text(file)) : this.io.nextRecord();
    if (typeof text !== "string") return text === null ? -1 : 0;
    this.reference(place ?? RECORD).set({ text });
    return 1;
  }

  private key(table: Table, subscripts: readonly Expression[]): ByteString {
    const { memory } = this;
    const items = subscripts.map((subscript) => this.evaluate(subscript));
    return memory.key(table, memory.joinAll(items, memory.text("SUBSEP")));
  }

  private holds(expression: Expression): boolean {
    return this.memory.values.truth(this.evaluate(expression));
  }

  private text(expression: Expression): ByteString {
    return this.memory.values.text(this.evaluate(expression));
  }

  private number(expression: Expression): number {
    return this.memory.values.number(this.evaluate(expression));
  }
}
