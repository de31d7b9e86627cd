import { rmSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { hasPeer, peerPath } from "../support/peers.js";
import { collection, DAMAGED, DANGEROUS, GOOD, MIXED, shar } from "./support.js";

const MARKUP = `<img src=x onerror="document.title=1"><script>document.title=1<\\script>&amp;]]>`;
const HOSTILE = {
  [`in/"><b>/${MARKUP}`]: shar(
    { [MARKUP]: "a\n", "red\x1b[31m\xef\xbf\xbf": "b\n" },
    "rm '/</pre></details></script><i>'",
  ),
};
const QUICK = ["--max-steps", "5000"];

test("text names what needs attention, and sums up", () => {
  const { stdout } = collection(MIXED).run(["check", ...QUICK, "in"]);
  expect(stdout).toMatch(/^damaged +in\/one\/damaged.shar\n {2}in\/one\/damaged.shar:\d+: warning: .*\[check-failed\]/);
  expect(stdout).not.toContain("good.shar");
  expect(stdout).toContain("7 archives (2 ok, 1 damaged, 1 incomplete, 1 dangerous, 1 unsupported, 1 unreadable)");
  expect(stdout).toMatch(/and 1 other file\.\nFailed: 5 archives with findings\.\n$/);
});

test("text shortens a long list of findings", () => {
  const commands = [1, 2, 3, 4, 5, 6, 7].map((number) => `rm /etc/file${number}`).join("\n");
  const { stdout } = collection({ a: shar({ a: "a\n" }, commands) }).run(["check", "a"]);
  expect(stdout.match(/\[outside-remove\]/g)).toHaveLength(5);
  expect(stdout).toContain("and 2 more");
});

test.each(["text", "json", "junit", "sarif", "html"])("%s lets no control character through", (format) => {
  const { stdout } = collection(HOSTILE).run(["check", "--format", format, "in"]);
  expect(stdout).toContain("[31m");
  expect(stdout).not.toMatch(/[\0-\x09\x0b-\x1f]/);
});

test("SARIF has the news, with paths from the working folder", () => {
  const { run, write, path } = collection({ "in/a/x": DAMAGED, "in/b/x": GOOD });
  run(["check", "--write-baseline", "known.json", "in"]);
  write({ "in/c d/x": DANGEROUS });
  rmSync(path("in/b/x"));
  const sarif = JSON.parse(run(["check", "--baseline", "known.json", "--format", "sarif", "in"]).stdout);
  const results = sarif.runs[0].results.map(({ ruleId, locations }) => [
    ruleId,
    locations[0].physicalLocation.artifactLocation.uri,
  ]);
  expect(results).toEqual([
    ["outside-write", "in/c%20d/x"],
    ["archive-gone", "in/b/x"],
    ["effect/write", "in/c%20d/x"],
  ]);
});

describe.skipIf(!hasPeer("chromium"))("in a browser", () => {
  let browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: peerPath("chromium") });
  });
  afterAll(() => browser?.close());

  async function open({ run, path }, flags = [], options = {}) {
    run(["check", ...QUICK, ...flags, "--format", "html", "-o", "report.html", "in"]);
    const page = await browser.newPage(options);
    const events = [];
    page.on("request", (request) => events.push(request.url()));
    page.on("console", (message) => events.push(message.text()));
    page.on("pageerror", (error) => events.push(error.message));
    const url = pathToFileURL(path("report.html")).href;
    await page.goto(url);
    expect(events).toEqual([url]);
    return page;
  }
  const shown = (page) => page.locator("details:visible > summary .name").allTextContents();

  test("the chart has a bar for each folder, as long as its count", async () => {
    const page = await open(collection(MIXED));
    expect(await page.locator("#chart .name").allTextContents()).toEqual(["one", "two"]);
    const width = async (title) => (await page.locator(`#chart [title="${title}"]`).boundingBox()).width;
    expect((await width("2 ok")) / (await width("1 damaged"))).toBeCloseTo(2, 1);
  });

  test("the list is filtered by text, status, folder and failure", async () => {
    const page = await open(collection(MIXED));
    await page.getByLabel("Filter").fill("B.C");
    expect(await shown(page)).toEqual(["in/one/set/part1"]);
    await page.getByLabel("Filter").fill("nothing-has-this");
    expect(await page.getByText("No archive matches.").isVisible()).toBe(true);
    await page.getByRole("button", { name: "Clear" }).click();
    await page.getByText("7 of 7").waitFor();
    await page.locator("#chart button").first().click();
    expect(await shown(page)).toHaveLength(3);
    await page.getByLabel("failing only").check();
    expect(await shown(page)).toEqual(["in/one/damaged.shar"]);
    await page.getByLabel("folder", { exact: true }).selectOption("");
    await page.locator(".tiles button", { hasText: "dangerous" }).click();
    expect(await shown(page)).toEqual(["in/two/dangerous.shar"]);
  });

  test("a closed row says whether it fails and why, and the filter passes over headings", async () => {
    const page = await open(collection(MIXED), ["--fail-on", "danger"]);
    const row = (hasText) => page.locator("summary", { hasText }).innerText();
    expect(await row("dangerous.shar")).toMatch(/fails.*\/etc\/motd/s);
    expect(await row("damaged.shar")).toMatch(/passes.*README/s);
    expect(await row("good.shar")).not.toMatch(/passes|fails/);
    for (const heading of ["sha-256", "members", "target"]) {
      await page.getByLabel("Filter").fill(heading);
      expect(await shown(page)).toEqual([]);
    }
    await page.getByLabel("Filter").fill("author@example.invalid tool,");
    expect(await shown(page)).toEqual(["in/one/set/part1"]);
  });

  test("on a phone, a member's name has the whole width", async () => {
    const page = await open(collection({ "in/a": DANGEROUS }), [], { viewport: { width: 360, height: 700 } });
    await page.locator("summary").click();
    expect((await page.locator("td.name", { hasText: "README" }).boundingBox()).width).toBeGreaterThan(250);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
  });

  test("an archive opens to its members and findings, even without scripts", async () => {
    const page = await open(collection({ "in/a": DAMAGED }), [], { javaScriptEnabled: false });
    await page.locator("summary").click();
    expect(await page.locator(".inside").innerText()).toMatch(/check-failed.*README\s+0644\s+5\s+failed/s);
  });

  test("an archive shows its effects", async () => {
    const page = await open(collection({ "in/a": DANGEROUS }));
    await page.locator("summary").click();
    expect(await page.locator(".effects").innerText()).toMatch(/(write|add to)\s+\/etc\/motd.*always\s+a:\d/s);
  });

  test("news and archives that are gone stand out", async () => {
    const place = collection({ "in/a/x": DAMAGED, "in/b/x": GOOD });
    place.run(["check", "--write-baseline", "known.json", "in"]);
    place.write({ "in/c/x": DANGEROUS });
    rmSync(place.path("in/b/x"));
    const page = await open(place, ["--baseline", "known.json"]);
    expect(await page.locator("#gone li").allTextContents()).toEqual(["in/b/x"]);
    expect(await page.locator("summary:has(.fails) .name").allTextContents()).toEqual(["in/c/x"]);
  });

  test("archive text stays text", async () => {
    const page = await open(collection(HOSTILE));
    expect(await page.title()).toBe("safeshar check: in");
    expect(await page.locator("img, i, #chart b").count()).toBe(0);
    expect(await page.locator("script").count()).toBe(1);
    expect(await page.locator("table:not(.effects) td.name").first().textContent()).toContain(
      MARKUP.replace("\\", "\\\\"),
    );
    expect(await page.locator("#chart .name").textContent()).toBe('"><b>');
  });

  test("JUnit is well-formed XML with one case for each archive", async () => {
    const { stdout } = collection({ ...MIXED, ...HOSTILE }).run(["check", ...QUICK, "--format", "junit", "in"]);
    const page = await browser.newPage();
    const parsed = await page.evaluate((text) => {
      const xml = new DOMParser().parseFromString(text, "application/xml");
      const suite = xml.querySelector("testsuite");
      return {
        error: xml.querySelector("parsererror")?.textContent,
        totals: [suite.getAttribute("tests"), suite.getAttribute("failures")],
        cases: [...suite.children].map((each) => [
          each.getAttribute("name"),
          each.querySelector("failure")?.getAttribute("type"),
        ]),
      };
    }, stdout);
    expect(parsed).toMatchObject({ error: undefined, totals: ["8", "6"], cases: { length: 8 } });
    expect(parsed.cases.slice(0, 3)).toEqual([
      [Object.keys(HOSTILE)[0], "dangerous"],
      ["in/one/damaged.shar", "damaged"],
      ["in/one/good.shar", undefined],
    ]);
  });
});
