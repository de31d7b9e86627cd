import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { inspect } from "../../src/index.js";
import { installer } from "../installer/support.js";
import { shar, workspace } from "./workspace.js";

const article = (number, letter = "") =>
  `From: moderator@example.invalid\nNewsgroups: comp.sources.unix, alt.sources\nDate: 7 May 89 13:32:51 GMT\n` +
  `Subject: v21i00${number}:  A tool,\n\tPart0${number}/03\nMessage-ID: <${number}@example.invalid>\n\n` +
  `Submitted-by: Ann Author <ann@example.invalid>\nArchive-name: tool/part0${number}\n\n${letter}\n` +
  `---- cut here ----\n${shar({ [`file${number}`]: "text\n" })}`;

const describeBytes = (bytes) => inspect([{ name: "input", bytes: Buffer.from(bytes) }], { describe: true });

describe("postings", () => {
  const parts = { "in/part01": article(1, "A tool.\n\n\tIt \x1b[2Jworks.\n"), "in/part03": article(3) };
  const first = {
    input: "in/part01",
    line: 1,
    subject: "v21i001: A tool, Part01/03",
    author: "Ann Author <ann@example.invalid>",
    from: "moderator@example.invalid",
    date: "7 May 89 13:32:51 GMT",
    newsgroups: ["comp.sources.unix", "alt.sources"],
    messageId: "<1@example.invalid>",
    archiveName: "tool/part01",
    part: 1,
    total: 3,
    letter: "A tool.\n\n\tIt \x1b[2Jworks.",
  };

  test("info shows the headers, the parts and the letter, and lists no member", () => {
    const { stdout, stderr, status } = workspace(parts).run("info in/part03 in/part01");
    expect(stdout).toContain("Parts:        1, 3 of 3 present, 2 missing (tool)\n");
    expect(stdout).toContain("Author:       Ann Author <ann@example.invalid>\n");
    expect(stdout).toContain("  | A tool.\n  |\n  | \tIt \\x1b[2Jworks.\n");
    expect(stdout).not.toContain("file1");
    expect([status, stderr]).toEqual([1, expect.stringContaining("[missing-part]")]);
  });

  test("the letter of a signed posting begins below PGP's lines", async () => {
    const signed = `-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA1\n\nHello.\n${shar({ a: "text\n" })}`;
    const { postings } = await describeBytes(`Subject: a\n\n${signed}-----BEGIN PGP SIGNATURE-----\n`);
    expect(postings).toMatchObject([{ letter: "Hello." }]);
  });

  test.each(["info", "list", "extract -n", "check", "extract -r -n -C out"])("the JSON of %s has each", (command) => {
    const json = JSON.parse(workspace(parts).run(`${command} --format json in`).stdout);
    const { postings, members = [] } = json.archives?.[0] ?? json;
    expect(postings).toEqual([first, expect.objectContaining({ input: "in/part03", part: 3 })]);
    for (const { name, input } of members) expect(input).toBe(`in/part0${name.at(-1)}`);
  });

  test("each MIME message of a mailbox has its own headers and letter", async () => {
    const message = (number) =>
      `From a@example.invalid Mon Jan  1 00:00:00 1996\nFrom: =?utf-8?Q?Zo=C3=AB?= <z@example.invalid>\n` +
      `Subject: tool (${number}/2)\nMIME-Version: 1.0\nContent-Type: multipart/mixed; boundary=B\n\n` +
      `This is a multi-part message in MIME format.\n--B\nContent-Type: text/plain\n\nLetter ${number}.\n--B\n` +
      `Content-Transfer-Encoding: base64\n\n${btoa(shar({ [`f${number}`]: "x\n" }))}\n--B--\n\n`;
    const { postings, sets } = await describeBytes(message(2) + message(1));
    expect(postings.map(({ author, letter, line }) => [author, letter, line])).toEqual([
      ["Zoë <z@example.invalid>", "Letter 1.", 19],
      ["Zoë <z@example.invalid>", "Letter 2.", 2],
    ]);
    expect(sets).toEqual([{ name: "tool", present: [1, 2], missing: [], total: 2 }]);
  });

  test("a bare archive is no posting and no installer", async () => {
    expect(await describeBytes(shar({ a: "Subject: no\n" }))).toMatchObject({ postings: [], sets: [], installers: [] });
  });
});

describe("installers", () => {
  const setup = (before) =>
    Buffer.concat(
      installer(`${before}\npayload | gzip -d > setup\nsh ./setup now`, gzipSync("echo set up\n")).map((piece) =>
        Buffer.from(piece),
      ),
    );
  const asks = 'echo "Do you accept?"; read answer; [ "$answer" = y ] || exit 1';

  test.each([
    ["a document", `echo "Acme Installer 2"; more <<'E'\nTerms.\nMore terms.\nE\n${asks}`, "Terms.\nMore terms."],
    ["single lines", `echo Terms.; echo More terms.; ${asks}`, "Terms.\nMore terms."],
    ["a variable", `text="One\nTwo"; echo "$text" | more; echo; ${asks}`, "One\nTwo"],
    ["no question", "cat <<E\nLicence\nUse it.\nE", "Licence\nUse it."],
    ["another question", 'echo Hello; echo "Go on?"; read answer; [ "$answer" = y ] || exit 1', undefined],
    ["a branch not taken", '[ "$1" = --licence ] && cat <<E\nLicence\nUse it.\nE', undefined],
  ])("the licence, given %s", async (_, before, licence) => {
    const { installers } = await describeBytes(setup(before));
    expect(installers).toMatchObject([{ licence, compression: ["gzip"], files: 1, startup: "sh ./setup now" }]);
  });

  test("info shows the label and the licence", () => {
    const bytes = setup(`label="Acme 2"\necho "Our\nterms"; ${asks}`);
    const { stdout, status } = workspace().run("info", { input: bytes });
    expect(stdout).toMatch(/^Label: +Acme 2\nCompression: +gzip\nSize: +\d+ bytes; unpacks 1 file, 12 bytes\n/m);
    expect([status, stdout]).toEqual([0, expect.stringContaining("  | Our\n  | terms\n")]);
  });
});
