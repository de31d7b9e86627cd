import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { inspect } from "../../src/index.ts";
import { readTree, safeshar, scratch } from "../support/cli.js";
import { hasPeer } from "../support/peers.js";
import {
  attachment,
  base64,
  bytes,
  ENVELOPE,
  escapeHtml,
  mailbox,
  message,
  multipart,
  NOTES,
  NOTES_FILES,
  open,
  page,
  quotedPrintable,
  SIGHTINGS,
  SIGHTINGS_FILES,
  script,
} from "./support.js";

const crlf = (text) => text.replaceAll("\n", "\r\n");
const utf16 = (text) => Buffer.from(`\ufeff${crlf(text)}`, "utf16le");
const prefixed = (prefix) => (text) => text.replace(/^(?=.)/gm, prefix);
const batch = (...articles) => articles.map((text) => `#! rnews ${text.length}\n${text}`).join("");
const listing = (text) => page(`<h1>Notes</h1><pre>${escapeHtml(text)}</pre><p>back to the index</p>`);
const linked = (text) => listing(text).replace(/\w+@example\.invalid/g, '<a\nhref="mailto:$&">$&</a>');
const broken = (text) => page(`<p>${escapeHtml(text).replaceAll(" ", "&nbsp;").replaceAll("\n", "<br />\n")}</p>`);
const flowed = (text) =>
  message(
    text
      .replace(/^(?=[> ]|From )/gm, " ")
      .replace("blank. \n", "blank.  \n\n")
      .replace("mailer likes", "mailer  \nlikes"),
    "Content-Type: text/plain; format=flowed; delsp=yes\n",
  );

function pieces(text, count) {
  const lines = text.split(/(?<=\n)/);
  const size = Math.ceil(lines.length / count);
  return Array.from({ length: count }, (_, index) =>
    message(
      lines.slice(index * size, (index + 1) * size).join(""),
      `Content-Type: message/partial; id="notes@example.invalid"; number=${index + 1}; total=${count}\n`,
    ),
  );
}

const FORMS = [
  ["gzip", (text) => gzipSync(bytes(text)), "gzip compression"],
  ["gzip twice", (text) => gzipSync(gzipSync(bytes(text))), "gzip compression"],
  ["CR LF", crlf, "CR LF line ends"],
  ["CR", (text) => text.replaceAll("\n", "\r"), "CR line ends"],
  ["CR LF under LF headers", (text) => message(crlf(text)), "CR LF line ends"],
  ["a byte-order mark", (text) => `\xef\xbb\xbf${text}`, "a byte-order mark"],
  ["UTF-16", utf16, "UTF-16, CR LF line ends"],
  ["big-endian UTF-16", (text) => utf16(text).swap16(), "UTF-16"],
  ["UTF-16 with no mark", (text) => Buffer.from(text, "utf16le"), "UTF-16"],
  ["Ctrl-Z", (text) => `${crlf(text)}\x1a\x1a`, "a closing Ctrl-Z, CR LF line ends"],
  [
    "quoting",
    (text) => `You wrote:\n${text.replace(/^(?=.)/gm, "> ").replace(/^\n/gm, ">\n")}\nThanks!\n`,
    "mail quoting",
  ],
  ["quoting twice", prefixed("> > "), "mail quoting"],
  ["an indent", prefixed("    "), "an indent"],
  ["an indent by tab", prefixed("\t"), "an indent"],
  ["mbox", (text) => mailbox(message("Hello.\n"), text), "a mailbox"],
  ["rnews", (text) => batch(message("Hello.\n"), text), "a news batch"],
  ["rnews with wrong counts", (text) => crlf(batch(text, text)).replace(/rnews \d+/, "rnews 7"), "a news batch"],
  [
    "base64",
    (text) => message(`${base64(text)}-- \nA list's footer\n`, "Content-Transfer-Encoding: BASE64\n"),
    "base64",
  ],
  ["an attachment", attachment, "a MIME message, base64"],
  ["a forwarded message", (text) => multipart("a", `Content-Type: message/rfc822\n\n${attachment(text)}`), "base64"],
  ["quoted-printable", quotedPrintable, "quoted-printable"],
  ["flowed text", flowed, "flowed text"],
  ["message/partial", (text) => mailbox(...pieces(attachment(text), 3).reverse()), "a message sent in pieces"],
  ["a <pre> page", listing, "a web page"],
  ["a page with links", linked, "a web page"],
  ["a <br> page", broken, "a web page"],
  ["a page with rare entities", (text) => listing(text).replaceAll("=10", "&equals;&#49;&#x30;"), "a web page"],
  ["HTML mail", (text) => message(broken(text), "Content-Type: text/html\n"), "a web page"],
  [
    "layers",
    (text) => gzipSync(bytes(crlf(mailbox(attachment(gzipSync(utf16(text))))))),
    "gzip compression, CR LF line ends, a mailbox, a MIME message, base64, UTF-16",
  ],
];

