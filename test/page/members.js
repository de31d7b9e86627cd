import { expect, test } from "vitest";
import { after, choose, HELLO, press, saved, shar } from "./support.js";

const sized = (name, text, size) =>
  `cat > ${name} <<'END'\n${text}END\ntest ${size} -eq \`wc -c < ${name}\` || echo wrong\n`;
const isTicked = (page, name) => page.getByLabel(`Approve ${name}`, { exact: true }).isChecked();
const statusOf = (page, name) => page.locator("li > .row", { hasText: name }).locator(".check").textContent();

export function memberTests(open) {
  test("among many members, the tree is sorted, a folder tells of faults, and a search finds one", async () => {
    const page = await open();
    const many = Array.from({ length: 300 }, (_, index) => `echo > file${300 - index}\n`).join("");
    await choose(page, { a: `#!/bin/sh\n${many}mkdir z\n${sized("z/Needle.c", "x\n", 5)}ln -s Needle.c z/link\n` });
    expect((await page.locator(".tree .name").allTextContents()).slice(0, 3)).toEqual(["z/", "file1", "file2"]);
    expect(await statusOf(page, "z/")).toBe("1 failed, 1 withheld");

    await page.getByLabel("Approve file150").uncheck();
    const { y } = await page.getByRole("button", { name: "Save as zip" }).boundingBox();
    expect([await page.evaluate(() => scrollY > 1000), y >= 0 && y < 100]).toEqual([true, true]);

    await page.getByLabel("Find a member").fill("z/ LINK");
    expect(await statusOf(page, "link")).toBe("withheld: it is a symbolic link");
    await page.getByLabel("Find a member").fill("file29");
    await page.getByLabel("Approve all that match").uncheck();
    expect(await page.locator("#tally").textContent()).toMatch(/^288 files/);
    await page.getByLabel("Find a member").fill("nothing");
    expect(await page.locator(".tree").textContent()).toBe("No member has that name.");
  });

  test("what was unticked stays so, and a repair that only a size confirms is not ticked", async () => {
    const page = await open();
    const members = [sized("mended", "a       b\n", 4), sized("kept", "x\n", 2), sized("left", "x\n", 2)];
    const inner = (name) => `cat > ${name} <<'OUTER'\n${HELLO}OUTER\n`;
    await choose(page, { a: `#!/bin/sh\n${members.join("")}${inner("one.shar")}${inner("two.shar")}` });
    for (const name of ["left", "one.shar"]) await page.getByLabel(`Approve ${name}`).uncheck();
    for (const remedy of ["Repair", "Open nested archives"]) await after(page, () => press(page, remedy));
    await page.getByLabel("Approve two.shar", { exact: true }).uncheck();
    const names = ["mended", "kept", "left", "one.shar", "one.shar.d/README", "two.shar.d/README"];
    expect(await Promise.all(names.map((name) => isTicked(page, name)))).toEqual([
      false,
      true,
      false,
      false,
      false,
      true,
    ]);
    expect(await statusOf(page, "mended")).toBe("approximate: only its size fits");
  });

  test("saving a dotfile alone says that the browser drops its dot", async () => {
    const page = await open();
    await choose(page, { a: shar(".notes", "x\n", "echo y > plain\n") });
    await saved(page, "Save plain");
    expect(await page.locator("#notice").isVisible()).toBe(false);
    expect((await saved(page, "Save .notes")).name).not.toMatch(/^\./);
    expect(await page.locator("#notice").textContent()).toContain("drops the dot that begins '.notes'");
  });
}
