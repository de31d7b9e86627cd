import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { inspect } from "../../src/index.js";
import { ROOT, readTree, safeshar, scratch } from "../support/cli.js";
import { alarms } from "../support/script.js";
import { DIALECTS } from "./dialects.js";

const tricky = fc.constantFrom(
  "X",
  "@",
  ".",
  "$HOME",
  "`a`",
  "\\",
  "'",
  '"',
  "\t",
  " ",
  "exit 0",
  "fi",
  "\xe9",
  "\xff",
  "#",
  "<<E",
);
const line = fc
  .array(fc.oneof(tricky, fc.stringMatching(/^[a-z0-9 ]{1,12}$/)), { maxLength: 5 })
  .map((bits) => bits.join(""));
const text = fc.array(line, { maxLength: 8 }).map((all) => all.map((each) => `${each}\n`).join(""));
const path = fc.stringMatching(/^(d[ab]\/){0,2}f[a-zA-Z0-9_.+]{0,8}$/);
const tree = fc.dictionary(path, fc.record({ text, executable: fc.boolean() }), { minKeys: 1, maxKeys: 6 });

const open = (parts) =>
  inspect(parts.map((part, index) => ({ name: `part${index + 1}`, bytes: Buffer.from(part, "latin1") })));

describe.each(Object.entries(DIALECTS))("%s", (name, pack) => {
  test("a random tree comes back whole", async () => {
    const property = fc.asyncProperty(tree, async (files) => {
      const result = await open(pack(files));
      const members = result.members.filter(({ type }) => type === "file");
      const read = ({ content, mode }) => ({ text: content.toString("latin1"), executable: (mode & 0o100) !== 0 });
      expect(Object.fromEntries(members.map((member) => [member.path, read(member)]))).toEqual(files);
      expect(alarms(result)).toEqual([]);
      for (const { check } of members) expect(check).toBe(name === "plain" ? "unchecked" : "verified");
    });
    await fc.assert(property, { seed: 1985, numRuns: 40 });
  });

  test.skipIf(name === "plain")("a changed member fails its check, and the other does not", async () => {
    const files = { good: { text: "one\ntwo\n" }, bad: { text: "three\nfour and more\n" } };
    const damage = (part) => part.replace("four and more", "four").replace(/^(X4.)./m, "$1A");
    const { members } = await open(pack(files).map(damage));
    expect(members.map(({ path, check }) => [path, check])).toEqual([
      ["good", "verified"],
      ["bad", "failed"],
    ]);
  });
});

const folder = join(ROOT, "corpus/sh");
const expected = JSON.parse(readFileSync(join(folder, "expected.json"), "utf8"));

test("every sample has an expected result", () => {
  const listed = Object.values(expected).flatMap(({ inputs }) => inputs);
  expect(listed.sort()).toEqual(
    readdirSync(folder)
      .filter((name) => name !== "expected.json")
      .sort(),
  );
});

test.each(Object.entries(expected))("the command unpacks the sample %s", (_name, { inputs, files, executables }) => {
  const out = scratch();
  const run = safeshar(["extract", "-C", out, ...inputs], { cwd: folder });
  expect(run.status, run.stdout + run.stderr).toBe(0);
  expect(readTree(out)).toEqual(files);
  const isExecutable = (path) => !path.endsWith("/") && statSync(join(out, path)).mode & 0o100;
  expect(Object.keys(files).filter(isExecutable)).toEqual(executables);
});
