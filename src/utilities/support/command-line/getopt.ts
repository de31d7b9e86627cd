import { type ByteString, quote } from "../../../core/bytes.js";
import { Unsupported } from "../../call.js";

// The one parser of options, for the simulated programs and for the audit's table of programs.

/** One way to write an option. All the spellings of an option have one key. */
export interface Spelling {
  readonly key: string;
  readonly spelling: string;
  readonly value: "none" | "required" | "attached";
}

export interface Syntax {
  /** Ends the options at the first operand, as POSIX does. By default they may follow it, as with GNU. */
  readonly stopAtOperand?: boolean;
  /** A long option may be cut to a prefix that no other has, as with getopt_long. */
  readonly abbreviates?: boolean;
  /** The real program's long options that are not declared. A prefix that one of them has is refused. */
  readonly undeclared?: string;
  /** `-name` is one option and no cluster of letters, as with openssl. */
  readonly wholeWords?: boolean;
}

/** Thrown for an option that is not declared, or that lacks its value. */
export class BadOption extends Unsupported {
  constructor(
    readonly option: ByteString,
    readonly lacksValue = false,
  ) {
    super(`the option ${quote(option)}${lacksValue ? " without a value" : ""}`);
  }
}

/** A form that ends in `=` takes a value, and one that ends in `=?` may have a value attached. */
export function readSpelling(form: string): Omit<Spelling, "key"> {
  const value = form.endsWith("=?") ? "attached" : form.endsWith("=") ? "required" : "none";
  return { spelling: form.slice(0, value === "none" ? undefined : form.lastIndexOf("=")), value };
}

/** A hostile word could repeat its flags by the million. */
const LONGEST_CLUSTER = 64;

export abstract class OptionParser<Option extends Spelling> {
  private bySpelling: Map<string, Option> | undefined;
  private hasPlusForms = false;

  constructor(private readonly syntax: Syntax) {}

  /** Of two that are spelt alike, the later counts. */
  protected abstract spellings(): Option[];

  /** By spelling. Built on first use, since a small archive uses few of the tables that it loads. */
  get declared(): ReadonlyMap<string, Option> {
    if (this.bySpelling) return this.bySpelling;
    this.bySpelling = new Map();
    for (const option of this.spellings()) {
      this.bySpelling.set(option.spelling, option);
      this.hasPlusForms ||= option.spelling[0] === "+";
    }
    return this.bySpelling;
  }

  /** For a program with a grammar of its own, such as `find`: call it for each word that stands as an option. */
  lookUp(spelling: ByteString): Option {
    const option = this.declared.get(spelling) ?? this.completed(spelling);
    if (!option) throw new BadOption(spelling);
    return option;
  }

  /** Reads the arguments as getopt does. Throws `BadOption`, or with `onBad` reports it and goes on to the next word. */
  parse(args: readonly ByteString[], onBad?: (fault: BadOption) => void): Options {
    const options = new Options();
    let ended = false;
    for (let index = 0; index < args.length; index++) {
      const arg = args[index] as ByteString;
      if (ended || !this.looksLikeOption(arg)) {
        options.operands.push(arg);
        options.operandIndexes.push(index);
        ended ||= this.syntax.stopAtOperand === true;
      } else if (arg === "--") ended = true;
      else {
        try {
          const isWhole = arg.startsWith("--") || this.syntax.wholeWords;
          index = isWhole ? this.parseLong(args, index, options) : this.parseLetters(args, index, options);
        } catch (fault) {
          if (!(onBad && fault instanceof BadOption)) throw fault;
          onBad(fault);
        }
      }
    }
    return options;
  }

  private completed(prefix: ByteString): Option | undefined {
    if (!this.syntax.abbreviates || !/^--./.test(prefix)) return undefined;
    if (this.syntax.undeclared?.split(/\s+/).some((other) => other.startsWith(prefix))) return undefined;
    const [first, ...others] = [...this.declared.values()].filter(({ spelling }) => spelling.startsWith(prefix));
    return others.every(({ key, value }) => key === first?.key && value === first.value) ? first : undefined;
  }

  private looksLikeOption(arg: ByteString): boolean {
    return arg.length > 1 && (arg[0] === "-" || (arg[0] === "+" && this.declared.size > 0 && this.hasPlusForms));
  }

  /** Gives the index of the last argument used. */
  private parseLong(args: readonly ByteString[], index: number, options: Options): number {
    const arg = args[index] as ByteString;
    const equals = arg.indexOf("=");
    const option = this.lookUp(equals < 0 ? arg : arg.slice(0, equals));
    if (equals >= 0 && option.value === "none") throw new BadOption(arg);
    if (equals < 0 && option.value === "required") return takeValue(option, args, index + 1, options);
    options.add(option.key, equals < 0 ? "" : arg.slice(equals + 1), index);
    return index;
  }

  private parseLetters(args: readonly ByteString[], index: number, options: Options): number {
    const arg = args[index] as ByteString;
    for (let at = 1; at < arg.length; at++) {
      const option = this.lookUp(`${arg[0]}${arg[at]}`);
      if (option.value === "required" && at === arg.length - 1) return takeValue(option, args, index + 1, options);
      if (option.value !== "none") {
        options.add(option.key, arg.slice(at + 1), index);
        break;
      }
      if (at === LONGEST_CLUSTER) throw new BadOption(arg);
      options.add(option.key, "", index);
    }
    return index;
  }
}

function takeValue(option: Spelling, args: readonly ByteString[], index: number, options: Options): number {
  const value = args[index];
  if (value === undefined) throw new BadOption(option.spelling, true);
  options.add(option.key, value, index);
  return index;
}

export interface GivenOption {
  readonly key: string;
  /** Empty for an option that takes none. */
  readonly value: ByteString;
  /** The argument that holds the value, for its marks. */
  readonly index: number;
}

export class Options {
  /** In the order of the command line. */
  readonly given: GivenOption[] = [];
  readonly operands: ByteString[] = [];
  /** Where each operand stood among the arguments, for its marks. */
  readonly operandIndexes: number[] = [];
  private readonly latest = new Map<string, ByteString>();

  add(key: string, value: ByteString, index = -1): void {
    this.given.push({ key, value, index });
    this.latest.set(key, value);
  }

  /** Whether any of these was given. */
  has(...keys: string[]): boolean {
    return keys.some((key) => this.latest.has(key));
  }

  /** Of options that overrule each other, the key of the one given last. */
  last(...keys: string[]): string | undefined {
    return this.given.findLast(({ key }) => keys.includes(key))?.key;
  }

  /** The last value given. */
  value(key: string): ByteString | undefined {
    return this.latest.get(key);
  }

  values(key: string): ByteString[] {
    return this.given.filter((option) => option.key === key).map(({ value }) => value);
  }

  /** The last value, as a whole number. */
  count(key: string): number | undefined {
    const text = this.latest.get(key);
    if (text === undefined || /^\d{1,15}$/.test(text)) return text === undefined ? undefined : Number(text);
    throw new Unsupported(`the count ${quote(text)}`);
  }

  /** The operands, or standard input if there are none. */
  get inputs(): ByteString[] {
    return this.operands.length > 0 ? this.operands : ["-"];
  }
}
