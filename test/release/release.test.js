import { appendFileSync, cpSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { buildProgram } from "../../src/cli/program.ts";
import { buildUnshar } from "../../src/cli/unshar.ts";
import { CODES } from "../../src/core/findings.ts";
import { snapshot } from "../pack/support.js";
import { ROOT, readTree, safeshar, scratch } from "../support/cli.js";
import { losses } from "./additions.js";
import { layOutCommit } from "./journal.js";
import { SAMPLE } from "./sample.js";
import { command, copyInputs, flagsOf, observe, runProgram, severitiesOf } from "./surface.js";

const RELEASES = ["0.1.0", "97b5475"];
const stored = (release, ...path) => join(import.meta.dirname, release, ...path);
const readJson = (release, name) => JSON.parse(readFileSync(stored(release, name), "utf8"));

test.each([
  ["a new field", { a: 1 }, { a: 1, b: 2 }, 0],
  ["new wording", { message: "old" }, { message: "new" }, 0],
  ["a new finding", { findings: [{ code: "a" }] }, { findings: [{ code: "b" }, { code: "a" }] }, 0],
  ["a lost field", { a: 1, message: "old" }, {}, 2],
  ["a changed value", { a: [{ b: 1 }] }, { a: [{ b: "1" }] }, 1],
  ["a lost finding", { findings: [{ code: "a" }] }, { findings: [{ code: "b" }] }, 1],
  ["a new member", { members: [] }, { members: [{}] }, 1],
])("the comparison judges %s", (_, before, after, count) => {
  expect(losses(before, after)).toHaveLength(count);
});

describe.each(RELEASES)("programs written against %s keep working", (release) => {
  const recorded = (name) => readJson(release, name);

  test("flags", () => {
    expect(losses(recorded("flags.json"), flagsOf(buildProgram(), buildUnshar()))).toEqual([]);
  });

  test("finding codes", () => {
    expect(losses(recorded("codes.json"), severitiesOf(CODES))).toEqual([]);
  });

  test.each(Object.entries(recorded("runs.json")))("%s", (line, result) => {
    expect(losses(result, observe(ROOT, scratch(), line))).toEqual([]);
  });

  test("one that uses every export compiles, and gives the same results", () => {
    expect(losses(recorded("program.json"), runProgram(ROOT, scratch()))).toEqual([]);
  });
});

describe.each(RELEASES)("what %s stored opens", (release) => {
  function withStored(name) {
    const folder = copyInputs(scratch());
    cpSync(stored(release, name), join(folder, name), { recursive: true });
    return { path: (below) => join(folder, below), run: (line) => command(ROOT, folder, line) };
  }

  test("a baseline excuses what it knows, and nothing else", () => {
    const { path, run } = withStored("baseline.json");
    const check = "check --baseline baseline.json collection";
    const known = run(check);
    expect(known.status, known.stdout + known.stderr).toBe(0);
    const hello = path("collection/hello.shar");
    writeFileSync(hello, readFileSync(hello, "utf8").replace("Tide", "Time"));
    expect(run(check)).toMatchObject({ status: 1, stdout: expect.stringContaining("member-changed") });
  });

  test("an approval list admits its files, and no others", () => {
    const { path, run } = withStored("approved.txt");
    const extract = "extract --approved approved.txt -C out collection/hello.shar";
    expect(run(extract).status).toBe(0);
    expect(Object.keys(readTree(path("out")))).toEqual(["README", "src/", "src/tide.c"]);
    appendFileSync(path("approved.txt"), `${"0".repeat(64)}  src/build\n`);
    expect(run(extract)).toMatchObject({ status: 1, stdout: expect.stringContaining("approval-differs") });
  });

  test("the state of --continue is carried on", () => {
    const { path, run } = withStored("continue");
    renameSync(path("continue/state"), path("continue/.safeshar-continue"));
    expect(run("extract --continue -C continue collection/parts/tool.3").status).toBe(0);
    expect(readTree(path("continue"))).toEqual({ first: "1\n", long: "one\ntwo\nthree\n", last: "3\n" });
  });

  test.each(["whole", "parts"])("a packed archive gives its tree, verified: %s", (form) => {
    const out = scratch();
    const parts = readdirSync(stored(release, form)).map((name) => stored(release, form, name));
    const { status, stdout } = safeshar(["extract", "--format", "json", "-C", out, ...parts.toReversed()]);
    const { members, findings } = JSON.parse(stdout);
    expect([status, findings, snapshot(out)]).toEqual([0, [], SAMPLE]);
    expect(members.filter(({ type, check }) => type === "file" && check !== "verified")).toEqual([]);
  });
});

describe.each(RELEASES.slice(1))("the further things that %s stored open", (release) => {
  test("a baseline knows every danger of the samples", () => {
    const folder = scratch();
    const names = ["trojans", "trojans-dcl", "installers", "scripts"];
    for (const name of names) cpSync(join(ROOT, "corpus", name), join(folder, name), { recursive: true });
    cpSync(stored(release, "dangers.json"), join(folder, "dangers.json"));
    const { status, stdout } = command(ROOT, folder, `check --scripts --baseline dangers.json ${names.join(" ")}`);
    expect(status, stdout).toBe(0);
  });

  test("a packed VMS archive gives its files", () => {
    const out = scratch();
    expect(safeshar(["extract", "--lowercase", "-C", out, stored(release, "sample.com")]).status).toBe(0);
    for (const name of ["notes.txt", "run.sh"])
      expect(readFileSync(join(out, name), "latin1")).toBe(SAMPLE[name].content);
  });

  test("the journal of a killed commit is finished", () => {
    const folder = copyInputs(scratch());
    layOutCommit(readJson(release, "journal.json"), join(folder, "out"));
    expect(command(ROOT, folder, "extract -C out older.shar").stdout).toMatch(/finished.*commit-recovered/);
    expect(readTree(join(folder, "out"))).toMatchObject({ a: "new\n", "a~": "mine", b: "new\n" });
  });
});
