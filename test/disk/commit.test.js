import { createHash } from "node:crypto";
import { rmSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { Content } from "../../src/core/content.ts";
import { makeMember } from "../../src/core/member-content.ts";
import { commitPlan } from "../../src/disk/commit.ts";
import { commit, compare, plan } from "../../src/index.ts";
import { makePlan, NOWHERE } from "../../src/policy/plan.ts";
import { readTree, scratch } from "../support/cli.js";
import { file, folder, inspection, link, writeTree } from "../support/members.js";
import { failWhen, hook, record, systemError } from "./faults.js";

vi.mock("node:fs", async (original) => (await import("./faults.js")).watched(await original()));

const MEMBERS = inspection(
  file("new", "1", { mtime: 1000 }),
  folder("tree", { mtime: 2000 }),
  file("tree/deep/a", "2"),
  file("old", "3"),
  file("d/old", "4"),
  file("d/new", "5"),
  link("l", "new"),
);
const MINE = { "out/old": "mine", "out/old~": "older", "out/d/old": "mine too" };

test.each([
  ["a new destination", {}, {}, "out/made/here"],
  ["overwriting", MINE, { existing: "overwrite" }, "out"],
  ["backups", MINE, { backup: "simple" }, "out"],
])("a failure at any system call leaves the destination as it was: %s", async (_, mine, options, place) => {
  const root = writeTree(scratch(), mine);
  const before = readTree(root);
  const planned = await plan(MEMBERS, { destination: join(root, place), allowSymlinks: true, ...options });
  let failures = 0;
  for (;;) {
    failWhen((call) => call === failures + 1, ["linkSync", "unlinkSync", "rmdirSync", "rmSync"]);
    const error = await commit(planned).catch((thrown) => thrown);
    hook.before = undefined;
    if (!error) break;
    failures++;
    expect(error).toMatchObject({ code: "write-failed", message: expect.stringMatching(/no space left.*nothing was/) });
    expect(readTree(root)).toEqual(before);
  }
  expect(failures).toBeGreaterThanOrEqual(20);
  const after = readTree(join(root, place));
  expect(after).toMatchObject({ new: "1", "tree/deep/a": "2", old: "3", "d/old": "4", "d/new": "5", l: "-> new" });
  expect(Object.keys(after).filter((name) => name.startsWith("."))).toEqual([]);
});

test("if undoing fails too, the user's file survives and the error says where", async () => {
  const destination = writeTree(scratch(), { a: "mine" });
  const planned = await plan(inspection(file("a"), file("b")), { destination, existing: "overwrite" });
  let renames = 0;
  failWhen((_, name) => name === "renameSync" && ++renames > 2);
  const { message } = await commit(planned).catch((error) => error);
  hook.before = undefined;
  expect(readTree(/files are in '(.*)\/'/.exec(message)[1])[".safeshar-replaced/a"]).toBe("mine");
});

test("an abort in mid-commit undoes it", async () => {
  const root = scratch();
  const members = Array.from({ length: 1500 }, (_, index) => file(`f${index}`));
  const planned = await plan(inspection(...members), { destination: join(root, "out") });
  const controller = new AbortController();
  const running = commit(planned, { signal: controller.signal });
  await new Promise(setImmediate);
  expect(Object.keys(readTree(root)).length).toBeGreaterThan(100);
  controller.abort();
  await expect(running).rejects.toMatchObject({ name: "AbortError" });
  expect(readTree(root)).toEqual({});
});

test("a folder that became a link after the plan was made is not entered", async () => {
  const root = writeTree(scratch(), { "out/d/": "", "victim/": "" });
  const planned = await plan(inspection(file("first"), file("d/x")), { destination: join(root, "out") });
  rmSync(join(root, "out/d"), { recursive: true });
  symlinkSync("../victim", join(root, "out/d"));
  await expect(commit(planned)).rejects.toMatchObject({ code: "write-failed" });
  expect(readTree(root)).toEqual({ "out/": "", "out/d": "-> ../victim", "victim/": "" });
});

test("a file that appeared after the plan was made is not replaced", async () => {
  const destination = scratch();
  const planned = await plan(inspection(file("a")), { destination });
  writeTree(destination, { a: "mine" });
  await expect(commit(planned)).rejects.toThrow("something else has appeared there");
  expect(readTree(destination)).toEqual({ a: "mine" });
});

test.each([{ path: "../x" }, { path: ".safeshar-replaced/a" }, { backup: "../x" }])(
  "a plan that was edited to %o is refused",
  async (edit) => {
    const root = writeTree(scratch(), { "out/a": "mine" });
    const planned = await plan(inspection(file("a")), { destination: join(root, "out"), existing: "overwrite" });
    await expect(commit({ ...planned, entries: [{ ...planned.entries[0], ...edit }] })).rejects.toThrow("forbids");
    expect(readTree(root)).toEqual({ "out/": "", "out/a": "mine" });
  },
);

test("a plan that was edited to write through its own link fails", async () => {
  const root = writeTree(scratch(), { "out/": "", "victim/": "" });
  const planned = await plan(inspection(link("l", join(root, "victim")), file("l/x")), {
    destination: join(root, "out"),
  });
  const entries = planned.entries.map((entry) => ({ ...entry, action: "write", reason: "new" }));
  await expect(commit({ ...planned, entries })).rejects.toMatchObject({ code: "write-failed" });
  expect(readTree(root)).toEqual({ "out/": "", "victim/": "" });
});

test("files and new folders get their times", async () => {
  const destination = scratch();
  await commit(await plan(MEMBERS, { destination }));
  expect(["new", "tree"].map((name) => statSync(join(destination, name)).mtimeMs)).toEqual([1e6, 2e6]);
});

test("a state file comes and goes with the commit, and supersedes nothing through a link", async () => {
  const root = writeTree(scratch(), { "out/d/piece": "1", "out/l": "-> ..", victim: "mine" });
  const empty = await plan(inspection(), { destination: join(root, "out") });
  const superseded = ["d/piece", "l/victim", "../victim"];
  await commitPlan(empty, { state: { name: ".safeshar-state", content: Content.of(Buffer.from("s")), superseded } });
  const rest = { "out/": "", "out/d/": "", "out/l": "-> ..", victim: "mine" };
  expect(readTree(root)).toEqual({ ...rest, "out/.safeshar-state": "s" });
  await commitPlan(empty, { state: { name: ".safeshar-state", content: undefined, superseded: [] } });
  expect(readTree(root)).toEqual(rest);
});

test("a new destination costs one rename beyond its files", async () => {
  const planned = await plan(inspection(file("a", "1"), file("b", "2")), { destination: join(scratch(), "out") });
  const calls = record();
  await commit(planned);
  const each = ["openSync", "writeSync"];
  expect(calls.map(([name]) => name)).toEqual(["mkdirSync", ...each, ...each, "renameSync"]);
});

test("only a commit that replaces syncs, and it does so before the old file is touched", async () => {
  const destination = writeTree(scratch(), { old: "mine" });
  const calls = record();
  await commit(await plan(inspection(file("a"), file("b")), { destination }));
  expect(calls.filter(([name]) => name === "fsync")).toEqual([]);

  calls.length = 0;
  await commit(await plan(inspection(file("old", "1"), file("c", "2")), { destination, existing: "overwrite" }));
  const synced = (part) => part.filter(([name]) => name === "fsync").map(([, path]) => path.split("/").at(-1));
  const touched = calls.findIndex(([name, path]) => name === "linkSync" && path.endsWith("/old"));
  expect(synced(calls.slice(0, touched))).toEqual(["old", "c", ".safeshar-journal", "", ""]);
  const dropped = calls.findIndex(([name]) => name === "unlinkSync");
  expect(synced(calls.slice(touched, dropped))).toEqual([""]);
});

test("a file system without hard links still replaces", async () => {
  const destination = writeTree(scratch(), { a: "mine" });
  const planned = await plan(inspection(file("a", "new")), { destination, backup: "simple" });
  failWhen((_, name) => name === "linkSync");
  await commit(planned);
  expect(readTree(destination)).toEqual({ a: "new", "a~": "mine" });
});

test("commits that race for one new destination all arrive", async () => {
  const destination = join(scratch(), "out");
  const slow = Array.from({ length: 1100 }, (_, index) => file(`d/${index}`));
  const plans = [
    await plan(inspection(...slow), { destination }),
    await plan(inspection(file("d/x")), { destination }),
  ];
  await Promise.all(plans.map((each) => commit(each)));
  expect(Object.keys(readTree(join(destination, "..")))).toHaveLength(1100 + 3);
});

describe("two commits to one destination", () => {
  const planOf = (destination, text, options) =>
    plan(inspection(file("a", text), file("b", text)), { destination, ...options });

  test("take turns", async () => {
    const destination = writeTree(scratch(), { a: "mine", b: "mine" });
    const plans = await Promise.all(
      ["1", "2", "3"].map((text) => planOf(destination, text, { existing: "overwrite" })),
    );
    await Promise.all(plans.map((each) => commit(each)));
    const { a, ...rest } = readTree(destination);
    expect([a, rest]).toEqual([expect.stringMatching(/^[123]$/), { b: a }]);
  });

  test("do not use one name for two backups", async () => {
    const destination = writeTree(scratch(), { a: "mine", b: "mine" });
    const [first, second] = await Promise.all(
      ["1", "2"].map((text) => planOf(destination, text, { backup: "existing" })),
    );
    await commit(first);
    await expect(commit(second)).rejects.toThrow("something else has appeared there");
    expect(readTree(destination)).toEqual({ a: "1", "a~": "mine", b: "1", "b~": "mine" });
  });

  test("fail where a file that was skipped as identical is changed by the other", async () => {
    const destination = writeTree(scratch(), { a: "1" });
    const planned = await planOf(destination, "1");
    let isChanged = false;
    record(() => {
      if (isChanged) return;
      isChanged = true;
      writeTree(destination, { a: "other" });
    });
    await expect(commit(planned)).rejects.toThrow("it has changed meanwhile");
    expect(readTree(destination)).toEqual({ a: "other" });
  });
});

test.each(["a", "d/e/x", "d/e/added"])("undoing leaves %s alone if somebody else has written it", async (path) => {
  const destination = writeTree(scratch(), { a: "mine" });
  const planned = await plan(inspection(file("a", "1"), file("d/e/x", "1"), file("z")), {
    destination,
    existing: "overwrite",
  });
  let hasFailed = false;
  failWhen((_, name, from) => {
    if (hasFailed || name !== "renameSync" || !from.endsWith("/z")) return false;
    hasFailed = true;
    // The clock of a file system moves in steps of some milliseconds.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    writeTree(destination, { [path]: "theirs" });
    return true;
  });
  await expect(commit(planned)).rejects.toThrow("undoing failed too");
  expect(readTree(destination)[path]).toBe("theirs");
});

test("a large member is compared, hashed and written in pieces, with progress", async () => {
  const size = 40 * 2 ** 20;
  let longest = 0;
  const read = (start, end) => {
    longest = Math.max(longest, end - start);
    return Buffer.alloc(end - start);
  };
  const { content: _, ...facts } = file("big");
  const big = inspection(makeMember(facts, Content.inStore({ read }, 0, size)));
  const destination = scratch();
  const progress = [];
  await commit(await plan(big, { destination }), { onProgress: (step) => progress.push(step) });
  expect(progress.map(({ done }) => done / 2 ** 20)).toEqual([16, 32, 40]);
  expect(progress[0]).toMatchObject({ phase: "writing", total: size });

  const approved = [{ path: "big", sha256: createHash("sha256").update(Buffer.alloc(size)).digest("hex") }];
  expect((await plan(big, { destination, approved })).entries[0].reason).toBe("identical");
  expect(compare(await plan(big), destination)).toEqual([]);
  expect(longest).toBe(2 ** 20);

  const controller = new AbortController();
  setImmediate(() => controller.abort());
  await expect(plan(big, { destination, signal: controller.signal })).rejects.toMatchObject({ name: "AbortError" });
});

describe("a name that the file system refuses", () => {
  function refusing() {
    record((name, path) => {
      if (/open|mkdir/.test(name) && path.includes("\xe9")) throw systemError("EILSEQ");
    });
    return inspection(file("a", "1"), file("caf\xe9"), folder("th\xe9"), file("th\xe9/x"), file("z", "2"));
  }

  test.each(["", "new"])("is withheld, and the rest is written: '%s'", async (below) => {
    const destination = join(scratch(), below);
    const done = await commitPlan(await plan(refusing(), { destination }));
    expect(readTree(destination)).toEqual({ a: "1", z: "2" });
    expect([done.ok, ...done.entries.map(({ reason }) => reason)]).toEqual([
      false,
      "new",
      ...Array(3).fill("unusable-name"),
      "new",
    ]);
    expect(done.findings[0].message).toBe(
      "'caf\xe9' is withheld: the file system refuses its name (illegal byte sequence).",
    );
    expect(done.findings[2].message).toContain("the name of its folder");
  });

  test("is never withheld from a program that would not hear of it", async () => {
    const destination = scratch();
    const planned = await plan(refusing(), { destination });
    await expect(commit(planned)).rejects.toMatchObject({ code: "write-failed" });
    const heard = [];
    await commit(planned, { onFinding: ({ code }) => heard.push(code) });
    expect([heard, readTree(destination)]).toEqual([Array(3).fill("unusable-name"), { a: "1", z: "2" }]);
  });

  test("is known to the plan where only UTF-8 is taken", async () => {
    const { entries } = await makePlan(
      inspection(file("caf\xe9"), file("caf\xc3\xa9")),
      { ...NOWHERE, needsUtf8: () => true },
      {},
    );
    expect(entries.map(({ reason }) => reason)).toEqual(["unusable-name", "new"]);
  });

  test.each([
    ["simple", 255],
    ["numbered", 252],
  ])("as that of a %s backup keeps the user's file", async (backup, length) => {
    const long = "n".repeat(length);
    const destination = writeTree(scratch(), { [long]: "mine", a: "mine" });
    const planned = await plan(inspection(file(long, "new"), file("a", "new")), { destination, backup });
    expect(planned.findings).toMatchObject([{ code: "unusable-name", message: expect.stringContaining("its backup") }]);
    await commit(planned);
    expect([planned.ok, readTree(destination)]).toMatchObject([false, { [long]: "mine", a: "new" }]);
  });
});
