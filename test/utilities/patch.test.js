import { describe, expect, test } from "vitest";
import { outputs, simulate } from "./support.js";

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

const given = (command, diff) => `printf -- '${diff.replaceAll("\n", "\\n")}' | ${command}; ls -R; cat five`;

outputs(
  "patch chooses files and keeps backups as GNU's does",
  [
    given("patch", "Prose.\n--- old/five.orig\n+++ new/five\n@@ -1 +1 @@\n-one\n+1\n"),
    given("patch -p0", "Index: five\nPrereq: two\n1d0\n< one\n"),
    given("patch -s", "  --- five\n  +++ five\n  @@ -1,3 +1,2 @@\n   other\n  -three\n   four\n"),
    given("patch -p1", "--- /dev/null\n+++ b/doc/new\n@@ -0,0 +1 @@\n+new\n"),
    `mkdir d; echo x > d/gone; ${given("patch -p1", "--- a/d/gone\n+++ /dev/null\n@@ -1 +0,0 @@\n-x\n")}`,
    `cp five five.old; ln five link; ${given("patch", "--- five.old\n+++ five\n@@ -1 +1 @@\n-one\n+1\n")} link`,
  ].map((script) => script.replace("ls -R", "find . | sort")),
  { peers: ["patch"] },
);
