import fc from "fast-check";
import { RE2JS } from "re2js";
import { expect, test } from "vitest";
import { compileGlob, hasGlob } from "../../src/core/glob.ts";
import { Budget } from "../../src/core/limits.ts";
import { compileRegex } from "../../src/utilities/support/regex/regex.ts";

test.each([
  ["*.c", ["a.c", ".c", "d/a.c"], ["a.cc"]],
  ["a?c", ["abc"], ["ac", "abbc"]],
  ["a*b*ab", ["abab", "aXbXab"], ["aab", "ab"]],
  ["[!a-c]x", ["dx"], ["bx", "x"]],
  ["[^a][]-]", ["b]", "b-"], ["a]", "bb"]],
  ["[[:digit:]x]*", ["1a", "x"], ["a1"]],
  [String.raw`\*[a\]]`, ["*a", "*]"], ["xa"]],
  ["[ab", ["[ab"], ["a"]],
  [`${"*a".repeat(40)}b*`, [`${"a".repeat(40)}b`], ["a".repeat(5000)]],
])("the shell pattern %s", (pattern, matching, others) => {
  expect([...matching, ...others].filter(compileGlob(pattern))).toEqual(matching);
});

test("only an unquoted wildcard or a closed bracket makes a shell pattern", () => {
  expect(["a*", "?", "[a]", "plain", "\\*", "[", "[]", "a]"].filter(hasGlob)).toEqual(["a*", "?", "[a]"]);
});

test("whichever engine takes a regular expression, it finds the leftmost, longest match", async () => {
  const atom = fc.constantFrom("a", "b", ".", "[ab]", "[^a]", "(a)", "(b*)", "(a|ab)");
  const piece = fc.tuple(atom, fc.constantFrom("", "", "", "*", "+", "?", "{2}")).map((parts) => parts.join(""));
  const pattern = fc
    .tuple(fc.constantFrom("", "^"), fc.array(piece, { minLength: 1, maxLength: 3 }), fc.constantFrom("", "$"))
    .map((parts) => parts.flat().join(""));
  const text = fc.string({ unit: fc.constantFrom("a", "b", "c"), maxLength: 8 });
  const agrees = async (source, subject, offset) => {
    const from = Math.min(offset, subject.length);
    const reference = RE2JS.compile(source, RE2JS.LONGEST_MATCH).matcher(subject);
    const found = (await compileRegex(source, { dialect: "extended" }, new Budget(0))).find(subject, from);
    expect(found && [found.start, found.end]).toEqual(
      reference.find(from) ? [reference.start(), reference.end()] : undefined,
    );
    const tester = await compileRegex(source, { dialect: "extended", testOnly: true }, new Budget(0));
    expect(tester.test(subject)).toBe(reference.find(0));
  };
  await fc.assert(fc.asyncProperty(pattern, text, fc.nat(2), agrees), { seed: 1, numRuns: 1000 });
});
