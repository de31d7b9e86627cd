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
const BLANKS = " \t\n";
/** The positional parameters, with a NUL after each. */
export const ARGS = "@";

/** The working folder. The name of a folder's path holds `SURE` where that folder is sure to be there. */
export const FOLDER = ".";
export const SURE: Texts = ["folder"];

export function must(holds: unknown): asserts holds {
  if (!holds) throw new Doubt();
}

function union(a: Texts, b: Texts): Texts {
  if (a === b || a.includes(WILDCARD) || b.every((text) => a.includes(text))) return a;
  const all = [...new Set([...a, ...b])];
  return all.length > MOST_TEXTS ? ANY : all;
}

/** What each variable may hold. Unlike the analysis, it does not know which values go together. */
export class Values {
  /** Rises whenever a variable may hold more than before. */
  changes = 0;
  /** While it is set, an assignment adds to what a variable may hold, since a round of a loop may end anywhere. */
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
  readonly grown = new Set<string>();
  private log: Map<string, Texts | undefined> | undefined;

  /** `prove` is called with each command within a word, and gives what it may print. */
  constructor(private readonly prove: (body: Command) => Texts) {}

  /** The one text that a variable holds, if there is just one. */
  only(name: string): ByteString | undefined {
    const [text, other] = this.now.get(name) ?? [];
    return other === undefined ? text : undefined;
  }

  set(name: string, texts: Texts, replaces = !this.isAdding): void {
    const old = this.now.get(name);
    let value = replaces ? texts : union(old ?? ANY, texts);
    if (value === old) return;
    // A value that keeps growing in a loop, as a list does, may become anything.
    if (!replaces && this.grown.has(name)) value = ANY;
    if (!replaces && this.isAdding) this.grown.add(name);
    if (this.log && !this.log.has(name)) this.log.set(name, old);
    this.ever?.set(name, union(this.ever.get(name) ?? old ?? ANY, value));
    this.now.set(name, value);
    if (!replaces) this.changes++;
  }

  /** Runs something and takes its assignments back. Gives what they were. */
  apart(body: () => void): ReadonlyMap<string, Texts> | undefined {
    const outer = this.log;
    const log = new Map<string, Texts | undefined>();
    this.log = log;
    body();
    this.log = outer;
    if (log.size === 0) return undefined;
    const changed = new Map([...log.keys()].map((name) => [name, this.now.get(name) ?? ANY]));
    for (const [name, old] of log) old ? this.now.set(name, old) : this.now.delete(name);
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

  rememberAll(): void {
    this.ever ??= new Map();
  }

  /** Lets each variable hold whatever it has held since the first trap was set. */
  recallAll(): void {
    for (const [name, texts] of this.ever ?? []) this.now.set(name, texts);
  }

  /** What a word may be where it is not split. */
  texts({ plain, parts }: Word): Texts {
    if (plain !== undefined) return [plain];
    return parts.reduce<Texts>((all, part) => product(all, this.textsOf(part)), [""]);
  }

  /** The lists of fields that some words may give. A pattern stays as it is written. */
  fields(words: readonly Word[]): (readonly ByteString[])[] {
    let lists: ByteString[][] = [[]];
    for (const word of words) {
      if (word.plain !== undefined) {
        for (const list of lists) list.push(word.plain);
        continue;
      }
      must(!word.hasBraces && !word.assignment);
      const isQuoted = word.parts.some((part) => part.kind === "text" || ("quoted" in part && part.quoted));
      const split = word.parts.reduce<Texts>((all, part) => product(all, this.splitTextsOf(part)), [""]);
      const options = split.map((text) => (text === "" && isQuoted ? [""] : text.split("\0").filter(Boolean)));
      must(lists.length * options.length <= MOST_TEXTS);
      lists = lists.flatMap((list) => options.map((fields) => [...list, ...fields]));
    }
    return lists;
  }

  /** As `textsOf`, with a NUL where a field ends. */
  private splitTextsOf(part: WordPart): Texts {
    const texts = this.textsOf(part);
    if (part.kind === "text" || ("quoted" in part && part.quoted)) return texts;
    const separators = this.now.get("IFS") ?? ANY;
    const others = separators.join("").replace(/[ \t\n]/g, "");
    must(separators.every((each) => each.startsWith(BLANKS) && !isWild(each)));
    must(others === "" || texts.every((text) => [...others].every((one) => !text.includes(one))));
    return texts.map((text) => text.replace(/[ \t\n]+/g, "\0"));
  }

  private textsOf(part: WordPart): Texts {
    if (part.kind === "text") return [part.text];
    if (part.kind === "command") return this.prove(part.body);
    must(part.kind === "parameter" && !part.bashText && !part.prefix && !part.subscript);
    const { name, operator, operand } = part;
    const held = /^[1-9]$/.test(name)
      ? this.now.get(ARGS)?.map((args) => (isWild(args) ? WILDCARD : (args.split("\0")[Number(name) - 1] ?? "")))
      : name === ARGS
        ? undefined
        : this.now.get(name);
    if (operator === undefined) return held ?? ANY;
    must(/^:?-$/.test(operator));
    const fallback = operand ? this.texts(operand) : [""];
    // What the user puts in the place of the script's own default is the user's doing.
    return held || name < "A" ? union(held ?? ANY, fallback) : fallback;
  }
}

function product(heads: Texts, tails: Texts): Texts {
  if (heads.length * tails.length > MOST_TEXTS) return ANY;
  return heads.flatMap((head) => tails.map((tail) => head + tail));
}
