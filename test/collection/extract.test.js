import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, symlinkSync, watch } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, readTree } from "../support/cli.js";
import { collection, DAMAGED, ENDLESS, GOOD, mailbox, part, shar } from "./support.js";

const EXTRACT = ["extract", "--recursive", "-C", "out"];
const SOUND = {
  "in/NOTES": "Not an archive.\n",
  "in/box": mailbox(`Subject: one\n\n${shar({ x: "1\n" })}`, `Subject: two\n\n${shar({ x: "2\n" })}`),
  "in/v1/good.shar": GOOD,
  "in/v1/set/part1": part("tool", 1, 2, { "a.c": "a\n" }),
  "in/v1/set/part2": part("tool", 2, 2, { "b.c": "b\n" }),
};
const UNPACKED = {
  "box/x": "1\n",
  "box#2/x": "2\n",
  "v1/good.shar/README": "hello\n",
  "v1/set/part1/a.c": "a\n",
  "v1/set/part1/b.c": "b\n",
};

function filesIn(folder) {
  return Object.fromEntries(Object.entries(readTree(folder)).filter(([name]) => !name.endsWith("/")));
}

test.each([[[]], [["--jobs", "2"]]])("each archive gets a folder that mirrors its place %j", (jobs) => {
  const { run, path, json } = collection(SOUND);
  const result = run([...EXTRACT, ...jobs, "in"]);
  expect(result).toMatchObject({ status: 0, stderr: "", stdout: expect.stringContaining("5 files written to out.") });
  expect(filesIn(path("out"))).toEqual(UNPACKED);
  const again = json([...EXTRACT, ...jobs, "in"]);
  expect(again.ok).toBe(true);
  expect(again.archives[3]).toMatchObject({ destination: "out/v1/set/part1", written: 0, skipped: 2 });
});

test("shards fill one destination between them", () => {
  const { run, path } = collection(SOUND);
  expect(run([...EXTRACT, "--shard", "2/2", "in"]).status).toBe(0);
  expect(Object.keys(filesIn(path("out")))).toHaveLength(3);
  expect(run([...EXTRACT, "--shard", "1/2", "in"]).status).toBe(0);
  expect(filesIn(path("out"))).toEqual(UNPACKED);
});

test("an archive that cannot be unpacked leaves nothing, and stops no other", () => {
  const { json, path } = collection({
    "in/a/x": ENDLESS,
    "in/b/x": GOOD,
    "in/c/x": DAMAGED,
    "in/d/x": GOOD,
    "out/b": "mine\n",
  });
  const report = json([...EXTRACT, "--max-steps", "5000", "in"]);
  expect(report.archives.map(({ status, ok, written }) => [status, ok, written])).toEqual([
    ["unreadable", false, 0],
    ["ok", false, 0],
    ["damaged", false, 1],
    ["ok", true, 1],
  ]);
  expect(report.archives[1].error).toContain("not a folder");
  expect(filesIn(path("out"))).toEqual({ b: "mine\n", "c/x/README": "hell\n", "d/x/README": "hello\n" });
  expect(existsSync(path("out/a"))).toBe(false);
});

test("nothing leaves an archive's folder: by a name, a link in the destination, or the place of its file", () => {
  const { run, path } = collection({
    "in/.ssh": shar({ authorized_keys: "key\n" }),
    "in/climbs": shar({ kept: "a\n" }, "echo x > ../sibling"),
    "in/linked/x": GOOD,
    "out/mine": "",
  });
  mkdirSync(path("elsewhere"));
  symlinkSync("../elsewhere", path("out/linked"));
  expect(run([...EXTRACT, "in"])).toMatchObject({ status: 1, stdout: expect.stringContaining("is a link") });
  expect(filesIn(path("out"))).toEqual({ "climbs/kept": "a\n", linked: "-> ../elsewhere", mine: "" });
  expect(readdirSync(path("elsewhere"))).toEqual([]);
});

test("an existing file is kept unless --overwrite is given, and --quiet prints only that", () => {
  const { run, path } = collection({ "in/x": GOOD, "out/x/README": "mine\n" });
  expect(run([...EXTRACT, "-q", "in"])).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/README/),
  });
  expect(filesIn(path("out"))).toEqual({ "x/README": "mine\n" });
  expect(run([...EXTRACT, "-q", "--overwrite", "in"])).toMatchObject({ status: 0, stdout: "", stderr: "" });
  expect(filesIn(path("out"))).toEqual({ "x/README": "hello\n" });
});

test("a pattern must match in some archive, not in each", () => {
  const { run, path } = collection(SOUND);
  expect(run([...EXTRACT, "--member", "*.h", "in"])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/\*\.h/),
  });
  expect(existsSync(path("out"))).toBe(false);
  expect(run([...EXTRACT, "--member", "a.c", "--member", "README", "in"]).status).toBe(0);
  expect(Object.keys(filesIn(path("out")))).toEqual(["v1/good.shar/README", "v1/set/part1/a.c"]);
});

test("--dry-run shows the folders and writes nothing", () => {
  const { run, path } = collection(SOUND);
  expect(run([...EXTRACT, "--dry-run", "in"]).stdout).toContain("in/v1/set/part1 -> out/v1/set/part1/ (2 files)\n");
  expect(existsSync(path("out"))).toBe(false);
});

test("a destination inside the collection is not walked", () => {
  const { json } = collection({ x: GOOD, "out/earlier": DAMAGED });
  expect(json([...EXTRACT, "."]).archives.map(({ name }) => name)).toEqual(["x"]);
});

test.each([
  [EXTRACT, "needs a folder"],
  [[...EXTRACT, "in/NOTES"], "no archive found"],
  [["extract", "-r", "-C", "in", "in"], "name another with -C"],
])("%j is not done", (args, message) => {
  expect(collection(SOUND).run(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test("an interrupt leaves each archive whole or absent", async () => {
  const members = Object.fromEntries(Array.from({ length: 20 }, (_, index) => [`file${index}`, "text\n"]));
  const archives = Array.from({ length: 300 }, (_, index) => [`in/${index}/x`, shar(members)]);
  const { folder, path } = collection(Object.fromEntries(archives));
  mkdirSync(path("out"));
  const watcher = watch(path("out"));
  const child = spawn(process.execPath, [join(ROOT, "bin/safeshar.js"), ...EXTRACT, "-j", "2", "in"], { cwd: folder });
  await once(watcher, "change");
  watcher.close();
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
  const begun = readdirSync(path("out"));
  expect(begun.length).toBeLessThan(300);
  for (const name of begun) expect(readTree(path(`out/${name}/x`))).toEqual(members);
});
