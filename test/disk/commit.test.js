import { rmSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { commitPlan } from "../../src/disk/commit.ts";
import { commit, plan } from "../../src/index.ts";
import { readTree, scratch } from "../support/cli.js";
import { file, folder, inspection, link, writeTree } from "../support/members.js";

/** Called before each system call that changes the disk; a test makes it throw. */
const hook = vi.hoisted(() => ({ before: undefined }));

vi.mock("node:fs", async (original) => {
  const fs = { ...(await original()) };
  for (const name of [
    "mkdirSync",
    "mkdtempSync",
    "openSync",
    "writeSync",
    "symlinkSync",
    "lutimesSync",
    "renameSync",
  ]) {
    const real = fs[name];
    fs[name] = (...args) => {
      hook.before?.(name);
      return real(...args);
    };
  }
  return fs;
});

function failWhen(isDue) {
  let calls = 0;
  hook.before = (name) => {
    if (isDue(++calls, name)) throw Object.assign(new Error("ENOSPC"), { code: "ENOSPC", errno: -28 });
  };
  onTestFinished(() => {
    hook.before = undefined;
  });
}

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
    failWhen((call) => call === failures + 1);
    const error = await commit(planned).catch((thrown) => thrown);
    hook.before = undefined;
    if (!error) break;
    failures++;
    expect(error).toMatchObject({ code: "write-failed", message: expect.stringMatching(/no space left.*nothing was/) });
    expect(readTree(root)).toEqual(before);
  }
  expect(failures).toBeGreaterThan(20);
  const after = readTree(join(root, place));
  expect(after).toMatchObject({ new: "1", "tree/deep/a": "2", old: "3", "d/old": "4", "d/new": "5", l: "-> new" });
  expect(Object.keys(after).filter((name) => name.startsWith("."))).toEqual([]);
});

test("if undoing fails too, the user's file survives and the error says where", async () => {
  const destination = writeTree(scratch(), { a: "mine" });
  const planned = await plan(inspection(file("a")), { destination, existing: "overwrite" });
  let renames = 0;
  failWhen((_, name) => name === "renameSync" && ++renames > 1);
  await expect(commit(planned)).rejects.toThrow(".safeshar-old-");
  hook.before = undefined;
  expect(Object.values(readTree(destination))).toContain("mine");
});

test("an abort in mid-commit undoes it", async () => {
  const root = scratch();
  const members = Array.from({ length: 1500 }, (_, index) => file(`f${index}`));
  const planned = await plan(inspection(...members), { destination: join(root, "out") });
  const controller = new AbortController();
  const running = commit(planned, { signal: controller.signal });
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

test.each([{ path: "../x" }, { backup: "../x" }])("a plan that was edited to %o is refused", async (edit) => {
  const root = writeTree(scratch(), { "out/a": "mine" });
  const planned = await plan(inspection(file("a")), { destination: join(root, "out"), existing: "overwrite" });
  await expect(commit({ ...planned, entries: [{ ...planned.entries[0], ...edit }] })).rejects.toThrow("forbids");
  expect(readTree(root)).toEqual({ "out/": "", "out/a": "mine" });
});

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
  await commitPlan(empty, {}, { name: ".safeshar-state", content: Buffer.from("s"), superseded });
  const rest = { "out/": "", "out/d/": "", "out/l": "-> ..", victim: "mine" };
  expect(readTree(root)).toEqual({ ...rest, "out/.safeshar-state": "s" });
  await commitPlan(empty, {}, { name: ".safeshar-state", content: undefined, superseded: [] });
  expect(readTree(root)).toEqual(rest);
});
