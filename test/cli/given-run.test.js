import { expect, test } from "vitest";
import { splitWords } from "../../src/core/split-words.ts";
import { inspectScript } from "../audit/support.js";
import { safeshar } from "../support/cli.js";
import { workspace } from "./workspace.js";

test.each([
  ["", []],
  [" \t", []],
  ["''", [""]],
  ["--prefix /opt/a  -y", ["--prefix", "/opt/a", "-y"]],
  [`a' 'b"c d"\\ e ''`, ["a bc d e", ""]],
  ['"a\\"\\$\\b\\\\" \'\\\'', ['a"$\\b\\', "\\"]],
  ["a\\\nb \\\n c", ["ab", "c"]],
  ["$HOME ~ * `id` #a;", ["$HOME", "~", "*", "`id`", "#a;"]],
])("%j is split into %j", (text, words) => {
  expect(splitWords(text)).toEqual(words);
});

test.each([
  [["--args", "a 'b"], "a ' is not closed"],
  [["--args", "a\\"], "ends in a backslash"],
  [["--env", "A"], "NAME=VALUE"],
  [["--env", "1A=b"], "'1A' is not the name of a variable"],
  [["--host", "debian"], "debian/x86_64"],
  [["--download", "https://example.invalid/a"], "URL=FILE"],
  [["--download", "https://example.invalid/a?b=c=lost"], "cannot read 'lost'"],
  [["--download", "u=a.shar", "--download", "u=a.shar"], "given twice"],
])("audit %j is refused", (flags, cause) => {
  const { status, stderr } = safeshar(["audit", ...flags, "a.shar"], { cwd: workspace().path(".") });
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
});

test.each([
  { host: "plan9/mips" },
  { scriptArguments: "-y" },
  { environment: { A: 1 } },
  { downloads: [{ url: "https://example.invalid/a", bytes: "text" }] },
])("the library refuses %j", async (options) => {
  await expect(inspectScript("true", options)).rejects.toMatchObject({ code: "usage" });
});

test("list and extract give the script its arguments", () => {
  const { path, tree } = workspace({ s: '#!/bin/sh\n# This is a shell archive.\ncat > "${2:-plain}" <<E\nx\nE\n' });
  const run = (...words) => safeshar([...words, "--args", "-o 'my file'", "s"], { cwd: path(".") });
  expect(run("list").stdout).toContain("my file");
  run("extract", "-C", "out");
  expect(tree("out")).toEqual({ "my file": "x\n" });
});

test("a download that the script never fetches is pointed out", () => {
  const { run } = workspace({ s: "#!/bin/sh\ncurl https://example.invalid/a | sh\n", two: "true\n" });
  expect(run("audit --download https://example.invalid/b=two s").stderr).toContain("not seen to fetch");
  expect(run("audit --download https://example.invalid/a=two s").stderr).toBe("");
});
