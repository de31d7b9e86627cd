import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { inspect } from "../../src/index.js";
import { shar, workspace } from "../cli/workspace.js";

const FILES = { level: "0\n", Makefile: "top\n", "src/Makefile": "top\n", "src/main.c": "one\ntwo\nthree\n" };
const BASE = shar(FILES);

const change = (name, from, to, newName = name) => `--- ${name}\n+++ ${newName}\n@@ -1 +1 @@\n-${from}\n+${to}\n`;
const create = (name) => `--- /dev/null\n+++ ${name}\n@@ -0,0 +1 @@\n+new\n`;
const level = (number) => `Index: level\nPrereq: ${number - 1}\n1c1\n< ${number - 1}\n---\n> ${number}\n`;
const posted = (name, body) =>
  `Subject: A tool, ${name}\nFrom: ann@example.invalid\n\nArchive-name: ${name}\n\n${body}`;

/** `changed` has only the files that differ from those of the archive. */
async function patch(patches, base = BASE, options = { applyPatches: true }) {
  const inputs = Object.entries({ base, ...patches }).map(([name, text]) => ({ name, bytes: Buffer.from(text) }));
  const { members, findings, postings } = await inspect(inputs, options);
  const files = members.filter(({ type }) => type === "file");
  const tree = Object.fromEntries(files.map(({ name, content }) => [name, content.toString()]));
  const changed = Object.fromEntries(
    Object.keys({ ...FILES, ...tree }).flatMap((name) =>
      tree[name] === FILES[name] ? [] : [[name, tree[name] ?? null]],
    ),
  );
  const warnings = findings.filter(({ severity }) => severity !== "info");
  return { changed, members, findings, warnings, postings };
}

describe("names", () => {
  const fixed = { "src/main.c": "1\ntwo\nthree\n" };
  test.each([
    ["a folder to strip", change("a/src/Makefile", "top", "x", "b/src/Makefile"), { "src/Makefile": "x\n" }],
    ["none to strip", change("Makefile.orig", "top", "x", "Makefile"), { Makefile: "x\n" }],
    ["a folder to go into", change("main.c", "one", "1"), fixed],
    ["a temporary name on the new side", change("./src/main.c", "one", "1", "/tmp/,RCSt1"), fixed],
    ["a folder only in Index", `Index: src/Makefile\n${change("Makefile", "top", "x")}`, { "src/Makefile": "x\n" }],
    ["only a command line", "diff old/src/main.c new/src/main.c\n1c1\n< one\n---\n> 1\n", fixed],
    [
      "a new file beside a namesake",
      change("a/level", "0", "1") + create("a/doc/Makefile"),
      { level: "1\n", "doc/Makefile": "new\n" },
    ],
    [
      "sides of two depths",
      change("/x/y/level", "0", "1", "level") + create("a/b/c/d"),
      { level: "1\n", "a/b/c/d": "new\n" },
    ],
    [
      "git's names for a new file",
      `diff --git a/run b/run\nnew file mode 100755\n${create("b/run")}`,
      { run: "new\n" },
    ],
    ["a removed file", "--- a/level\n+++ /dev/null\n@@ -1 +0,0 @@\n-0\n", { level: null }],
  ])("%s", async (_, diff, changed) => {
    expect(await patch({ fix: diff })).toMatchObject({ changed, warnings: [] });
    expect(Object.keys((await patch({ fix: diff })).changed).sort()).toEqual(Object.keys(changed).sort());
  });

  test.each([
    ["climbs", create("../out"), "outside the tree"],
    ["is absolute", create("/etc/new"), "outside the tree"],
    ["leads through a link", create("link/new"), "where there is a link"],
    ["is a link", create("link"), "no file"],
    ["is unknown", change("other.c", "a", "b"), "does not have"],
    ["fits two folders", change("same", "a", "b"), "fits both"],
  ])("one that %s changes nothing", async (_, diff, reason) => {
    const base = shar({ ...FILES, "x/same": "a\n", "y/same": "a\n" }, "ln -s src link");
    const { members, warnings } = await patch({ fix: diff }, base);
    expect(members.filter(({ patches }) => patches)).toEqual([]);
    expect(warnings).toMatchObject([{ code: "patch-failed", message: expect.stringContaining(reason) }]);
  });
});

