import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, readTree, scratch } from "./support/cli.js";

const readme = readFileSync(join(ROOT, "README.md"), "utf8");
const blocks = [...readme.matchAll(/```(\w+)\n(.*?)```/gs)].filter(([, , text]) => !text.startsWith("npm "));

test("the examples run, and print what is shown", () => {
  const cwd = scratch();
  for (const folder of ["bin", "node_modules"]) mkdirSync(join(cwd, folder));
  for (const name of ["safeshar", "safe-unshar"]) symlinkSync(join(ROOT, `bin/${name}.js`), join(cwd, "bin", name));
  symlinkSync(ROOT, join(cwd, "node_modules/safeshar"));
  symlinkSync(join(ROOT, "corpus"), join(cwd, "corpus"));
  const env = { PATH: `${cwd}/bin:${dirname(process.execPath)}:${process.env.PATH}` };
  const run = (command) => spawnSync("sh", ["-ec", command], { cwd, env, encoding: "utf8" });

  expect(blocks.map(([, language]) => language)).toEqual(["console", "sh", "js"]);
  for (const [, command, output] of blocks[0][2].matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
    expect(run(command).stdout).toBe(output);
  }
  for (const command of blocks[1][2].trim().split("\n")) expect(run(command).status, command).toBe(0);
  writeFileSync(join(cwd, "example.mjs"), blocks[2][2]);
  expect(run("node example.mjs").stderr).toBe("");
  for (const folder of ["ci", "set/out", "checked"])
    expect(readTree(join(cwd, folder))).toEqual(readTree(join(cwd, "out")));
});

test("every page is listed, and every link between pages leads somewhere", () => {
  const pages = readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`);
  expect(pages.filter((page) => !readme.includes(`(${page})`))).toEqual([]);
  for (const page of ["README.md", "CONTRIBUTING.md", "SECURITY.md", ...pages]) {
    for (const [, target] of readFileSync(join(ROOT, page), "utf8").matchAll(/\]\(([\w./-]+\.md)[#)]/g)) {
      expect(existsSync(join(ROOT, dirname(page), target)), `${page}: ${target}`).toBe(true);
    }
  }
});
