import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Budget } from "../../src/core/limits.js";
import { findParts } from "../../src/input/find.js";
import { ROOT, readTree, safeshar, scratch } from "../support/cli.js";
import { bytes, message, NOTES, open, script } from "./support.js";

const WRITER = "cat > a << 'EOF'\none\nEOF\n";
const find = (text) => findParts({ name: "input", bytes: bytes(text) }, new Budget(text.length));

describe("the script begins at its first command", () => {
  test.each([
    ["no prose", "", WRITER],
    ["a #! line", "Don't panic.\n\n", `#! /bin/sh\n${WRITER}`],
    ["a cut line", "It's below.\n----- cut here -----\n", `echo x - a\n${WRITER}`],
    ["a colon comment", "Enjoy.\n\n", `: run this with sh\nPATH=/bin:$PATH\n${WRITER}`],
    ["neither", "Enjoy.\n\n", `mkdir d; cd d\nif test -f a\nthen exit 1\nfi\n${WRITER}`],
    ["a cut line under the banner", "# This is a shell archive.\n---- cut here ----\n", WRITER],
    ["sentences that begin like commands", "if you like it,\nset it up and\nfor a while\ntest the rest.\n\n", WRITER],
    ["instructions", "Type this:\n\tmkdir x\n\tcd x\n\n", `#!/bin/sh\n${WRITER}`],
    ["a quoted script", "Use it so:\n#!/bin/sh\nexec tally\nAnd here it is.\n", `#!/bin/sh\n${WRITER}`],
    ["a DCL command in the prose", "On VMS, type\n$ create a.c\nElsewhere:\n", `#!/bin/sh\n${WRITER}`],
    ["an unknown program", "Enjoy.\n", `#!/bin/sh\nfrobnicate --all\n${WRITER}`],
    ["a long message", "Enjoy.\n", `echo 'Now we unpack\nAll of the files.'\n${WRITER}`],
    ["a continued list", "Enjoy.\n", `for d in \\\nREADME \\\nSrc\ndo\n\tmkdir $d\ndone\n${WRITER}`],
    ["an indented writer", "Enjoy.\n", `#!/bin/sh\nif true; then\n  > lock\n  ${WRITER}fi\n`],
    ["files made by echo", "Enjoy.\n", "#!/bin/sh\necho one > a\n"],
  ])("%s", async (_, prose, commands) => {
    const [{ text, start }, ...others] = await find(message(prose + commands));
    expect(text.bytes.toString("latin1", start)).toBe(commands);
    expect(others).toEqual([]);
  });

  test("a file that begins as a script is one from its first line", async () => {
    for (const opening of ["#!/bin/sh\n", "cd /\n"]) {
      const parts = await find(`${opening}--- cut here ---\nFrom: a\nSubject: b\n\n#!/bin/sh\n${WRITER}`);
      expect(parts.map(({ start }) => start)).toEqual([0]);
    }
  });

  test("an installer is passed on untouched, whatever its payload looks like", async () => {
    const installer = bytes(`#!/bin/sh\ntail -n +4 "$0" | tar x\nexit 0\n${NOTES}\0\r\n\x1a`);
    const parts = await find(installer);
    expect(parts).toHaveLength(1);
    expect(parts[0].text.bytes).toBe(installer);
  });
});

test("a signature does no harm", async () => {
  const result = await open(readFileSync(join(ROOT, "corpus/sh/hello.shar")));
  expect(Object.keys(result.files).sort()).toEqual(["README", "run", "src/hello.c"]);
  expect(result.alarms).toEqual([]);
});

describe("several archives in one text", () => {
  test("are each read, and the report says that a shell would not", async () => {
    const result = await open(`${script("a", "one\n")}And another.\n${script("b", "two\n")}`);
    expect(result.files).toEqual({ a: "one\n", b: "two\n" });
    expect(result.note("several-scripts").line).toBe(6);
  });

  test("are told apart by their headers where they have no exit", async () => {
    const first = message(`#!/bin/sh\nmkdir d; cd d\n${WRITER}-- \nIt's me\n`);
    expect((await open(first + message(WRITER))).files).toEqual({ "d/a": "one\n", a: "one\n" });
  });

  test("are not made by an exit that is conditional", async () => {
    expect(await find(`#!/bin/sh\nif false\nthen\nexit 1\nfi\n# a shell archive\n${WRITER}`)).toHaveLength(1);
  });
});

describe("a text that is no archive is refused with its cause", () => {
  const hunk = "*** 1,4 ****\n  #!/bin/sh\n  cat > Makefile <<EOF\n! old\n  EOF\n";
  test.each([
    ["nothing", "", "it is empty"],
    ["binary data", "\x7fELF\0\0\0\n#!/bin/sh\n", "it is binary data"],
    ["a context diff", message(`*** a\n--- b\n***************\n${hunk}`), "it is a patch"],
    ["a diff that adds a script", `0a1,5\n${script("a", "one\n").replace(/^(?=.)/gm, "> ")}`, "it is a patch"],
    [
      "a manual",
      `${"How to make a file.\n".repeat(5)}    cat > a <<EOF\n    one\n    EOF\n`,
      "it is text with no script",
    ],
    ["a script that only talks", "#!/bin/sh\necho hello\n", "it is a script that unpacks no files"],
    ["a program", "#!/usr/bin/perl\nprint <<EOF;\nhello\nEOF\n", "it is not a shell script"],
    ["a middle piece", "Xline\n".repeat(20), "a piece from the middle"],
  ])("%s", async (_, text, cause) => {
    await expect(open(text)).rejects.toMatchObject({ code: "no-archive", message: expect.stringContaining(cause) });
  });

  test("with exit 2 and nothing written", () => {
    const out = scratch();
    const { status, stderr } = safeshar(["extract", "-C", out], { input: "Just a letter.\n" });
    expect([status, readTree(out)]).toEqual([2, {}]);
    expect(stderr).toContain("no archive found");
  });

  test("but a script that does harm is reported", async () => {
    for (const text of ["rm /etc/motd\n", "#!/bin/sh\nrm /etc/motd\n", message("Run:\n#!/bin/sh\nrm /etc/motd\n")]) {
      expect((await open(text)).alarms).toEqual(["outside-remove"]);
    }
  });
});
