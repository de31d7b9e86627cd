import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readTree, safeshar, scratch } from "../support/cli.js";
import { hasPeer } from "../support/peers.js";
import { inputTests } from "./inputs.js";
import { memberTests } from "./members.js";
import { choose, corpus, HELLO, outcome, press, saved, shar, usePage } from "./support.js";
import { verdictTests } from "./verdict.js";
import { viewerTests } from "./viewer.js";

describe.skipIf(!hasPeer("chromium"))("the page", () => {
  const open = usePage();

  // These share this file's browser, since starting one takes seconds.
  describe("its verdict", () => verdictTests(open));
  describe("its inputs", () => inputTests(open));
  describe("its members", () => memberTests(open));
  describe("its viewer", () => viewerTests(open));

  test("text can be pasted and a member read, by keyboard alone", async () => {
    const page = await open();
    for (const key of ["Tab", "Tab", "Tab", "Enter"]) await page.keyboard.press(key);
    await page.keyboard.insertText(HELLO.trimEnd());
    for (const key of ["Tab", "Enter"]) await page.keyboard.press(key);
    expect(await outcome(page)).toMatch(/^Clean/);
    const isOnReadme = () => page.evaluate(() => document.activeElement.textContent === "README");
    for (let tabs = 0; tabs < 20 && !(await isOnReadme()); tabs++) await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    const text = safeshar(["cat", "--member", "README", corpus("sh/hello.shar")]).stdout;
    expect(await page.locator("pre.text").textContent()).toBe(text);
    await press(page, "Hex");
    const digits = Buffer.from(text).toString("hex", 0, 4).match(/../g).join(" ");
    expect(await page.locator("pre.hex").textContent()).toContain(`00000000  ${digits}`);
    await page.keyboard.press("Escape");
    expect(await page.locator("dialog").isVisible()).toBe(false);
    expect(await saved(page, "Save README")).toMatchObject({ name: "README", bytes: Buffer.from(text) });
  });

  test.skipIf(!hasPeer("unzip"))("a zip holds the ticked members, with their modes", async () => {
    const page = await open();
    await choose(page, [corpus("sh/hello.shar")]);
    await page.getByLabel("Approve all in src").uncheck();
    const { name, path } = await saved(page, "Save as zip");
    const [ours, theirs] = [scratch(), scratch()];
    execFileSync("unzip", ["-q", path, "-d", ours]);
    safeshar(["extract", "--exclude", "src", "-C", theirs, corpus("sh/hello.shar")]);
    expect([name, readTree(ours)]).toEqual(["hello.zip", readTree(theirs)]);
    expect(statSync(join(ours, "run")).mode & 0o777).toBe(0o755);
  });

  test("names and contents stay text, and what the policy withholds cannot be ticked", async () => {
    const page = await open({ width: 360 });
    const markup = `<img src=x onerror=alert(1)>${"w".repeat(90)}`;
    await choose(page, {
      [markup]: shar(markup, "<script>alert(2)</script>\x1b\n", "echo > ../up; mkdir .git; echo > .git/config\n"),
    });
    for (const name of ["../up", ".git/config"])
      expect(await page.getByLabel(`Approve ${name}`).isDisabled()).toBe(true);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
    await press(page, markup);
    expect(await page.locator("pre.text").textContent()).toBe("<script>alert(2)</script>\\x1b\n");
    expect(await page.locator("img, #result script").count()).toBe(0);
  });

  test("the policy of the page refuses a connection", async () => {
    const page = await open();
    page.expected = /Content Security Policy/;
    const refused = () =>
      fetch("data:,x").then(
        () => false,
        () => true,
      );
    expect(await page.evaluate(refused)).toBe(true);
  });
});
