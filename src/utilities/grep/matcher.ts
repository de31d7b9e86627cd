import type { ByteString } from "../../core/bytes.js";
import { type Call, Unsupported } from "../call.js";
import type { Options } from "../support/command-line/options.js";
import { onSingleBytes } from "../support/host/environment.js";
import { compileRegex, type Match, type Regex } from "../support/regex/regex.js";

/** All the patterns of one search. */
export interface Matcher {
  /** Text that every matching line holds; empty if none is known. */
  readonly required: ByteString;
  test(line: ByteString): boolean;
  /** The leftmost, longest match of any pattern. */
  find(line: ByteString, from: number): Match | undefined;
}

export async function compileMatcher(call: Call, options: Options, patterns: readonly ByteString[]): Promise<Matcher> {
  const named = { egrep: "E", fgrep: "F" }[call.name];
  const [letter, other] = [..."EFG"].filter((key) => options.has(key) || key === named);
  if (other) throw new Unsupported("asking for two kinds of pattern");
  const dialect = letter === "F" ? "fixed" : letter === "E" ? "extended" : "basic";
  const within = options.has("x") ? "line" : options.has("w") ? "word" : undefined;
  const syntax = { dialect, within, ignoreCase: options.has("i"), testOnly: !options.has("o") } as const;
  const regexes: Regex[] = [];
  for (const pattern of patterns) {
    const regex = await compileRegex(pattern, syntax, call.budget);
    regexes.push(onSingleBytes(call, regex, dialect === "fixed" ? "" : pattern, options.has("i", "w")));
  }
  const findOne = (regex: Regex, line: ByteString, from: number): Match | undefined => {
    const match = regex.find(line, from);
    // With `within`, the match takes in the byte after the word, and group 1 is the word itself.
    return match && within === "word" ? { ...match, end: match.start + match.group(1).length } : match;
  };
  return {
    required: (regexes.length === 1 && regexes[0]?.required) || "",
    test: (line) => regexes.some((regex) => regex.test(line)),
    find(line, from) {
      // Each pattern may search to the end of the line again for each match of another.
      if (regexes.length > 1) call.budget.step((regexes.length * (line.length - from)) / 256);
      const found = regexes.flatMap((regex) => findOne(regex, line, from) ?? []);
      return found.sort((a, b) => a.start - b.start || b.end - a.end)[0];
    },
  };
}
