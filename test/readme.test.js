import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, readTree, scratch } from "./support/cli.js";

const readme = readFileSync(join(ROOT, "README.md"), "utf8");

/** A folder that stands for a checkout with safeshar installed, and a way to run a line of shell there. */
function checkout() {
  const cwd = scratch();
  for (const folder of ["bin", "node_modules"]) mkdirSync(join(cwd, folder));
  for (const name of ["safeshar", "safe-unshar"]) symlinkSync(join(ROOT, `bin/${name}.js`), join(cwd, "bin", name));
  symlinkSync(ROOT, join(cwd, "node_modules/safeshar"));
  symlinkSync(join(ROOT, "corpus"), join(cwd, "corpus"));
  const env = { PATH: `${cwd}/bin:${dirname(process.execPath)}:${process.env.PATH}` };
  return { cwd, run: (command) => spawnSync("sh", ["-c", command], { cwd, env, encoding: "utf8" }) };
}

/** Runs the `$` lines of a page, which must show what they print. `vitest -u` rewrites the page. */
async function expectShownOutput(page, run) {
  const text = readFileSync(join(ROOT, page), "utf8");
  const shown = /^\$ (.*)\n(?:(?!\$ |```).*\n)*/gm;
  expect(text).toMatch(shown);
  const fresh = text.replace(shown, (_, command) => `$ ${command}\n${run(`exec 2>&1; ${command}`).stdout}`);
  await expect(fresh).toMatchFileSnapshot(join(ROOT, page));
}

test("the examples run, and print what is shown", async () => {
  const { cwd, run } = checkout();
  const blocks = [...readme.matchAll(/```(\w+)\n(.*?)```/gs)].filter(([, , text]) => !text.startsWith("npm "));
  expect(blocks.map(([, language]) => language)).toEqual(["console", "sh", "js"]);
  await expectShownOutput("README.md", run);
  for (const command of blocks[1][2].trim().split("\n")) expect(run(command).status, command).toBe(0);
  writeFileSync(join(cwd, "example.mjs"), blocks[2][2]);
  expect(run("node example.mjs").stderr).toBe("");
  for (const folder of ["ci", "set/out", "checked"])
    expect(readTree(join(cwd, folder))).toEqual(readTree(join(cwd, "out")));
});

test("the guide shows what its commands print", () => expectShownOutput("docs/guide.md", checkout().run));

test("every page is listed, and every link between pages leads somewhere", () => {
  const pages = readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`);
  expect(pages.filter((page) => !readme.includes(`(${page})`))).toEqual([]);
  const textOf = (page) => readFileSync(join(ROOT, page), "utf8");
  const anchorsOf = (page) =>
    Array.from(textOf(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  for (const page of ["README.md", "CONTRIBUTING.md", "SECURITY.md", ...pages]) {
    for (const [link, file, anchor] of textOf(page).matchAll(/\]\(([\w./-]+\.md|(?=#))(?:#([\w-]+))?\)/g)) {
      const target = file ? join(dirname(page), file) : page;
      expect(existsSync(join(ROOT, target)), `${page}: ${link}`).toBe(true);
      if (anchor) expect(anchorsOf(target), `${page}: ${link}`).toContain(anchor);
    }
  }
});
