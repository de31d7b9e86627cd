import { type ByteString, quote } from "../../core/bytes.js";
import { compileGlob } from "../../core/glob.js";
import { baseName } from "../../core/names.js";
import { HOST_DEPENDENT, type MarkedText } from "../../sandbox/marks.js";
import { type Call, Unsupported } from "../call.js";
import { declareOptions } from "../support/command-line/options.js";
import { substitute } from "../support/command-line/substitute.js";
import { parseMode } from "../support/files/modes.js";
import type { Visited } from "../support/files/visit.js";
import { lowerCase } from "../support/text/strings.js";

export type Test = (item: Visited) => boolean | Promise<boolean>;

export const WORDS = declareOptions({
  simulated: [
    ...["-o -or", "-a -and", "-not", "-true", "-false", "-name=", "-iname=", "-path= -wholename=", "-ipath=", "-type="],
    ...["-empty", "-size=", "-perm=", "-executable", "-maxdepth=", "-mindepth=", "-depth", "-prune", "-quit"],
    ...["-print", "-print0", "-exec", "-delete"],
  ],
  noEffect: { "-P": "Links are not followed by default.", "-xdev -mount": "There is only one file system." },
});
const TYPES: ReadonlyMap<string, string> = new Map(Object.entries({ f: "file", d: "directory", l: "symlink" }));
const UNITS: Readonly<Record<string, number>> = { "": 512, b: 512, c: 1, w: 2, k: 2 ** 10, M: 2 ** 20, G: 2 ** 30 };

export class Expression {
  deepest = Infinity;
  shallowest = 0;
  childrenFirst = false;
  changes = false;
  /** Set by `-prune`, for the item just tested. */
  pruned = false;
  quit = false;
  status = 0;
  /** Whether it has an action, so that nothing is printed by default. */
  private acts = false;
  /** The commands of `-exec ... +`, each with the number of its own words. */
  private readonly batches: [MarkedText[], number][] = [];

  constructor(
    private readonly call: Call,
    private at: number,
  ) {}

  parse(): Test {
    const test = this.at < this.call.args.length ? this.alternatives(0) : () => true;
    if (this.at < this.call.args.length) throw invalid();
    if (this.childrenFirst && this.call.args.includes("-prune")) throw new Unsupported("-prune with -depth");
    if (this.acts) return test;
    return async (item) => (await test(item)) && !this.quit && this.print(item, "\n");
  }

  async finish(): Promise<void> {
    for (const [words, own] of this.batches) {
      if (words.length > own && (await this.call.caller.spawn(words, this.call.streams)) !== 0) this.status = 1;
    }
  }

  private alternatives(depth: number): Test {
    const branches = [this.conjunction(depth)];
    while (this.accept("-o", "-or")) branches.push(this.conjunction(depth));
    return async (item) => {
      for (const branch of branches) if (await branch(item)) return true;
      return false;
    };
  }

  private conjunction(depth: number): Test {
    const terms = [this.term(depth)];
    while (![undefined, "-o", "-or", ")"].includes(this.call.args[this.at])) {
      this.accept("-a", "-and");
      terms.push(this.term(depth));
    }
    return async (item) => {
      for (const term of terms) if (this.quit || !(await term(item))) return false;
      return true;
    };
  }

  private term(depth: number): Test {
    this.call.budget.check("nesting", depth);
    if (this.accept("!", "-not")) {
      const negated = this.term(depth + 1);
      return async (item) => !(await negated(item));
    }
    if (!this.accept("(")) return this.primary(WORDS.lookUp(this.next()).key);
    const inner = this.alternatives(depth + 1);
    if (!this.accept(")")) throw invalid();
    return inner;
  }

  private primary(key: string): Test {
    switch (key) {
      case "name":
      case "iname":
      case "path":
      case "ipath":
        return this.nameTest(key);
      case "type": {
        const type = TYPES.get(this.next());
        if (!type) throw new Unsupported("that type of file");
        return ({ node }) => node.type === type;
      }
      case "empty":
        return ({ node }) =>
          node.type === "file" ? node.data.length === 0 : node.type === "directory" && node.entries.size === 0;
      case "size":
        return this.sizeTest(this.next());
      case "perm":
        return modeTest(this.next());
      case "executable":
        return ({ path }) => ((this.call.files.stat(path)?.mode ?? 0) & 0o100) !== 0;
      case "true":
      case "false":
        return () => key === "true";
      case "prune":
      case "quit":
        return () => (this[key === "prune" ? "pruned" : "quit"] = true);
      default:
        return this.setting(key) ? () => true : this.action(key);
    }
  }

