import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/cli.js";
import { after, choose, corpus, give, HELLO, openInputs, outcome, press, saved, shar, tarOf } from "./support.js";

const PARTS = [1, 2, 3].map((number) => corpus(`arrivals/sightings.${number}`));

function paste(page, text, selector = "body") {
  return page.locator(selector).evaluate((target, given) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", given);
    target.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  }, text);
}

export function inputTests(open) {
  test("a part can be added later, chosen or pasted, and removed again", async () => {
    const page = await open();
    await choose(page, [PARTS[0], PARTS[2]]);
    expect(await page.locator("#gaps").textContent()).toMatch(/^Part 2 is missing/);
    expect(await choose(page, [PARTS[1], PARTS[2]])).toMatch(/^Clean/);
    expect(await openInputs(page)).toEqual(["sightings.1", "sightings.3", "sightings.2"]);
    expect(await after(page, () => press(page, "Remove sightings.2"))).toMatch(/^Doubtful/);
    expect(await after(page, () => paste(page, readFileSync(PARTS[1], "utf8")))).toMatch(/^Clean/);
    expect((await saved(page, "Save as tar")).bytes).toEqual(tarOf(...PARTS));
    await press(page, "Remove all 3 inputs");
    expect(await page.locator("#inputs, #result").allTextContents()).toEqual(["", ""]);
  });

  test("a file that has changed takes its own place, and another of its name does not", async () => {
    const page = await open();
    const [first, second] = [scratch(), scratch()].map((folder) => join(folder, "a.shar"));
    for (const [path, name] of [
      [first, "old"],
      [first, "newer"],
      [second, "the-other"],
    ]) {
      writeFileSync(path, shar(name, "x\n"));
      await choose(page, [path]);
    }
    expect(await openInputs(page)).toEqual(["a.shar", "a.shar (2)"]);
    expect(await page.locator(".tree .name").allTextContents()).toEqual(["newer", "the-other"]);
  });

  test("a folder, chosen or dropped, means its files, and what was not read is named", async () => {
    const folder = join(scratch(), "set");
    mkdirSync(join(folder, "below"), { recursive: true });
    for (const [index, part] of PARTS.entries()) copyFileSync(part, join(folder, `p${9 - index}`));
    for (const name of ["below/other", ".hidden"]) writeFileSync(join(folder, name), HELLO);
    const drop = async (page) => {
      const session = await page.context().newCDPSession(page);
      const data = { items: [], files: [folder], dragOperationsMask: 1 };
      for (const type of ["dragEnter", "dragOver", "drop"])
        await session.send("Input.dispatchDragEvent", { type, x: 200, y: 200, data });
    };
    for (const act of [(page) => give(page, [folder], "#folder"), drop]) {
      const page = await open();
      expect(await after(page, () => act(page))).toMatch(/^Clean/);
      expect(await openInputs(page)).toEqual(["set/p7", "set/p8", "set/p9"]);
      expect(await page.locator("#gaps").textContent()).toMatch(/^Skipped set\/\.hidden\. .*Skipped set\/below\/\. /);
    }
  });

  test("dragging selected text, or a stray paste, changes nothing", async () => {
    const page = await open();
    await choose(page, { a: shar("a", "x\n", "rm /etc/example.invalid\n") });
    await page.getByLabel("Approve a", { exact: true }).uncheck();
    await page.evaluate(() => {
      document.getElementById("verdict").className += " first-result";
      addEventListener("dragstart", () => document.body.setAttribute("data-dragged", ""));
    });
    await page.locator("#verdict").selectText();
    const { x, y } = await page.locator("#verdict").boundingBox();
    await page.mouse.move(x + 60, y + 10);
    await page.mouse.down();
    await page.mouse.move(x + 90, y + 40, { steps: 3 });
    await page.mouse.up();
    expect(await page.locator("body[data-dragged] :is(#busy, #notice)[hidden]").count()).toBe(2);

    await after(page, () => paste(page, "Dear reader,"));
    expect(await page.locator("#notice").textContent()).toMatch(/^Not added: what was pasted holds no archive/);
    await press(page, "Paste text");
    await paste(page, HELLO, "#text");
    expect(await page.locator("#busy").isVisible()).toBe(false);
    expect(await openInputs(page)).toEqual(["a"]);
    expect(await page.locator(".first-result").count()).toBe(1);
  });

  test("a limit reached by opening nested archives leaves the result", async () => {
    const page = await open();
    let text = HELLO;
    for (let depth = 0; depth < 10; depth++)
      text = `#!/bin/sh\n# This is a shell archive.\ncat > in.shar <<'END${depth}'\n${text}END${depth}\n`;
    const verdict = await choose(page, { deep: text });
    expect(await after(page, () => press(page, "Open nested archives"))).toBe(verdict);
    expect(await page.locator("#notice").textContent()).toMatch(/^Not done: limit reached.*only the safeshar command/);
    expect((await saved(page, "Save in.shar")).bytes.toString("latin1")).toContain(HELLO);
  });

  test("Cancel brings the old result back, and no viewer, notice or bar outlives a new input", async () => {
    const page = await open();
    await choose(page, { hello: HELLO });
    await press(page, "README");
    await page.locator("pre.text").waitFor();
    // The budget grows with the input, so this loop would run for minutes.
    const endless = join(scratch(), "endless");
    writeFileSync(endless, `#!/bin/sh\nwhile :; do echo > a; done\nexit\n${"padding\n".repeat(2 ** 21)}`);
    await give(page, [endless]);
    await page.locator("#result[inert]").waitFor();
    expect(await page.locator("dialog").isVisible()).toBe(false);
    await press(page, "Cancel");
    expect([await outcome(page), await openInputs(page)]).toEqual([expect.stringMatching(/^Clean/), ["hello"]]);
    expect(await page.locator("#notice").textContent()).toContain("Cancelled.");
    await choose(page, { more: shar("more", "x\n") });
    expect(await page.locator("#notice:visible, #busy:visible, [inert]").count()).toBe(0);
  });
}