describe("a series", () => {
  test("is applied by its numbers, after the checks, and each member names its patches", async () => {
    const { changed, members, postings } = await patch({
      a: posted("tool/patch10", level(2)),
      b: posted("tool/patch9", level(1)),
    });
    expect(changed).toEqual({ level: "2\n" });
    expect(members.find(({ name }) => name === "level")).toMatchObject({
      check: "verified",
      input: "base",
      patches: ["b", "a"],
    });
    expect(postings.map(({ input }) => input)).toEqual(["b", "a"]);
  });

  test("goes by dates where there are no numbers", async () => {
    const dated = (date, diff) => `Subject: a fix\nDate: ${date}\n\n${diff}`;
    const { changed } = await patch({
      a: dated("3 Jan 90 10:00:00 GMT", level(2)),
      b: dated("7 Jul 89 10:00:00 GMT", level(1)),
    });
    expect(changed).toEqual({ level: "2\n" });
  });

  test("loses all of a patch that fails, and the later ones that need it", async () => {
    const { changed, warnings } = await patch({
      patch1: level(1) + change("src/main.c", "uno", "1"),
      patch2: change("src/main.c", "one", "2") + change("src/Makefile", "top", "x"),
      patch3: change("src/Makefile", "top", "y"),
      patch4: change("Makefile", "top", "z"),
    });
    expect(changed).toEqual({ Makefile: "z\n" });
    expect(warnings).toMatchObject([
      {
        code: "patch-failed",
        input: "patch1",
        line: 9,
        message: expect.stringContaining("'src/main.c', hunk 1 does not"),
      },
      { code: "patch-skipped", input: "patch2" },
      { code: "patch-skipped", input: "patch3" },
    ]);
  });

  test("takes a repost once", async () => {
    const append = "Index: level\n1a2\n> more\n";
    expect(await patch({ a: append, b: `Again:\n${append}` })).toMatchObject({
      changed: { level: "0\nmore\n" },
      warnings: [],
    });
  });

  test("is found in a mailbox, without the suggestions in replies", async () => {
    const messages = [
      posted("tool/patch1", level(1)),
      posted("tool", BASE),
      `Subject: Re: A tool, patch 1\n\n${level(2)}`,
    ];
    const mailbox = messages.map((message) => `From ann Mon Jan  1 00:00:00 1990\n${message}\n`).join("");
    expect((await patch({}, mailbox)).changed).toEqual({ level: "1\n" });
  });

  test("is found where a patch has the title of its archive", async () => {
    const titled = (number, body) => `Subject: A tool${number}\n\n${body}`;
    const { changed } = await patch(
      { two: titled(" (2/3)", BASE), fix: titled("", level(1)) },
      titled(" (3/3)", shar({ a: "a\n" })),
    );
    expect(changed).toEqual({ a: "a\n", level: "1\n" });
  });

  test("is only pointed out unless it is asked for", async () => {
    const { changed, findings } = await patch({ fix: level(1) }, BASE, {});
    expect(changed).toEqual({});
    expect(findings).toContainEqual(
      expect.objectContaining({ code: "patch-passed-over", severity: "info", input: "fix" }),
    );
    expect((await patch({ letter: "Hello.\n" }, BASE, {})).findings.map(({ code }) => code)).toEqual(["input-ignored"]);
  });

  test.each([
    ["an ed script", "Index: level\n1c\n1\n.\n", "patch-failed"],
    ["instructions for people", "Change the 0 to a 1.\n", "patch-failed"],
    [
      "a new line that is marked as changed",
      "*** /dev/null\n--- new\n***************\n*** 0 ****\n--- 1 ----\n! 1\n",
      "patch-doubtful",
    ],
  ])("does not pass over %s", async (_, text, code) => {
    expect((await patch({ patch1: text })).warnings).toMatchObject([{ code }]);
  });
});

