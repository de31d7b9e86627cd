import { describe, expect, test } from "vitest";
import { Content } from "../../src/core/content.js";
import { Budget } from "../../src/core/limits.js";
import { mayHoldArchive } from "../../src/input/sieve.js";
import { binhex, btoaEncode, xxencode, yenc, yencParts } from "./encoders.js";
import { base64, bytes, mailbox, message, multipart, NOTES, NOTES_FILES, open, script, seeded } from "./support.js";

const random = seeded(7);
const noise = (length) => Array.from({ length }, () => String.fromCharCode(random(256))).join("");
const DATA = `${noise(700)}${"\0".repeat(60)}${noise(541)}`;
const posted = (text, subject = "a tile") => message(`Here.\n\n${text}-- \nPat\n`, `Subject: ${subject}\n`);
const linesOf = (text) => text.split(/(?<=\n)/);
const thirds = (text) =>
  [0, 7, 14].map((from, index, all) =>
    linesOf(text)
      .slice(from, all[index + 1])
      .join(""),
  );
const without = (text, line) => linesOf(text).toSpliced(line, 1).join("");

async function expectData(input, others = {}) {
  const { files, alarms } = await open(input);
  expect(alarms).toEqual([]);
  expect(files).toMatchObject(others);
  expect(Object.entries(files).flatMap(([name, data]) => (name in others ? [] : [data]))).toEqual([DATA]);
}

const TILE = "tile\0\0\0\0\0\0\x90\x90\xd6\xe0\x13 end\n";
test.each([
  ["uuenview -x", "begin 644 tile\nIR4ZgNE+++++++70Epi+H64JiN+c+\n+\nend\n", "unchecked"],
  [
    "uuenview -y",
    "=ybegin line=128 size=20 name=tile\n\x9e\x93\x96\x8f******\xba\xba=@=J=}J\x8f\x98\x8e4\n=yend size=20 crc32=64d6cc19\n",
    "verified",
  ],
  [
    "binhex",
    '(This file must be converted; you knew that already.)\n\n:"(4TE\'8!9%9B9%e"3d%!N!88!!!!!($iG\'PXC3#3"T!!N!$@i"-JC@jN#Xce!!!\n:\n',
    "verified",
  ],
])("what %s wrote is read", async (_, text, check) => {
  const { files, members, alarms } = await open(text);
  expect([files, members[0].check, alarms]).toEqual([{ tile: TILE }, check, []]);
});

const XX = xxencode(DATA, "a.bin");
const BTOA = btoaEncode(DATA);
const YENC = yenc(DATA, "a.bin");
const BINHEX = binhex(DATA, "a.bin");

describe.each([
  ["xxencode", XX],
  ["btoa", BTOA],
  ["yEnc", YENC],
  ["BinHex", BINHEX],
])("%s", (_, text) => {
  test("in a message", () => expectData(posted(text)));
  test("with CR LF", () => expectData(posted(text).replaceAll("\n", "\r\n")));
  test("before an archive", () => expectData(posted(text + script("b", "one\n")), { b: "one\n" }));
  test("after an archive", () => expectData(NOTES + text, NOTES_FILES));
  test("after a plain script", () => expectData(script("b", "one\n") + text, { b: "one\n" }));
  test("in another message", () => expectData(mailbox(NOTES, posted(text)), NOTES_FILES));

  test("stays as it is inside a member", async () => {
    expect(await open(posted(script("b", text)))).toMatchObject({ files: { b: text }, alarms: [] });
  });

  test("is incomplete without its end", async () => {
    const { members, alarms } = await open(posted(linesOf(text).slice(0, 8).join("")));
    expect([members[0].check, alarms.includes("cut-off")]).toEqual(["incomplete", true]);
  });

  test("passes the sieve, and so does a piece of it", async () => {
    for (const piece of text === YENC ? [text] : thirds(text))
      expect(await mayHoldArchive("input", Content.of(bytes(piece)), new Budget(0))).toBe(true);
  });
});

test.each([
  ["btoa", BTOA],
  ["yEnc", YENC],
  ["BinHex", BINHEX],
])("%s fails its checksum for a lost line and for two that changed places", async (_, text) => {
  const lines = linesOf(text);
  for (const damaged of [without(text, 5), lines.toSpliced(4, 2, lines[5], lines[4]).join("")]) {
    const { members, findings } = await open(posted(damaged));
    expect(members.map(({ check }) => check)).toEqual(["failed"]);
    expect(findings.filter(({ severity }) => severity === "danger")).toEqual([]);
  }
});

describe.each([
  ["xxencode", thirds(XX)],
  ["btoa", thirds(BTOA)],
  ["yEnc", yencParts(DATA, "a.bin", 500)],
  ["BinHex", thirds(BINHEX)],
])("the parts of %s", (_, pieces) => {
  const parts = pieces.map((piece, index) => posted(piece, `a tile (${index + 1}/3)`));

  test("are joined in any order", () => expectData(parts.toReversed()));
  test("are joined in one text", () => expectData(parts.join("")));

  test("are not joined across a gap", async () => {
    const { members, alarms } = await open([parts[0], parts[2]]);
    expect([members.map(({ check }) => check), alarms.includes("missing-part")]).toEqual([["incomplete"], true]);
  });
});

