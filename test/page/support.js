import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { ROOT, safeshar } from "../support/cli.js";
import { peerPath } from "../support/peers.js";

export const PAGE = pathToFileURL(join(ROOT, "dist/safeshar.html")).href;

export const corpus = (name) => join(ROOT, "corpus", name);
export const HELLO = readFileSync(corpus("sh/hello.shar"), "latin1");
export const shar = (name, text, more = "") => `#!/bin/sh\ncat > '${name}' <<'END'\n${text}END\n${more}`;
export const tarOf = (...args) => safeshar(["extract", "--to-tar", "-", ...args], { encoding: "buffer" }).stdout;
export const press = (page, name) => page.getByRole("button", { name, exact: true }).first().click();

/**
 * Gives a function that opens the page. A test fails if the page makes a request, or has an error.
 * The tests of a file share a tab, since a new one takes as long as a test.
 */
export function usePage() {
  let browser;
  let page;
  const events = [];
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: peerPath("chromium") });
    page = await (await browser.newContext()).newPage();
    page.context().on("request", (request) => {
      if (request.url() !== PAGE && !/^(blob|data):/.test(request.url())) events.push(request.url());
    });
    page.on("console", (message) => events.push(message.text()));
    page.on("pageerror", (error) => events.push(error.message));
  });
  afterAll(() => browser?.close());
  return async ({ width = 1280 } = {}) => {
    page.expected = undefined;
    await page.setViewportSize({ width, height: 720 });
    await page.goto(PAGE);
    onTestFinished(() => expect(events.splice(0).filter((event) => !page.expected?.test(event))).toEqual([]));
    return page;
  };
}

/** `files` are paths, or a map of names to Latin-1 texts. */
export function give(page, files, input = "#files") {
  const asFile = ([name, text]) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text, "latin1") });
  return page.setInputFiles(input, Array.isArray(files) ? files : Object.entries(files).map(asFile));
}

/** Adds inputs, and gives the verdict, or the reason for none. */
export function choose(page, files, input) {
  return after(page, () => give(page, files, input));
}

/** Does something that starts work, waits for that to end, and gives the verdict or the reason for none. */
export async function after(page, act) {
  await page.evaluate(() => {
    const busy = document.getElementById("busy");
    window.ended = new Promise((resolve) =>
      new MutationObserver(() => busy.hidden && resolve()).observe(busy, { attributes: true }),
    );
  });
  await act();
  await page.evaluate(() => window.ended);
  return outcome(page);
}

export function outcome(page) {
  return page.locator("#verdict, #failure").textContent();
}

export function openInputs(page) {
  return page.locator("#inputs .name").allTextContents();
}

/** Presses a button, and gives what the browser then saves. */
export async function saved(page, name) {
  const waiting = page.waitForEvent("download", { timeout: 110_000 });
  await page.getByRole("button", { name, exact: true }).click();
  const download = await waiting;
  const path = await download.path();
  return { name: download.suggestedFilename(), path, bytes: readFileSync(path) };
}