describe.each(FORMS)("%s", (_, wrap, undone) => {
  test("gives the files of the clean archive, and says what was undone", async () => {
    const result = await open(wrap(NOTES));
    expect(result.files).toEqual(NOTES_FILES);
    expect(result.alarms).toEqual([]);
    expect(result.note("unwrapped").message).toContain(undone);
  });

  test("counts against the budget", async () => {
    await expect(open(wrap(NOTES), { limits: { layers: 0 } })).rejects.toThrow("--max-layers");
  });
});

test.each([["compress"], ["bzip2"], ["xz"]].filter(([name]) => hasPeer(name)))("%s opens through a pipe", (name) => {
  const out = scratch();
  const input = spawnSync(name, ["-c"], { input: bytes(NOTES) }).stdout;
  expect(safeshar(["extract", "-C", out], { input }).status).toBe(0);
  expect(readTree(out)).toEqual(NOTES_FILES);
});

test("a folder means the files in it, whatever they are called", () => {
  const [folder, out] = [scratch(), scratch()];
  writeFileSync(join(folder, "a.txt"), gzipSync(SIGHTINGS[2]));
  writeFileSync(join(folder, "b.gz"), crlf(SIGHTINGS[1]));
  writeFileSync(join(folder, "c.html"), SIGHTINGS[0]);
  writeFileSync(join(folder, "README"), "Three parts.\n");
  expect(safeshar(["extract", "-C", out, folder]).status).toBe(0);
  expect(readTree(out)).toEqual(SIGHTINGS_FILES);
});

test("what a wrapper produces is counted", async () => {
  const bomb = gzipSync(Buffer.alloc(1 << 22, "\n"));
  await expect(open(bomb, { limits: { outputBytes: 1 << 20 } })).rejects.toThrow("--max-output-bytes");
});

describe("a finding names the line of the user's own file", () => {
  const hostile = NOTES.replace("exit 0", "rm /etc/motd\nexit 0");
  test.each([
    ["CR LF", crlf],
    ["mbox", (text) => mailbox(SIGHTINGS[0], text)],
    ["rnews", (text) => batch(SIGHTINGS[0], text)],
    ["quoted-printable", quotedPrintable],
    ["multipart", (text) => multipart("b", "\nHello.", `\n${text}`)],
    ["a page with links", linked],
    ["a <br> page", broken],
    ["quoting", prefixed("> ")],
    ["a second archive", (text) => SIGHTINGS[0] + text],
    ["message/partial", (text) => mailbox(...pieces(text, 2))],
  ])("%s", async (_, wrap) => {
    const wrapped = wrap(hostile);
    const line = wrapped.split("\n").findIndex((text) => text.includes("/etc/motd")) + 1;
    expect((await open(wrapped)).note("outside-remove")).toMatchObject({ input: "input-1", line });
  });
});