describe("a plain patch in parts", () => {
  const part = (number, diff) => `Subject: tool patch 1 (part ${number} of 2)\n\n${diff}`;
  const [first, second] = [part(1, level(1)), part(2, change("src/main.c", "one", "1"))];

  test.each([
    ["in any order", { second, first }],
    ["with a repost", { first, second, again: first }],
  ])("is applied %s", async (_, parts) => {
    const changed = { level: "1\n", "src/main.c": "1\ntwo\nthree\n" };
    expect(await patch(parts)).toMatchObject({ changed, warnings: [] });
  });

  test.each([
    ["is missing", { first }, ["missing-part", "patch-failed"]],
    ["fails", { first, second: part(2, change("src/main.c", "other", "1")) }, ["patch-failed"]],
  ])("changes nothing if one %s", async (_, parts, codes) => {
    const { changed, warnings } = await patch(parts);
    expect([changed, warnings.map(({ code }) => code)]).toEqual([{}, codes]);
  });
});

describe("what a diff does not carry", () => {
  test.each([
    ["a member", "level", [{ code: "patch-doubtful" }]],
    ["an object file", "main.o", []],
  ])("a binary difference in %s", async (_, name, warnings) => {
    const fix = `Binary files a/${name} and b/${name} differ\n${change("a/src/main.c", "one", "1")}`;
    expect((await patch({ fix })).warnings).toMatchObject(warnings);
  });

  test("a file on one side only is named", async () => {
    const { findings, warnings } = await patch({ fix: `Only in new: extra.c\n${level(1)}` });
    expect(warnings).toEqual([]);
    expect(findings.find(({ code }) => code === "patch-applied").message).toContain("'new/extra.c'");
  });

  test.each([
    ["doc/new", [{ code: "patch-doubtful" }]],
    ["tool/doc/new", []],
  ])("the folder of %s in a tree that is one folder", async (name, warnings) => {
    const result = await patch({ fix: create(name) }, shar({ "tool/main.c": "one\n" }));
    expect(result).toMatchObject({ changed: { "tool/doc/new": "new\n" }, warnings });
  });
});

describe("a shar", () => {
  const encoded = (name, bytes) =>
    posted("tool/patch1", `begin-base64 644 ${name}\n${bytes.toString("base64").replace(/.{60}/g, "$&\n")}\n====\n`);

  test("may be a compressed diff", async () => {
    const { changed, warnings } = await patch({ fix: encoded("fix.gz", gzipSync(level(1))) });
    expect([changed, warnings]).toEqual([{ level: "1\n" }, []]);
  });

  test("that brings only an archive is in doubt", async () => {
    const { warnings } = await patch({ fix: encoded("fix.tar.gz", gzipSync(`fix\0\n${level(1)}`)) });
    expect(warnings).toMatchObject([{ code: "patch-doubtful" }]);
  });

  test("gives its diffs, which are no members, and its whole files", async () => {
    const kit = shar({ "main.c.diff": "1c1\n< one\n---\n> 1\n", "new.h": "new\n" });
    expect((await patch({ patch1: kit })).changed).toEqual({ "src/main.c": "1\ntwo\nthree\n", "src/new.h": "new\n" });
  });

  test.each([
    ["a file of the package", "level", {}, [{ code: "patch-failed" }]],
    ["a new file", "notes", { notes: "more\n", "new.h": "new\n" }, []],
  ])("that adds to %s", async (_, name, changed, warnings) => {
    const result = await patch({ patch1: shar({ "new.h": "new\n" }, `echo more >> ${name}`) });
    expect(result.changed).toEqual(changed);
    expect(result.warnings).toMatchObject(warnings);
  });

  test("may hold a diff in pieces", async () => {
    const [head, tail] = level(1).split(/(?=---\n)/);
    expect((await patch({ update: shar({ "diffs.aa": head, "diffs.ab": tail }) })).changed).toEqual({ level: "1\n" });
  });

  test("that is cut off is not applied", async () => {
    const kit = shar({ diffs: `${level(1)}CUT\n` }).replace(/CUT.*/s, "");
    const { changed, warnings } = await patch({ patch1: kit });
    expect([changed, warnings.map(({ code }) => code)]).toEqual([{}, ["cut-off", "patch-failed"]]);
  });

  test("that only shows a diff in its manual is an archive", async () => {
    const manual = `${"Read on.\n".repeat(40)}${level(1)}`;
    expect((await patch({ more: shar({ manual }) })).changed).toEqual({ manual });
  });
});

