import { type ByteString, quote, toByteString } from "../../core/bytes.js";
import type { Content } from "../../core/content.js";
import type { Budget } from "../../core/limits.js";
import { textAt } from "../entries.js";

/** More than any real path, set of attributes or map of holes needs. */
const LONGEST = 2 ** 24;
/** bsdtar gives up at a longer header. */
const LONGEST_FOR_ALL = 2 ** 20;

/** The keys that decide what is made, and not only who owns it or when it was changed. */
const DECISIVE = /^(?:path|linkpath|size|GNU\.sparse\..*)$/;
/** Only bsdtar and star obey these. */
const FOREIGN = /^(?:SCHILY\.realsize|SUN\.holesdata)$/;
const NUMERIC = /^(?:size|GNU\.sparse\.(?!name$).*)$/;

type Records = Map<string, ByteString>;

/** What GNU and pax headers say about the entry that follows them, under its pax names. */
export class Extensions {
  /** The first thing in these headers that GNU tar and bsdtar read differently. */
  ambiguity: string | undefined;
  hasSeenPax = false;
  /** The flags of the headers for the next entry. */
  private flags = "";
  private global: Records = new Map();
  private decisiveGlobals: readonly string[] = [];
  private local: Records = new Map();
  private readonly longNames: Records = new Map();

  constructor(private readonly budget: Budget) {}

  static isHeader(flag: string): boolean {
    return "LKxXg".includes(flag);
  }

  /** As in GNU tar, a pax record wins over a long name in either order, and a header replaces the last of its kind. */
  get(key: string): ByteString | undefined {
    return this.local.get(key) || this.global.get(key) || this.longNames.get(key);
  }

  /** The keys of the next entry's own records, in their order. */
  keys(): string[] {
    return [...this.local.keys()];
  }

  /** Whether headers have been read whose entry has not. */
  get isPending(): boolean {
    return /[^g]/.test(this.flags);
  }

  /** Gives false if the header is damaged. */
  read(flag: string, content: Content): boolean {
    const bytes = content.read(0, LONGEST);
    this.budget.scan(bytes.length);
    const kind = flag.replace("X", "x");
    if (this.flags.includes(kind)) this.ambiguity ??= "two extended headers of one kind for one entry";
    else this.flags += kind;
    if (content.length > LONGEST_FOR_ALL) this.ambiguity ??= "an extended header of over 1 MB";
    if (flag === "L" || flag === "K") {
      if (bytes.indexOf(0) < 1) this.ambiguity ??= "a long name that is empty or has no end";
      this.longNames.set(flag === "L" ? "path" : "linkpath", textAt(bytes));
      return true;
    }
    const records: Records = new Map();
    if (flag === "g") this.global = records;
    else this.local = records;
    this.hasSeenPax = true;
    const isWhole = this.readRecords(bytes, records);
    if (flag === "g") this.decisiveGlobals = [...records.keys()].filter((key) => DECISIVE.test(key));
    return isWhole;
  }

  endEntry(): void {
    // In bsdtar the first header wins, and a sparse file's own name counts only if there is no long one.
    const hasOther = ([key, name]: [string, ByteString]): boolean =>
      (this.get(key) !== name && !/^g?x/.test(this.flags)) || this.local.has("GNU.sparse.name");
    if ([...this.longNames].some(hasOther)) this.ambiguity ??= "two names for one entry";
    // bsdtar ignores global records.
    if (!this.decisiveGlobals.every((key) => this.local.has(key)))
      this.ambiguity ??= "a name or a size in a global header";
    this.flags = "";
    this.local.clear();
    this.longNames.clear();
  }

  /** Each record is "LENGTH KEY=VALUE\n", where the length counts the whole record. */
  private readRecords(bytes: Buffer, records: Records): boolean {
    let [at, pieces] = [0, 0];
    while (at < bytes.length && bytes[at] !== 0) {
      this.budget.step(1 / 4);
      const length = Number.parseInt(toByteString(bytes, at, at + 10), 10);
      const match = length > 0 && /^\d+([ \t]+)([^=\0]+)=([^\0]*)/.exec(toByteString(bytes, at, at + length - 1));
      if (!match || bytes[at + length - 1] !== 0x0a) return false;
      const [text, blanks, key = "", value = ""] = match;
      const isOdd = value === "" || text.length < length - 1 || (NUMERIC.test(key) && !/^[\d,]+$/.test(value));
      if (blanks !== " " || FOREIGN.test(key) || (DECISIVE.test(key) && (isOdd || records.has(key))))
        this.ambiguity ??= `a pax record for ${quote(key)} in an unusual form`;
      // The oldest pax form of a sparse file repeats two keys, where the next has one list.
      if (key === "GNU.sparse.offset" || key === "GNU.sparse.numbytes") {
        const list = records.get("GNU.sparse.map");
        if ((key === "GNU.sparse.offset") !== (pieces++ % 2 === 0) || value.includes(","))
          this.ambiguity ??= "a sparse file whose map is out of order";
        records.set("GNU.sparse.map", list ? `${list},${value}` : value);
      } else records.set(key, value);
      at += length;
    }
    if (at < bytes.length) this.ambiguity ??= "a NUL between pax records";
    return true;
  }
}