  private setting(key: string): boolean {
    if (key === "maxdepth") this.deepest = this.count();
    else if (key === "mindepth") this.shallowest = this.count();
    else if (key === "depth") this.childrenFirst = true;
    else return key === "xdev";
    return true;
  }

  private nameTest(key: string): Test {
    const pattern = this.next();
    if (key[0] === "i" && pattern.includes("[")) throw new Unsupported(`brackets in -${key}`);
    const fold = (text: ByteString): ByteString => (key[0] === "i" ? lowerCase(text) : text);
    const matches = compileGlob(fold(pattern), this.call.budget);
    return ({ path }) => matches(fold(key.endsWith("path") ? path : baseName(path)));
  }

  private sizeTest(text: ByteString): Test {
    const [, sign, digits, unit = ""] = /^([-+]?)(\d{1,15})([bcwkMG]?)$/.exec(text) ?? [];
    if (!digits) throw new Unsupported(`the size ${quote(text)}`);
    return ({ node }) => {
      if (node.type === "directory") this.call.addMarks(HOST_DEPENDENT);
      const size = node.type === "file" ? node.data.length : node.type === "symlink" ? node.target.length : 4096;
      const order = Math.sign(Math.ceil(size / (UNITS[unit] as number)) - Number(digits));
      return order === (sign ? Number(`${sign}1`) : 0);
    };
  }

  private action(key: string): Test {
    const { call } = this;
    this.acts = true;
    if (key === "print" || key === "print0") return (item) => this.print(item, key === "print" ? "\n" : "\0");
    this.changes = true;
    if (key === "exec") return this.command();
    if (key !== "delete") throw invalid();
    this.childrenFirst = true;
    return ({ path, node }) => {
      const isFull = node.type === "directory" && node.entries.size > 0;
      if (path === ".") return true;
      if (isFull) this.status = call.fail(`cannot delete '${path}': Directory not empty`);
      else if (node.type === "directory") call.files.rmdir(path);
      else call.files.remove(path);
      return !isFull;
    };
  }

  private print({ path }: Visited, ending: string): boolean {
    this.call.print(path + ending);
    return true;
  }

  private command(): Test {
    const { call } = this;
    const start = this.at;
    while (!this.accept(";") && !(call.args[this.at - 1] === "{}" && this.accept("+"))) this.next();
    const gathers = call.args[this.at - 1] === "+";
    const words = call.words.slice(start, this.at - (gathers ? 2 : 1));
    if (words.length === 0 || (gathers && words.some(({ text }) => text.includes("{}")))) throw invalid();
    if (gathers) {
      this.batches.push([words, words.length]);
      return ({ path }) => words.push({ text: path, marks: call.marks }) > 0;
    }
    return async ({ path }) => {
      const command = words.map((word) => substitute(call, word, "{}", path));
      return (await call.caller.spawn(command, call.streams)) === 0;
    };
  }

  private accept(...words: ByteString[]): boolean {
    const word = this.call.args[this.at] ?? "";
    if (!words.includes(word)) return false;
    if (word[0] === "-") WORDS.lookUp(word);
    this.at++;
    return true;
  }

  private count(): number {
    const text = this.next();
    if (!/^\d{1,9}$/.test(text)) throw invalid();
    return Number(text);
  }

  private next(): ByteString {
    const word = this.call.args[this.at++];
    if (word === undefined) throw invalid();
    return word;
  }
}

function modeTest(text: ByteString): Test {
  const [, kind, spelled = ""] = /^([-/]?)(.*)$/s.exec(text) ?? [];
  const bits = /X|^\+\d|\d{5}/.test(spelled) ? undefined : parseMode(spelled, 0)?.({ mode: 0, type: "file" });
  if (bits === undefined) throw new Unsupported(`the mode ${quote(text)}`);
  if (kind === "/") return ({ node }) => bits === 0 || (node.mode & bits) !== 0;
  return ({ node }) => (kind ? node.mode & bits : node.mode) === bits;
}

function invalid(): Unsupported {
  return new Unsupported("an invalid expression");
}
