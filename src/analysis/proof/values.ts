import type { ByteString } from "../../core/bytes.js";
import { PROCESS_ID, PROGRAM_FOLDERS, WORK } from "../../sandbox/host.js";
import { isWild, WILDCARD } from "../../sandbox/wildcard.js";
import type { Command, Word, WordPart } from "../../sh/syntax/tree.js";

/** Thrown where the proof cannot go on. Not an `Error`, since no stack is wanted. */
export class Doubt {}

/** All the texts that something may be. A wildcard stands for any. */
export type Texts = readonly ByteString[];

const MOST_TEXTS = 64;
export const ANY: Texts = [WILDCARD];
/** It may hold anything, even a subscript that would make a test run a command. */
export const MEMBER_TEXT: Texts = [`${WILDCARD}[$`];
const EMPTY: Texts = [""];
const BLANKS = " \t\n";
/** The positional parameters, with a NUL between them. */
export const ARGS = "@";

/** The working folder. The name of a folder's path holds `SURE` where that folder is sure to be there. */
export const FOLDER = ".";
export const SURE: Texts = ["folder"];

type Reading = readonly [name: string, texts: Texts | undefined];

/** The lists of fields that a word may give, for as long as the variables that it read stay as they were. */
interface Expansion {
  readonly options: readonly Texts[];
  readonly reads: readonly Reading[];
}

export function must(holds: unknown): asserts holds {
  if (!holds) throw new Doubt();
}

