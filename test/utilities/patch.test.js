import { describe, expect, test } from "vitest";
import { simulate } from "./support.js";

const patched = (command, text) => simulate(`${command} <<'END'\n${text}END`);
const UNIFIED = "--- a/five\n+++ b/five\n@@ -1,3 +1,2 @@\n-one\n two\n-three\n+3\n@@ -5,0 +5 @@\n+six\n";
const CONTEXT = `*** five.old\tMon
--- five\tTue
***************
*** 2,4 ****
- one
  two
! three
--- 2,3 ----
  two
! 3
***************
*** 6 ****
--- 5,6 ----
  five
+ six
`;

describe("patch", () => {
  test.each([
    ["a unified difference", "patch -p1", UNIFIED],
    ["a context difference that is off by a line", "patch -s", CONTEXT],
    ["a plain difference", "patch five", "1d0\n< one\n3c2\n< three\n---\n> 3\n5a5\n> six\n"],
  ])("applies %s", async (_, command, text) => {
    const { files, codes } = await patched(command, text);
    expect(files.five.content.toString()).toBe("two\n3\nfour\nfive\nsix\n");
    expect(codes).toEqual([]);
  });

  test.each([
    ["a hunk that does not match", "patch -p1", UNIFIED.replace("two", "2")],
    ["an ed script", "patch five", "1c\nfirst\n.\n"],
  ])("withholds the file after %s", async (_, command, text) => {
    const { files, codes } = await patched(command, text);
    expect(codes).toContain("not-simulated");
    expect(files.five.withheld).toBe("unknown-content");
  });

  test("does not pass over a change to a file of the user's", async () => {
    expect((await patched("patch -p1", UNIFIED.replaceAll("/five", "/.profile"))).codes).toContain("not-simulated");
  });
});