describe("the commands", () => {
  test("extract, list, cat and diff see the patched files", () => {
    const { run, tree } = workspace({ "in/part1": BASE, "in/patch1": level(1), "in/patch2": level(9) });
    expect(run("cat --apply-patches --member level in")).toMatchObject({ stdout: "1\n", status: 1 });
    expect(run("list --apply-patches in").stdout).toContain("level  (patched by patch1)");
    expect(run("extract --apply-patches -C out in/part1 in/patch1").status).toBe(0);
    expect(tree("out")).toEqual({ ...FILES, level: "1\n", "src/": "" });
    expect(run("diff --apply-patches -C out in/part1 in/patch1").status).toBe(0);
    expect(run("diff --apply-patches -C out in")).toMatchObject({ stdout: "", status: 1 });
  });

  const part = (name, number, files) =>
    posted(`${name}/part0${number}`, shar(files)).replace(/\/part0\d\n/, ` (${number}/2)\n`);
  const volume = {
    "v/tool/part01": part("tool", 1, { level: "0\n" }),
    "v/tool/part02": part("tool", 2, { b: "b\n" }),
    "v/tool/patch1": posted("tool/patch1", shar({ diffs: level(1) })),
    "v/tool/patch2": level(2),
    "v/small": posted("small", shar({ level: "0\n" })),
    "v/small.pch1": level(1),
    "v/lost.pch": level(1),
    "v/1": `Subject: small, patch 2\n\n${level(2)}`,
    "v/2": `Subject: Diffs to tar for use with small tapes\n\n${level(1)}`,
    "v/tool.1": part("tool", 1, { other: "c\n" }),
    "v/tool.2": part("tool", 2, { another: "d\n" }),
    "v/x.01": part("../.ssh/x", 1, { e: "e\n" }),
    "v/x.02": part("../.ssh/x", 2, { f: "f\n" }),
    "v/index": "A list.\n",
  };
  const filesOf = (tree) => Object.fromEntries(Object.entries(tree).filter(([name]) => !name.endsWith("/")));

  test.each(["", "--shard 1/1", "-j 2"])("a volume becomes patched trees, and no two merge: %s", (flags) => {
    const { run, tree } = workspace(volume);
    const report = JSON.parse(run(`extract -r --tidy --apply-patches --format json -C out ${flags} v`).stdout);
    expect(filesOf(tree("out"))).toEqual({
      "tool/level": "2\n",
      "tool/b": "b\n",
      "small/level": "2\n",
      "tool.1/other": "c\n",
      "tool.1/another": "d\n",
      "ssh-x/e": "e\n",
      "ssh-x/f": "f\n",
    });
    expect(report).toMatchObject({
      ok: true,
      otherFiles: ["v/2", "v/index", "v/lost.pch"],
      strayPatches: ["v/2", "v/lost.pch"],
    });
    expect(report.archives[0].patched).toEqual([{ name: "level", patches: ["v/small.pch1", "v/1"] }]);
  });

  test("without the flags, the layout is the released one and the patches are pointed out", () => {
    const { run, tree } = workspace(volume);
    expect(run("extract -r -C out v").stdout).toContain("Patches for 2 archives were passed over");
    expect(tree("out/tool")).toMatchObject({ "part01/level": "0\n", "patch1/diffs": level(1) });
  });
});
