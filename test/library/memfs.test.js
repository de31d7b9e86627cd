import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { plan } from "../../src/index.ts";
import { toVolume } from "../../src/memfs.ts";
import { ROOT, scratch } from "../support/cli.js";
import { file, folder, inspection, link, utf8, writeTree } from "../support/members.js";
import { needsBuild } from "../support/quick.js";

const volumeOf = async (...members) => toVolume(await plan(inspection(...members), { allowSymlinks: true }));

test("a volume has the plan's files, folders and links, with modes and times", async () => {
  const volume = await volumeOf(
    folder("bin", { mode: 0o750, mtime: 2000 }),
    file("bin/run", "\0\xff", { mode: 0o4777, mtime: 1000 }),
    file("un/named/parents", "", { mode: 0o400, mtime: 0 }),
    { ...link("un/l", "../bin/run"), mtime: 3000 },
    link("out", "/etc/passwd"),
    file("../climbs"),
  );
  const facts = (path) => [volume.lstatSync(path).mode.toString(8), volume.lstatSync(path).mtimeMs / 1000];
  expect(["/bin", "/bin/run", "/un/named/parents"].map(facts)).toEqual([
    ["40750", 2000],
    ["100755", 1000],
    ["100400", 0],
  ]);
  expect([volume.readlinkSync("/un/l"), facts("/un/l")[1]]).toEqual(["../bin/run", 3000]);
  expect([...volume.readFileSync("/un/l")]).toEqual([0, 255]);
  expect(volume.readdirSync("/")).toEqual(["bin", "un"]);
});

test("names that are not UTF-8 stay apart, and links follow them", async () => {
  const volume = await volumeOf(
    file("a\xe8", "1"),
    file("a\xe9", "2"),
    file(utf8("aé"), "3"),
    file(utf8("aé~1"), "4"),
    link("l", "a\xe9"),
    file("\xfe/x", "5"),
    file("\xff/x", "6"),
  );
  const paths = ["aè", "aé~2", "aé", "aé~1", "l", "þ/x", "ÿ/x"];
  expect(paths.map((path) => volume.readFileSync(`/${path}`, "utf8")).join("")).toBe("1234256");
});

test("names that mean something to JavaScript are only names", async () => {
  const volume = await volumeOf(file("__proto__/constructor", "1"), file("a\\b", "2"));
  expect(["/__proto__/constructor", "/a\\b"].map((path) => volume.readFileSync(path, "utf8"))).toEqual(["1", "2"]);
});

test("writing to the volume does not change the member", async () => {
  const member = file("a", "same");
  (await volumeOf(member)).writeFileSync("/a", "x", { flag: "r+" });
  expect(member.content.toString()).toBe("same");
});

function runInProject(program) {
  needsBuild();
  const cwd = writeTree(scratch(), {
    "a.shar": readFileSync(join(ROOT, "corpus/sh/hello.shar"), "latin1"),
    "program.mjs": program,
  });
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(ROOT, join(cwd, "node_modules/safeshar"));
  return spawnSync(process.execPath, ["program.mjs"], { cwd, encoding: "utf8" });
}

test("the example in the manual runs", () => {
  const blocks = readFileSync(join(ROOT, "docs/library.md"), "utf8").split(/^```(?:js)?$/m);
  const example = blocks.find((block) => block.includes('from "safeshar/memfs"'));
  expect(runInProject(example)).toMatchObject({ status: 0, stdout: expect.stringMatching(/^\/src\/hello\.c \d+$/m) });
});

test("only this entry loads memfs", () => {
  const { stdout } = runInProject(`import { createRequire } from "node:module";
    const isLoaded = () => Object.keys(createRequire(import.meta.url).cache).some((path) => path.includes("/memfs/"));
    await import("safeshar");
    const before = isLoaded();
    await import("safeshar/memfs");
    console.log(before, isLoaded());`);
  expect(stdout).toBe("false true\n");
});