describe("parts that are labelled by hand", () => {
  const label = (subjects, marks = []) =>
    thirds(XX)
      .map((piece, index) => posted(`${marks[index] ?? ""}\n${piece}`, subjects[index]))
      .toReversed();

  test.each([
    ["uneven subjects", label(["tile.bin 01/03Here it is", "Re: tile 2/3 ", "a tile, part 3 of 3"])],
    ["subjects that name the file", label(["my tile a.bin (1/3)", "more of A.BIN [2/3]", "last a.bin, part 3 of 3"])],
    ["cut lines alone", label(Array(3).fill("hello"), ["Part 1 of 3", "Part 2 of 3", "Part 3 of 3"])],
    [
      "a first that miscounts",
      label(
        Array(3).fill("tile"),
        ["01/01", "02/03", "03/03"].map((n) => `--- cut --- part ${n}`),
      ),
    ],
    [
      "no total",
      label(
        Array(3).fill("tile"),
        [1, 2, 3].map((n) => `---- cut here ---- part ${n} ----`),
      ),
    ],
    [
      "UUDeview's labels",
      thirds(XX).map((piece, n) => `\n_=_ \n_=_ Part 00${n + 1} of 003 of file a.bin\n_=_ \n\n${piece}`),
    ],
  ])("are joined: %s", (_, parts) => expectData(parts));

  test("are joined below long letters, and none is said to be passed over", async () => {
    const parts = label(
      ["my tile (1/3)", "tile (2/3)", "Tile [3/3]"],
      Array(3).fill("Enjoy.\n\nBEGIN --- cut here ---"),
    );
    await expectData(parts);
    expect((await open(parts)).note("input-ignored")).toBeUndefined();
  });

  test.each([
    [["my cat.gif (1/3)", "my dog.gif (2/3)", "my cat.gif (3/3)"]],
    [["holiday 1 (1/3)", "holiday 1 (2/3)", "holiday 2 (3/3)"]],
    [
      ["hello", "more", "the rest"],
      ["Part 1 of 3", "Part 2 of 3", "Part 3 of 3"],
    ],
  ])("are in doubt if their subjects may be those of two files: %s", async (subjects, marks = []) => {
    expect((await open(label(subjects, marks))).alarms).toEqual(["unconfirmed-join"]);
  });

  test("are not joined if their subjects have nothing in common", async () => {
    expect((await open(label(["tile (1/3)", "lamp (2/3)", "lamp (3/3)"]))).alarms).toContain("missing-part");
  });
});

test("a resource fork is saved beside the data fork, and a slash is no folder", async () => {
  const { files, members } = await open(binhex("data", "On/Off", "icons"));
  expect(files).toEqual({ On_Off: "data", "On_Off.rsrc": "icons" });
  expect(members.map(({ checks }) => checks[0].kind)).toEqual(["crc16", "crc16"]);
});

test("two btoa files in one part of a set get names of their own", async () => {
  const { files, alarms } = await open(posted(BTOA + btoaEncode("other"), "tiles (1/1)"));
  expect([Object.values(files), alarms]).toEqual([[DATA, "other"], []]);
});

test("a doubled dot in yEnc is undone if the checksum asks for it", async () => {
  const text = yenc("\x04\x04 begins with two dots", "a");
  for (const each of [text, text.replace("\n.", "\n..")])
    expect(await open(each)).toMatchObject({ files: { a: "\x04\x04 begins with two dots" }, alarms: [] });
});

test("a name outside the folder is a danger", async () => {
  expect((await open(posted(yenc(DATA, "/etc/motd")))).alarms).toEqual(["outside-write"]);
});

describe("lines that are not read", () => {
  const HEX = bytes(DATA).toString("hex").replace(/.{64}/g, "$&\n");

  test.each([
    ["in the letter", message(`${HEX}\n\n${script("a", "one\n")}`)],
    ["after a plain script", `${script("a", "one\n")}${HEX}\n`],
    ["base64 with no name", posted(script("a", "one\n") + base64(DATA))],
  ])("are a warning beside an archive: %s", async (_, text) => {
    expect(await open(text)).toMatchObject({ files: { a: "one\n" }, alarms: ["unread-encoding"] });
  });

  test.each([
    ["another message", mailbox(NOTES, posted(`${HEX}\n`))],
    ["a key", `${NOTES}-----BEGIN PGP PUBLIC KEY BLOCK-----\nVersion: 2\n\n${btoa(DATA).replace(/.{64}/g, "$&\n")}\n`],
    [
      "an attachment",
      multipart("b", `\n${NOTES}`, `Content-Type: image/gif\nContent-Transfer-Encoding: base64\n\n${base64(DATA)}`),
    ],
  ])("are named elsewhere: %s", async (_, text) => {
    const { files, alarms, note } = await open(text);
    expect([files, alarms, note("not-unpacked").line > 1]).toEqual([NOTES_FILES, [], true]);
  });

  test("are the reason that there is no archive", async () => {
    await expect(open(posted(`${HEX}\n`))).rejects.toThrow(/at line 7, these 40 lines are encoded/);
  });

  test("are not a member's lines, or rules", async () => {
    const { findings } = await open(message(`${`${"-=".repeat(30)}\n`.repeat(9)}${script("a", `${HEX}\n`)}`));
    expect(findings).toEqual([]);
  });
});
