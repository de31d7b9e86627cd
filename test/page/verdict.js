import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { safeshar, scratch } from "../support/cli.js";
import { after, choose, corpus, HELLO, press, saved, shar } from "./support.js";

export function verdictTests(open) {
  test.each([
    ["a harmless installer", readFileSync(corpus("installers/checked.run"), "latin1"), false],
    ["a plain script", "#!/bin/sh\necho hello\n", false],
    ["a script that uses root", "#!/bin/sh\nsudo useradd tide\n", true],
  ])("%s gets the command's first line", async (_, text, isGrave) => {
    const page = await open();
    const [first] = safeshar(["audit", "-"], { input: Buffer.from(text, "latin1") }).stdout.split("\n");
    expect(await choose(page, { input: text })).toBe(first);
    expect(await page.locator(".banner.grave").count()).toBe(Number(isGrave));
  });

  test("the sample shows its effects, explains the star, and gives way to a real input", async () => {
    const page = await open();
    await after(page, () => press(page, "Try a sample"));
    const effect = page.locator(".effect", { hasText: "run what it downloads" });
    expect(await effect.locator("code").textContent()).toBe("https://example.invalid/*/get.sh");
    expect(await page.locator("#legend").textContent()).toContain("* stands for a part that is known only");
    expect(await choose(page, { hello: HELLO })).toMatch(/^Clean/);
  });

  test("a risk stands in the banner with its condition, and opens its line", async () => {
    const page = await open();
    const wipe = 'rm -rf "$APP_ROOT/"*';
    expect(await choose(page, { a: `#!/bin/sh\necho 'umask 0' >> ~/.profile\n${wipe}\n` })).toMatch(/^Harmful/);
    expect(await page.locator(".risk").first().textContent()).toMatch(/^if APP_ROOT is empty, it removes \/\*/);
    expect(await page.locator(".effect pre").textContent()).toBe("umask 0");
    await page.locator(".risk button").first().click();
    expect(await page.locator("[aria-current] code").textContent()).toBe(wipe);
  });

  test("the allow file is the one that the command writes", async () => {
    const page = await open();
    const [script, written] = [corpus("scripts/install.sh"), join(scratch(), "rules")];
    await choose(page, [script]);
    safeshar(["audit", "--write-allow", written, script]);
    const { name, bytes } = await saved(page, "Save an allow file");
    expect([name, String(bytes)]).toEqual(["install.allow", readFileSync(written, "utf8")]);
  });

  test("a patch that is added can be applied", async () => {
    const page = await open();
    await choose(page, { archive: shar("a", "old\n"), fix: "--- a\n+++ a\n@@ -1 +1 @@\n-old\n+new\n" });
    expect(await page.locator("#result").textContent()).not.toContain("--apply-patches");
    await after(page, () => press(page, "Apply patches"));
    expect(await page.locator("li .check").textContent()).toBe("unchecked, then patched");
    expect(String((await saved(page, "Save a")).bytes)).toBe("new\n");
  });

  test("the banner names a missing part and each input that was skipped, and About has what info knows", async () => {
    const page = await open();
    const posting = `From: ann@example.invalid\nSubject: tide, Part01/02\n\nHere is <b>tide</b>.\n\n${shar("a", "x\n")}`;
    await choose(page, { one: posting, "letter.txt": "Dear reader,\n", "photo.bin": "\0\x01" });
    expect(await page.locator("#gaps li").allTextContents()).toEqual([
      expect.stringMatching(/^Part 2 is missing/),
      expect.stringMatching(/^Skipped letter.txt\. /),
      expect.stringMatching(/^Skipped photo.bin\. .*binary/),
    ]);
    await page.locator(".about summary").click();
    expect(await page.locator(".about").innerText()).toMatch(/2 missing.*ann@example.invalid.*Here is <b>tide<\/b>/s);
  });

  test.each([
    ["Repair", HELLO.replace(/^(X.*)\t/m, "$1        "), "repaired"],
    ["Salvage", HELLO.replace(/\s+/g, " "), "[salvaged]"],
    ["Open nested archives", shar("inner.shar", HELLO), "inner.shar.d/"],
    ["Open nested archives", readFileSync(corpus("installers/trailing-zip.run"), "latin1"), "leftover.zip.d/"],
  ])("advice names the button '%s', which helps (%#)", async (offer, text, sign) => {
    const page = await open();
    await choose(page, { archive: text });
    const before = await page.locator("#result").textContent();
    expect(before).toContain(`"${offer}"`);
    expect(before).not.toMatch(/--(repair|salvage|nested|trace)/);
    expect(before).not.toContain(sign);
    await after(page, () => press(page, offer));
    expect(await page.locator("#result").textContent()).toContain(sign);
    expect(await page.locator(".offer").count()).toBe(0);
  });
}
