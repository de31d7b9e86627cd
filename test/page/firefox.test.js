import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
// Playwright sends commands that Firefox ESR does not know.
import puppeteer from "puppeteer-core";
import { expect, onTestFinished, test, vi } from "vitest";
import { safeshar, scratch } from "../support/cli.js";
import { hasPeer, peerPath } from "../support/peers.js";
import { corpus, PAGE, tarOf } from "./support.js";

test.skipIf(!hasPeer("firefox-esr"))("in Firefox, the page opens and saves what the command would", async () => {
  const folder = scratch();
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: peerPath("firefox-esr"),
    extraPrefsFirefox: { "browser.download.folderList": 2, "browser.download.dir": folder },
  });
  onTestFinished(() => browser.close());
  const [page] = await browser.pages();
  const errors = [];
  page.on("pageerror", ({ message }) => errors.push(message));
  const textOf = async (selector) => (await page.waitForSelector(selector)).evaluate((found) => found.textContent);
  const saved = async (selector, name) => {
    await page.click(selector);
    // Firefox makes an empty file first, and puts the whole one in its place.
    const path = join(folder, name);
    await vi.waitUntil(() => existsSync(path) && statSync(path).size > 0, { timeout: 60_000 });
    return readFileSync(path);
  };

  await page.goto(PAGE);
  const inputs = ["installers/checked.run", "sh/split.1.shar", "sh/split.2.shar"].map(corpus);
  await (await page.$("#files")).uploadFile(...inputs);
  expect(await textOf("#verdict")).toBe(safeshar(["audit", ...inputs]).stdout.split("\n")[0]);
  expect(await saved(".member-bar button:nth-child(2)", "members.tar")).toEqual(tarOf(...inputs));
  const { stdout } = safeshar(["cat", "--member", "README", ...inputs]);
  expect(String(await saved('[aria-label="Save README"]', "README"))).toBe(stdout);
  await page.click('.row:has([aria-label="Save README"]) .name');
  expect(await textOf("pre.text")).toBe(stdout);
  expect(errors).toEqual([]);
});