describe("a member's own text is left alone", () => {
  test.each([
    ["CR", "one\r\ntwo\r\n"],
    ["a message", quotedPrintable(NOTES)],
    ["a mailbox", mailbox(NOTES, SIGHTINGS[0])],
    ["a page", listing(NOTES)],
    ["an archive and a cut line", `--- cut here ---\n${NOTES}`],
    ["a VMS part", "-+-+-+-+-+-+-+-+ START OF PART 2 -+-+-+-+-+-+-+-+\n$ create 'f'\n"],
  ])("%s", async (_, text) => {
    for (const archive of [script("inner", text), message(script("inner", text))]) {
      const result = await open(archive);
      expect(result.files).toEqual({ inner: text });
      expect(result.note("unwrapped")).toBeUndefined();
    }
  });

  test("an envelope that the mailer did not escape", async () => {
    const text = `${ENVELOPE}Subject: inside\n\nHello.\n`;
    expect((await open(ENVELOPE + message(script("inner", text)))).files).toEqual({ inner: text });
  });

  test("a body that is stored decoded under its old headers", async () => {
    for (const encoding of ["quoted-printable", "base64"]) {
      const stored = message(script("c", "x=10;\ny=z;\n"), `Content-Transfer-Encoding: ${encoding}\n`);
      expect((await open(stored)).files).toEqual({ c: "x=10;\ny=z;\n" });
    }
  });
});

test("a cut-off message does not swallow the next one in its mailbox", async () => {
  const cut = message("#!/bin/sh\ncat > a << 'EOF'\nhalf\n");
  const result = await open(mailbox(cut, message(script("b", "whole\n"))));
  expect(result.files).toEqual({ a: "half\n", b: "whole\n" });
  expect(result.alarms).toEqual(["cut-off"]);
});

test.each([
  ["a header", attachment(NOTES).replace("\n", "\nX-Note: ; rm /etc/motd\n")],
  ["a covering letter", attachment(NOTES).replace("See the attachment.", "rm /etc/motd")],
  ["the text after base64", message(`${base64(NOTES)}rm -f /etc/motd\n`, "Content-Transfer-Encoding: base64\n")],
  ["an envelope", mailbox(NOTES).replace("poster", "poster ; rm /etc/motd ;")],
  ["a comment of a page", listing(NOTES).replace("<h1>", "<!--\nrm /etc/motd\n--><h1>")],
  ["the preamble of a repeated part", mailbox(NOTES, NOTES.replace("Here are", "rm /etc/motd\nHere are"))],
])("a command in %s is still audited", async (_, text) => {
  const result = await open(text);
  expect(result.files).toEqual(NOTES_FILES);
  expect(result.alarms).toContain("outside-remove");
});

test("damaged compression gives what is whole, and a warning", async () => {
  const whole = gzipSync(NOTES);
  expect((await open(whole.subarray(0, -6))).alarms).toContain("damaged-wrapper");
  expect((await open(Buffer.concat([whole, bytes("rm -rf ~\n")]))).alarms).toEqual(["damaged-wrapper"]);
  await expect(open(whole.subarray(0, 14))).rejects.toThrow("the gzip data");
});

test("compression that is not read is named", async () => {
  await expect(open("BZ3v1\0\0\0\x01 and data")).rejects.toThrow("it is bzip3 data, which is not read");
});

test.each([
  ["an archive", NOTES, NOTES_FILES],
  ["an installer", `#!/bin/sh\ntail -n +4 "$0" > f\nexit\n${"\0data".repeat(99_999)}`, { f: "\0data".repeat(99_999) }],
])("compressed data that is not held in memory gives %s", async (_, text, files) => {
  const path = join(scratch(), "input.gz");
  writeFileSync(path, gzipSync(bytes(text), { level: 0 }));
  const { members } = await inspect([{ path }], { limits: { memoryBytes: 400 } });
  expect(Object.fromEntries(members.map(({ name, content }) => [name, content.toString("latin1")]))).toEqual(files);
});

test("pieces of a message are joined across inputs, and a missing one is named", async () => {
  const [first, second, third] = pieces(NOTES, 3);
  expect((await open([third, first, second, first])).files).toEqual(NOTES_FILES);
  expect((await open([first, second])).note("missing-part").message).toMatch(/^Part 3 is missing/);
});

test("a uuencoded file in a message opens, under the rules for any member", async () => {
  const block = (name) => `begin 644 ${name}\n&:&5L;&\\*\n\`\nend\n`;
  const result = await open(message(`Two files.\n${block("a")}And then:\n${block("../b")}Goodbye.\n`));
  expect(result.files).toEqual({ a: "hello\n" });
  expect(result.alarms).toContain("outside-write");
});
