import { copyFileSync, readFileSync, renameSync, rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { collection, DAMAGED, DANGEROUS, GOOD, part, shar } from "./support.js";

const VERSION_1 = new URL("baseline-v1.fixture", import.meta.url);
const SECOND = part("tool", 2, 2, { "b.c": "b\n" });
const FILES = {
  "in/good": GOOD,
  "in/old/damaged": DAMAGED,
  "in/old/sub/dangerous": DANGEROUS,
  "in/set/part1": part("tool", 1, 2, { "a.c": "a\n" }),
  "in/set/part2": SECOND,
};

function recorded(files = FILES) {
  const place = collection(files);
  expect(place.run(["check", "--write-baseline", "known.json", "in"]).status).toBe(0);
  const news = (args = ["in"], options = {}) => {
    const report = place.json(["check", "--baseline", place.path("known.json"), ...args], options);
    const findings = report.archives.flatMap(({ name, findings }) =>
      findings.filter(({ known, severity }) => !known && severity !== "info").map(({ code }) => `${name}: ${code}`),
    );
    const all = [...findings, ...report.gone.map((name) => `${name}: gone`)];
    expect(report.ok).toBe(all.length === 0);
    return all;
  };
  return { ...place, news };
}

describe("the file", () => {
  test("is sorted, relative and the same from any folder", () => {
    const { run, path } = recorded();
    const text = readFileSync(path("known.json"), "utf8");
    const names = JSON.parse(text).archives.map(({ name }) => name);
    expect(names).toEqual(["good", "old/damaged", "old/sub/dangerous", "set/part1"]);
    run(["check", "--write-baseline", path("again.json"), "..", "-j", "2"], { cwd: path("in/old") });
    expect(readFileSync(path("again.json"), "utf8")).toBe(text);
  });

  test("changes by one line when one member does", () => {
    const { run, path, write } = recorded();
    write({ "in/good": shar({ README: "howdy\n" }) });
    expect(run(["check", "--baseline", "known.json", "--write-baseline", "next.json", "in"]).status).toBe(1);
    const [before, after] = ["known.json", "next.json"].map((name) => readFileSync(path(name), "utf8").split("\n"));
    expect(after.filter((line, index) => line !== before[index])).toEqual([expect.stringContaining("README")]);
  });

  test("of version 1 still opens whole", () => {
    const { news, path, write } = recorded();
    copyFileSync(VERSION_1, path("known.json"));
    expect(news()).toEqual([]);
    write({ "in/good": shar({ README: "howdy\n" }) });
    expect(news()).toEqual(["in/good: member-changed"]);
  });

  const archive = { name: "a", inputs: [], members: [], findings: [] };
  const holding = (more) =>
    JSON.stringify({ format: "safeshar-baseline", version: 1, root: ".", archives: [], ...more });
  test.each([
    ["{", "not valid JSON"],
    ["null", "not made by --write-baseline"],
    [holding({ version: 3 }), "a later release"],
    [holding({ archives: {} }), "list of archives"],
    [holding({ archives: [archive, { ...archive, members: [null] }] }), "number 2 is malformed"],
    [holding({ archives: [{ ...archive, findings: [{ code: "x", values: [1] }] }] }), "number 1 is malformed"],
  ])("%s is refused", (text, reason) => {
    const result = collection({ "known.json": text }).run(["check", "--baseline", "known.json", "."]);
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(reason) });
  });
});

describe("what is no news", () => {
  test("moved lines, and a new archive that is sound", () => {
    const { news, write } = recorded();
    write({ "in/old/sub/dangerous": `Subject: again\n\n${DANGEROUS}`, "in/new/a": shar({ a: "a\n" }) });
    expect(news()).toEqual([]);
  });

  test("another working folder, a part of the collection, more than it, or a new place for it", () => {
    const { news, path } = recorded();
    expect(news([".."], { cwd: path("in/set") })).toEqual([]);
    expect(news(["in/old/sub"])).toEqual([]);
    expect(news(["."])).toEqual([]);
    renameSync(path("in"), path("moved"));
    expect(news(["moved"])).toEqual([]);
  });

  test("a file that the baseline lists and that is no archive, until it is removed or replaced", () => {
    const { run, news, write, path } = recorded({
      "in/a": GOOD,
      "in/count": "#!/bin/sh\nn=1\necho $n > version\n",
      "in/rotate": "#!/bin/sh\nrm /var/log/old\n",
    });
    run(["check", "--scripts", "--write-baseline", "known.json", "in"]);
    expect(news()).toEqual([]);
    write({ "in/a": "Subject: hello\n\n# Contents: README\n", "in/rotate": "Hello.\n" });
    rmSync(path("in/count"));
    expect(news()).toEqual(["in/a: gone", "in/count: gone", "in/rotate: gone"]);
  });

  test("an archive of another shard; one that is gone is reported once", () => {
    const { news, path } = recorded();
    rmSync(path("in/good"));
    expect(["1/2", "2/2"].map((shard) => news(["--shard", shard, "in"]))).toEqual([["in/good: gone"], []]);
  });
});

describe("what is news", () => {
  test("a new finding, in a new archive or beside a known one", () => {
    const { news, write } = recorded();
    write({ "in/old/sub/dangerous": DANGEROUS.replace("exit 0", "rm /etc/issue"), "in/new/a": DAMAGED });
    expect(news()).toEqual(["in/new/a: check-failed", "in/old/sub/dangerous: outside-remove"]);
  });

  test("a known line that now does something else", () => {
    const aimedAt = (target) => ({ "in/a": shar({ a: "a\n" }, `to=${target}\necho x > $to`) });
    const { news, write } = recorded(aimedAt("/etc/motd"));
    write(aimedAt("/etc/passwd"));
    expect(news()).toContain("in/a: outside-write");
  });

  test("a member that changes, comes or goes", () => {
    const { run, write, news } = recorded({ "in/a": shar({ same: "a\n", edited: "b\n", lost: "c\n" }) });
    write({ "in/a": shar({ same: "a\n", edited: "B\n", added: "d\n" }) });
    const { stdout } = run(["check", "--baseline", "known.json", "in"]);
    expect(stdout).toMatch(/^changed +in\/a\n.*'added' was added.*\n.*'edited' has changed.*\n.*'lost' was lost/);
    expect(news(["--ignore", "member-changed", "in"])).toEqual([]);
  });

  test("an archive that is removed, or no longer is one", () => {
    const { news, write, path } = recorded();
    rmSync(path("in/old"), { recursive: true });
    write({ "in/good": "#!/bin/sh\n# This is a shell archive.\necho nothing\nexit 0\n" });
    expect(news()).toEqual(["in/good: gone", "in/old/damaged: gone", "in/old/sub/dangerous: gone"]);
  });

  test("an archive that is missing from a list of files, as a shell's pattern gives it", () => {
    const { news, path } = recorded();
    rmSync(path("in/good"));
    expect(news(["in/old", "in/set/part1", "in/set/part2"])).toEqual(["in/good: gone"]);
  });

  test("a set that loses its first part is still the same archive", () => {
    const { news, path } = recorded();
    rmSync(path("in/set/part1"));
    expect(news()).toEqual(["in/set/part2: missing-part", "in/set/part2: member-changed"]);
  });
});
