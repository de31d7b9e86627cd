import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { xxencode } from "./encoders.js";
import { attachment, mailbox, message, NOTES, NOTES_FILES, open, script } from "./support.js";

const LIST = "Tasks\n-----\n- water\n- - twice\n";
const SHAR = script("list", LIST);
const HARM = "rm /etc/motd\n";
const escaped = (text) => text.replace(/^-/gm, "- -");
const letter = (body, subject = "tasks") => `From: pat@example.invalid\nSubject: ${subject}\n\n${body}`;
const signed = (text, header = "Hash: SHA256\n") =>
  `-----BEGIN PGP SIGNED MESSAGE-----\n${header}\n${escaped(text)}-----BEGIN PGP SIGNATURE-----\n\niHUE\n-----END PGP SIGNATURE-----\n`;
const RULE = `\n${"-".repeat(30)}\n\n`;
const digest = (...messages) =>
  letter(`Topics.\n\n${"-".repeat(70)}\n\n${messages.join(RULE)}${RULE}End of Tools Digest\n`, "Tools Digest V1 #4");
const forwarded = (text) => letter(`Look.\n\n------- Forwarded Message\n\n${text}\n------- End of Forwarded Message\n`);

describe("a dash that was put before a dash is taken off", () => {
  test.each([
    ["signed", letter(signed(SHAR))],
    ["signed by PGP 2", letter(signed(`Hello.\n${SHAR}`, ""))],
    ["signed, with CR LF", letter(signed(SHAR)).replaceAll("\n", "\r\n")],
    ["signed twice", letter(signed(signed(SHAR)))],
    ["a digest", digest(escaped(letter("Hello.\n-- \nSam\n")), escaped(letter(SHAR)))],
    ["signed, in a digest", digest(escaped(letter(signed(SHAR))))],
    ["a forwarded message", forwarded(escaped(letter(SHAR)))],
  ])("%s", async (_, text) => {
    expect(await open(text)).toMatchObject({ files: { list: LIST }, alarms: [] });
  });

  test.each([
    ["a digest that escapes nothing", digest(letter(SHAR)), LIST],
    ["a list of its own", forwarded(letter(script("list", "- - one\n- two\n"))), "- - one\n- two\n"],
    ["a signed member", letter(script("list", signed(LIST))), signed(LIST)],
    ["a digest that is a member", letter(script("list", digest(escaped(letter(LIST))))), digest(escaped(letter(LIST)))],
    ["text after the signature", letter(signed("Hello.\n") + SHAR), LIST],
  ])("but not in %s", async (_, text, list) => {
    expect(await open(text)).toMatchObject({ files: { list }, alarms: [] });
  });
});

test("a member's own CR stays", async () => {
  const text = letter(signed("#!/bin/sh\n/bin/cat > a << 'EOF'\none\rtwo\r\nEOF\nexit 0\n"));
  expect((await open(text)).files).toEqual({ a: "one\rtwo\r\n" });
});

test("a signature is said to be unchecked", async () => {
  expect((await open(letter(signed(SHAR)))).note("signature-unchecked").severity).toBe("info");
  expect((await open(letter(SHAR))).note("signature-unchecked")).toBeUndefined();
});

test.each([
  ["before it", letter(HARM + signed(SHAR)), 4],
  ["in its headers", letter(signed(SHAR, `Hash: x; ${HARM}`)), 5],
  ["in it", letter(signed(HARM + SHAR)), 7],
  ["in an example before it", letter(`Like this, as I said:\n#!/bin/sh\n${HARM}exit\n${signed(SHAR)}`), 6],
])("signing hides no command %s", async (_, text, line) => {
  expect((await open(text)).note("outside-remove").line).toBe(line);
});

describe.each([
  ["mbox", (...texts) => mailbox(...texts)],
  ["a digest", digest],
  ["a news batch", (...texts) => texts.map((text) => `#! rnews ${text.length}\n${text}`).join("")],
  ["TOPS-20", (...texts) => texts.map((text) => `21-Apr-86 21:52:04-PST,1415;000000000000\n${text}`).join("")],
  ["MMDF", (...texts) => texts.map((text) => `\x01\x01\x01\x01\n${text}\x01\x01\x01\x01\n`).join("")],
  [
    "Babyl",
    (...texts) => `BABYL OPTIONS:\nVersion: 5\n${texts.map((text) => `\x1f\f\n0, unseen,,\n${text}`).join("")}\x1f`,
  ],
  ["saved articles", (...texts) => texts.map((text) => `Article 12 of alt.test:\n${text}`).join("")],
  ["Markdown", (...texts) => `# Mail\n\n${texts.map((text) => `\`\`\`\n${text}\`\`\`\n\n> /etc/motd\n`).join("")}`],
  [
    "Jekyll",
    (...texts) => `# Mail\n\n${texts.map((text) => `\`\`\`\n{% raw %}${text}{% endraw %}\n\`\`\`\n`).join("")}`,
  ],
])("the messages of %s", (_, box) => {
  test("are not audited with an archive, and that is said", async () => {
    const { files, alarms, note } = await open(box(letter(HARM), letter(SHAR), letter(`Try:\n#!/bin/sh\n${HARM}`)));
    expect([files, alarms, note("other-messages").severity]).toEqual([{ list: LIST }, [], "info"]);
  });

  test("each have a letter that is", async () => {
    expect((await open(box(letter("Hello.\n"), letter(HARM + SHAR)))).alarms).toEqual(["outside-remove"]);
  });

  test("do not end inside a member", async () => {
    const inner = box(letter("Hello.\n"), letter("Again.\n")).replace(/\x1f$/, "");
    expect((await open(box(letter(script("box", inner))))).files).toEqual({ box: inner });
  });
});

test("the audit reads a script in any message", async () => {
  const text = mailbox(letter(SHAR), letter(`Try:\n#!/bin/sh\n${HARM}`));
  expect((await open(text, { scripts: true })).alarms).toEqual(["outside-remove"]);
});

describe("one bad message costs no other", () => {
  const deep = Array.from({ length: 9 }).reduce((data) => gzipSync(data), Buffer.from(SHAR));

  test.each([
    ["broken tags", message("<html>\n<meta lang<meta id<title> Seeds</title>\n"), []],
    ["too many layers", attachment(deep), ["damaged-wrapper"]],
    ["lost line breaks", message(`${script("a", "one two\n".repeat(20)).replace(/\s+/g, " ")}\n`), ["flattened"]],
  ])("%s", async (_, bad, alarms) => {
    expect(await open(mailbox(bad, NOTES))).toMatchObject({ files: NOTES_FILES, alarms });
  });
});

describe("a reply", () => {
  const file = xxencode("tile".repeat(60), "tile");
  const reply = (text) => letter(`Sam writes:\n${text.replace(/^(?=.)/gm, "> ")}\nThank you.\n`, "Re: tasks");

  test.each([
    ["the first lines of an encoded file", file.replace(/(?:.*\n){4}$/, "")],
    ["the two ends of one", file.replace(/\nh.*\nh.*/, "\n[snip]")],
    ["the first lines of an archive", SHAR.slice(0, SHAR.indexOf("- water"))],
  ])("that quotes %s is no archive", async (_, text) => {
    await expect(open(reply(text))).rejects.toMatchObject({ code: "no-archive" });
  });

  test("that quotes a whole file is one", async () => {
    expect((await open(reply(file))).files).toEqual({ tile: "tile".repeat(60) });
  });
});