/** A subscript in a test may run a command. */
export function mayHoldCommand(text: ByteString): boolean {
  return /\[.*[$`]/s.test(text);
}

function union(a: Texts, b: Texts): Texts {
  if (a === b || b.every((text) => a.includes(text) || (a.includes(WILDCARD) && !mayHoldCommand(text)))) return a;
  const all = [...new Set([...a, ...b])];
  return all.length <= MOST_TEXTS ? all : all.some(mayHoldCommand) ? MEMBER_TEXT : ANY;
}

/** What each variable may hold. Unlike the analysis, it does not know which values go together. */
export class Values {
  /** Rises whenever a variable may hold more than before. */
  changes = 0;
  /** While it is set, an assignment adds to what a variable may hold, since a round or a call may end anywhere. */
  isAdding = false;
  private readonly now = new Map<string, Texts>([
    ["IFS", [BLANKS]],
    ["PATH", [PROGRAM_FOLDERS[0] as ByteString]],
    ["$", [String(PROCESS_ID)]],
    ["?", ["0"]],
    [FOLDER, [WORK]],
  ]);
  /** Once there is a trap, all that each variable has held since. */
  private ever: Map<string, Texts> | undefined;
  private readonly grown = new Set<string>();
  /** What the assignments of the innermost `apart` replaced. Most make none, so it is made only when needed. */
  private log: Map<string, Texts | undefined> | undefined;
  /** An archive repeats a few words for each member, and the parser gives one object for each such word. */
  private readonly known = new WeakMap<Word, Expansion>();
  /** What the word under way has read so far. Absent if it holds a command, which must be proved each time. */
  private reads: Reading[] | undefined;

  /** `prove` is called with each command within a word, and gives what it may print. */
  constructor(private readonly prove: (body: Command) => Texts) {}

  /** The one text that a variable holds, if there is just one. */
  only(name: string): ByteString | undefined {
    const [text, other] = this.now.get(name) ?? [];
    return other === undefined ? text : undefined;
  }

  all(name: string): Texts {
    return this.now.get(name) ?? ANY;
  }

  set(name: string, texts: Texts, replaces = !this.isAdding): void {
    const old = this.now.get(name);
    let value = replaces ? texts : union(old ?? ANY, texts);
    if (value === old) return;
    // A value that keeps growing in a loop, as a list does, may become anything.
    if (!replaces && this.grown.has(name)) value = ANY;
    if (!replaces && this.isAdding) this.grown.add(name);
    this.log ??= new Map();
    if (!this.log.has(name)) this.log.set(name, old);
    this.ever?.set(name, union(this.ever.get(name) ?? old ?? ANY, value));
    this.now.set(name, value);
    if (!replaces) this.changes++;
  }

  adding(body: () => void): void {
    const { isAdding } = this;
    this.isAdding = true;
    body();
    this.isAdding = isAdding;
    if (!isAdding) this.grown.clear();
  }

  /** Runs something and takes its assignments back. Gives what they were. */
  apart(body: () => void): ReadonlyMap<string, Texts> | undefined {
    const outer = this.log;
    this.log = undefined;
    body();
    const log = this.log as typeof outer;
    this.log = outer;
    if (!log) return undefined;
    const changed = new Map<string, Texts>();
    for (const [name, old] of log) {
      changed.set(name, this.now.get(name) ?? ANY);
      if (old) this.now.set(name, old);
      else this.now.delete(name);
    }
    return changed;
  }

  /** Goes on from whichever of some branches ran. Each is what `apart` gave. */
  join(branches: readonly (ReadonlyMap<string, Texts> | undefined)[]): void {
    if (branches.every((branch) => !branch)) return;
    for (const name of new Set(branches.flatMap((branch) => [...(branch?.keys() ?? [])]))) {
      const old = this.now.get(name) ?? ANY;
      this.set(name, branches.map((branch) => branch?.get(name) ?? old).reduce(union), true);
    }
  }

  /** Call where a variable is known not to hold this text. */
  exclude(name: string, text: ByteString): void {
    const others = this.now.get(name)?.filter((each) => each !== text);
    if (others?.length && !this.isAdding) this.set(name, others);
  }

  rememberAll(): void {
    this.ever ??= new Map();
  }

  /** Lets each variable hold whatever it has held since the first trap was set. */
  recallAll(): void {
    for (const [name, texts] of this.ever ?? []) this.now.set(name, texts);
  }

  forgetVariables(): void {
    for (const name of this.now.keys()) if (/^(?!IFS$|PATH$)\w+$/.test(name)) this.now.delete(name);
  }

  /** What a word may be where it is not split. */
  texts({ plain, parts }: Word): Texts {
    if (plain !== undefined) return [plain];
    return parts.reduce<Texts>((all, part) => product(all, this.textsOf(part)), EMPTY);
  }

  /** The lists of fields that some words may give. A pattern stays as it is written. */
  fields(words: readonly Word[]): Texts[] {
    let lists: ByteString[][] = [[]];
    for (const word of words) {
      if (word.plain !== undefined) {
        for (const list of lists) list.push(word.plain);
        continue;
      }
      const options = this.optionsOf(word);
      must(lists.length * options.length <= MOST_TEXTS);
      const longer: ByteString[][] = [];
      for (const list of lists) for (const fields of options) longer.push(list.concat(fields));
      lists = longer;
    }
    return lists;
  }

  /** The lists of fields that one word may give. */
  optionsOf(word: Word): readonly Texts[] {
    const known = this.known.get(word);
    if (known?.reads.every(([name, texts]) => this.now.get(name) === texts)) return known.options;
    must(!word.hasBraces && !word.assignment);
    if (isAllArguments(word)) return this.all(ARGS).flatMap(listsOfArguments);
    const reads: Reading[] = [];
    this.reads = reads;
    const isQuoted = word.parts.some((part) => part.kind === "text" || ("quoted" in part && part.quoted));
    const split = word.parts.reduce((all, part) => product(all, this.splitTextsOf(part)), EMPTY);
    const options = split.map((text) => (text === "" && isQuoted ? EMPTY : fieldsIn(text)));
    if (this.reads === reads) this.known.set(word, { options, reads });
    this.reads = undefined;
    return options;
  }

  private read(name: string): Texts | undefined {
    const texts = this.now.get(name);
    this.reads?.push([name, texts]);
    return texts;
  }

  /** As `textsOf`, with a NUL where a field ends. */
  private splitTextsOf(part: WordPart): Texts {
    const texts = this.textsOf(part);
    if (part.kind === "text" || ("quoted" in part && part.quoted)) return texts;
    for (const separators of this.read("IFS") ?? ANY) {
      if (separators === BLANKS) continue;
      must(separators.startsWith(BLANKS) && !isWild(separators));
      for (const other of separators.replace(/[ \t\n]/g, "")) must(!texts.some((text) => text.includes(other)));
    }
    return texts.map((text) => text.replace(/[ \t\n]+/g, "\0"));
  }

  private textsOf(part: WordPart): Texts {
    if (part.kind === "text") return [part.text];
    if (part.kind === "command") {
      this.reads = undefined;
      return this.prove(part.body);
    }
    must(part.kind === "parameter" && !part.bashText && !part.prefix && !part.subscript);
    const { name, operator, operand } = part;
    const held = /^[1-9]$/.test(name)
      ? this.read(ARGS)?.map((args) => (isWild(args) ? WILDCARD : fieldAt(args, Number(name))))
      : name === ARGS
        ? undefined
        : this.read(name);
    if (operator === undefined) return held ?? ANY;
    const fallback = operand ? this.texts(operand) : EMPTY;
    // A part of what may be anything may be anything.
    if (/^[#%]+$/.test(operator) && (held ?? ANY).every((text) => text === WILDCARD)) return ANY;
    must(/^:?-$/.test(operator));
    // What the user puts in the place of the script's own default is the user's doing.
    return held || name < "A" ? union(held ?? ANY, fallback) : fallback;
  }
}

function product(heads: Texts, tails: Texts): Texts {
  if (heads.length * tails.length > MOST_TEXTS) return ANY;
  if (heads === EMPTY) return tails;
  const all: ByteString[] = [];
  for (const head of heads) for (const tail of tails) all.push(head + tail);
  return all;
}

function isAllArguments({ parts }: Word): boolean {
  const part = parts[0];
  return parts.length === 1 && part?.kind === "parameter" && part.name === ARGS && part.quoted && part.isBare === true;
}

function listsOfArguments(args: ByteString): Texts[] {
  return args === "" ? [[], EMPTY] : [isWild(args) ? ANY : args.split("\0")];
}

function fieldsIn(text: ByteString): Texts {
  return text === "" || text.includes("\0") ? text.split("\0").filter(Boolean) : [text];
}

/** `number` counts from 1. */
function fieldAt(fields: ByteString, number: number): ByteString {
  let start = 0;
  for (let count = 1; count < number; count++) {
    start = fields.indexOf("\0", start) + 1;
    if (start === 0) return "";
  }
  const end = fields.indexOf("\0", start);
  return fields.slice(start, end < 0 ? undefined : end);
}
